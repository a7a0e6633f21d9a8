#include "for_each.cuh"
#include "frame_kernels.cuh"
#include "frame_passes.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {
namespace {

/// The array is in device memory, and then points to the copy.
template <class T>
DeviceArray<T> own_copy_of(View<T>& array, Arena& arena) {
  DeviceArray<T> copy(array.size(), arena.stream());
  if (!array.empty()) copy_on_device(copy.data(), array.data(), array.size_bytes(), arena.stream());
  array = copy.view();
  return copy;
}

template <class T>
DeviceArray<T> uploaded(View<T> host, Arena& arena) {
  DeviceArray<T> copy(host.size(), arena.stream());
  if (!host.empty()) copy_to_device(copy.data(), host.data(), host.size_bytes(), arena.stream());
  return copy;
}

/// The words past the last row are read, and never written.
DeviceArray<VoxelBits> cleared_words(std::size_t count, Arena& arena) {
  DeviceArray<VoxelBits> words(count, arena.stream());
  for_each(arena.stream(), static_cast<Index>(count), SetAll<VoxelBits>{words.data(), 0});
  return words;
}

/// It ignores a part of each kind, so that all kernels are launched.
FrameJob job_with_all_kernels() { return {.ignored_obstacles = {0}, .ignored_moving = {0}}; }

}  // namespace

void FrameMemory::copy_images(BodyView& obstacles, const FrameTables& tables, Arena& arena) {
  images_.assign(tables.images.begin(), tables.images.end());
  depths_ = own_copy_of(obstacles.depths, arena);
  fronts_ = own_copy_of(obstacles.fronts, arena);
  placed_.reserve(1, arena.stream());
}

void FrameMemory::copy_grid(SpaceView& space, const FrameTables& tables, Arena& arena) {
  const ImageOperands& operands = *tables.operands;
  const std::size_t sum_words = SumShape(operands.obstacles, space.layout.grid.count).word_count();
  grid_ = GridMemory{.operands = operands,
                     .blocking_images = tables.blocking_images,
                     .outer_runs = uploaded<ElementRun>(operands.outer, arena),
                     .inner_runs = uploaded<ElementRun>(operands.inner, arena),
                     .touched = cleared_words(operands.obstacles.word_count(), arena),
                     .held = cleared_words(operands.obstacles.word_count(), arena),
                     .outer = cleared_words(sum_words, arena),
                     .inner = cleared_words(sum_words, arena),
                     .without_images = uploaded(tables.grid_without_images, arena),
                     .unmarked = {tables.grid_without_images.size(), arena.stream()},
                     .occupancies = own_copy_of(space.arrays.occupancies, arena)};
}

void FrameMemory::take_over(DeviceView& view, const FrameTables& tables, StreamHandle stream) {
  if (tables.images.empty()) return;
  Arena arena(stream, 0);
  copy_images(view.space.bodies.fixed, tables, arena);
  if (tables.operands != nullptr) copy_grid(view.space, tables, arena);
  queue(view, job_with_all_kernels(), Launches{arena.stream(), true});
  arena.wait();
}

void FrameMemory::take_over(RobotDeviceView& view, const FrameTables& tables, StreamHandle stream) {
  if (tables.images.empty()) return;
  Arena arena(stream, 0);
  copy_images(view.obstacles, tables, arena);
  queue(view, job_with_all_kernels(), Launches{arena.stream(), true});
  arena.wait();
}

template <class SeenMoving>
void FrameMemory::queue_image(const BodyView& obstacles, const FrameJob& job,
                              const SeenMoving& seen_moving, const Launches& launches) const {
  const OwnImage own{images_[job.image], depths_.data(), fronts_.data()};
  const Image& image = own.image;
  const Index pixels = image.lens.width * image.lens.height;
  // A change of unit rounds twice, and must not make a depth greater.
  const double factor = job.scale == image.scale ? 1 : job.scale / image.scale * (1 - 0x1p-22);
  launches.threads(pixels, CopyPixel{own, job.whole_values, job.float_values, job.row_stride,
                                     static_cast<float>(factor)});
  const auto drop = [&]<class Seen>(const Seen& seen) {
    launches.threads(1, PlacePart<Seen>{seen, image.camera.inverse(), placed_.data()});
    launches.threads(pixels, DropPixel{own, placed_.data(), job.ignore_within + image.margin});
  };
  for (const Index root : job.ignored_obstacles) drop(SeenObstacle{obstacles, root});
  for (const Index number : job.ignored_moving) drop(seen_moving(number));
  for (Index level = 1; level <= image.top_level; ++level)
    launches.threads(image.levels[level].columns * image.levels[level].rows, FillLevel{own, level});
}

void FrameMemory::queue_grid(const SpaceView& space, const GridMemory& memory,
                             const Launches& launches) const {
  const GridShape& grid = space.layout.grid;
  const VoxelFrame& voxels = memory.operands.obstacles;
  launches.warps<Registers::many>(
      static_cast<Index>(voxels.row_start(0, voxels.count().z)),
      ImageVoxelWord{space.bodies.fixed, memory.blocking_images, voxels, memory.operands.touch_pad,
                     memory.operands.hold_pad, memory.touched.data(), memory.held.data()});
  const SumShape shape(voxels, grid.count);
  const Index words = shape.layer_words * shape.layers;
  launches.threads(
      words, VoxelSum{memory.touched.view(), memory.outer_runs.view(), shape, memory.outer.data()});
  launches.threads(
      words, VoxelSum{memory.held.view(), memory.inner_runs.view(), shape, memory.inner.data()});
  launches.threads(grid.word_count(),
                   AddImageSums{grid, shape, memory.outer.data(), memory.inner.data(),
                                memory.without_images.data(), memory.unmarked.data()});
  launches.threads(grid.word_count(),
                   MarkInterior{grid, memory.unmarked.data(), memory.occupancies.data()});
}

void FrameMemory::queue(const DeviceView& view, const FrameJob& job,
                        const Launches& launches) const {
  const SpaceView& space = view.space;
  const auto seen_part = [&](Index root) {
    return SeenGripperPart{space.bodies.moving, root, view.turning, space.layout.centre,
                           job.seen_at};
  };
  queue_image(space.bodies.fixed, job, seen_part, launches);
  if (grid_) queue_grid(space, *grid_, launches);
}

void FrameMemory::queue(const RobotDeviceView& view, const FrameJob& job,
                        const Launches& launches) const {
  const auto seen_link = [&](Index link) {
    return SeenLink{view.joints, view.links.data() + link, job.seen_at.data()};
  };
  queue_image(view.obstacles, job, seen_link, launches);
}

void FrameMemory::queue(const DeviceView& view, const FrameJob& job, StreamHandle stream) const {
  queue(view, job, Launches{stream});
}

void FrameMemory::queue(const RobotDeviceView& view, const FrameJob& job,
                        StreamHandle stream) const {
  queue(view, job, Launches{stream});
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
