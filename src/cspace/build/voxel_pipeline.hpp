// The order of the steps that refine a grid by sums of voxels. It is the same on the CPU and the
// GPU.
//
// Besides what pipeline.hpp asks of it, a machine has
//   Writes                       how its threads change a word that others may change too
//   clear(array, count)          allocates words, and sets them to 0
//   for_each_node(count, step)   calls step(node, share) for all shares of each node
//   sum(step)                    computes all layers of a sum of voxels
//   put(view), get(array)        copy an array from the host, and to it
#pragma once

#include "cspace/build/heavy_geometry.hpp"
#include "cspace/build/pipeline.hpp"
#include "cspace/grid/grid_row.hpp"
#include "cspace/grid/grid_window.hpp"

namespace clearway::detail {

template <class Machine>
using Words = typename Machine::template Array<VoxelBits>;

/// The voxels whose boxes of half extents `half` come within `growth` of the body.
template <class Machine>
VoxelSet touched_by(Machine& machine, const BodyView& body, const VoxelFrame& frame, Vec3 half,
                    double growth, double slop) {
  Words<Machine> words;
  machine.clear(words, frame.word_count());
  machine.for_each_node(size_of(body.nodes), AddNodeVoxels<typename Machine::Writes>{
                                                 body, growth, half, slop, {frame, words.data()}});
  return {frame, machine.get(words)};
}

/// The gripper comes twice: in the host's memory, and in the machine's.
template <class Machine>
VoxelSet inside_of(Machine& machine, const BodyView& on_host, const BodyView& gripper,
                   const PositionVoxels& positions) {
  const VoxelFrame frame = element_frame(on_host, positions);
  return gripper_inside(
      on_host, positions,
      on_host.solids.empty()
          ? VoxelSet(frame)
          : touched_by(machine, gripper, frame, inside_test_half(positions), 0, positions.slop()));
}

/// The widened patches of all silhouettes, one after another.
template <class Machine>
Vector<Crossings> silhouette_patches(Machine& machine, const BodyView& gripper,
                                     View<SilhouetteShape> shapes) {
  Index most_samples = 0;
  Index patch_count = 0;
  for (const SilhouetteShape& shape : shapes) {
    most_samples = greater(most_samples, shape.sample_count());
    patch_count += shape.patch_count();
  }
  typename Machine::template Array<DepthSteps> samples;
  std::array<typename Machine::template Array<Crossings>, 2> patches;
  machine.allocate(samples, most_samples);
  for (auto& array : patches) machine.allocate(array, patch_count);
  Crossings* own = patches[0].data();
  for (const SilhouetteShape& shape : shapes) {
    machine.for_each(shape.sample_count(), ClearSamples{samples.data()});
    machine.for_each_node(size_of(gripper.nodes),
                          DrawSilhouette<typename Machine::Writes>{gripper, shape, samples.data()});
    machine.for_each(shape.patch_count(), GatherPatch{shape, samples.data(), own});
    machine.for_each(shape.patch_count(), WidenPatch{shape, 1, own, patches[1].data()});
    machine.for_each(shape.patch_count(), WidenPatch{shape, 2, patches[1].data(), own});
    own += shape.patch_count();
  }
  return machine.get(patches[0]);
}

template <class Machine>
GripperVoxels build_gripper_voxels(Machine& machine, const BodyView& on_host,
                                   const BodyView& gripper, const VoxelSums& sums) {
  const PositionVoxels& positions = sums.positions;
  GripperVoxels voxels{
      touched_by(machine, gripper, element_frame(on_host, positions),
                 positions.voxel + splat(positions.margin), positions.growth(), positions.slop()),
      inside_of(machine, on_host, gripper, positions),
      {}};
  const Vector<Crossings> patches = silhouette_patches(machine, gripper, sums.silhouettes);
  auto first = patches.begin();
  for (const SilhouetteShape& shape : sums.silhouettes) {
    voxels.silhouettes.push_back({shape, {first, first + shape.patch_count()}});
    first += shape.patch_count();
  }
  return voxels;
}

/// The voxels that the obstacles may touch, and those that they surely do.
template <class Machine>
std::array<Words<Machine>, 2> obstacle_voxels(Machine& machine, const BodyView& obstacles,
                                              View<std::uint8_t> blocks, const VoxelFrame& frame,
                                              const PositionVoxels& positions) {
  std::array<Words<Machine>, 2> words;
  for (auto& array : words) machine.clear(array, frame.word_count());
  machine.for_each_node(
      size_of(obstacles.nodes),
      AddNodeVoxels<typename Machine::Writes>{obstacles,
                                              -positions.shared_rounding,
                                              positions.voxel * 0.5 + splat(positions.margin),
                                              positions.slop(),
                                              {frame, words[0].data()},
                                              words[1].data(),
                                              blocks});
  return words;
}

template <class Machine>
Words<Machine> sum_of(Machine& machine, const Words<Machine>& obstacles, const VoxelSet& element,
                      const VoxelFrame& frame, const SumShape& shape) {
  Words<Machine> sum;
  machine.allocate(sum, shape.word_count());
  const Vector<ElementRun> runs = runs_of(element, frame);
  machine.sum(VoxelSum{span_of(obstacles), machine.put(View<ElementRun>(runs)), shape, sum.data()});
  return sum;
}

/// Takes the sums and the lines into one row of a window whose rows are whole.
struct RefineRow {
  /// The voxels that the lines along one axis block, in a frame that is seen along it.
  struct Lines {
    int axis = 0;
    VoxelFrame frame;
    const VoxelBits* words = nullptr;
  };

  SpaceView space;
  GridWindow window;
  SumShape shape;
  const VoxelBits* outer;
  const VoxelBits* inner;
  std::array<Lines, 3> lines;
  Index* occupancies;

  CLEARWAY_HD void operator()(Index number) const {
    const Index y = number % window.y.count;
    const Index z = number / window.y.count;
    GridRow row(space, (window.z.first + z) * space.layout.grid.count.y + window.y.first + y,
                occupancies);
    row.refine(outer + shape.row_start(y, z), inner + shape.row_start(y, z));
    if (lines[0].words == nullptr) return;
    row.block_mixed_where([&](Index x) {
      VoxelBits bits = 0;
      for (const Lines& own : lines) {
        if (own.words == nullptr) break;
        const Vector3<Index> at = seen_along(own.axis, Vector3<Index>{x, y, z});
        bits |= own.words[own.frame.row_start(at.y, at.z) + at.x / voxels_per_bit_word] >>
                at.x % voxels_per_bit_word;
      }
      return (bits & 1) != 0;
    });
  }
};

/// Turns mixed voxels into free and blocked ones, in the rows that reach into `stale`. The space
/// is in the machine's memory, has the grid of the sums, and no interior voxel yet.
template <class Machine>
void refine_grid(Machine& machine, const BodyPair& on_host, const SpaceView& space, VoxelSums& sums,
                 const Aabb& stale, Index* occupancies) {
  using Writes = typename Machine::Writes;
  if (!sums.gripper) {
    sums.gripper = std::make_shared<const GripperVoxels>(
        build_gripper_voxels(machine, on_host.moving, space.bodies.moving, sums));
  }
  const GridWindow window = GridWindow::around(space.layout, stale);
  if (window.empty()) return;
  PositionVoxels positions = sums.positions;
  positions.first_centre = positions.first_centre +
                           scaled({0, 1.0 * window.y.first, 1.0 * window.z.first}, positions.voxel);
  positions.count = {positions.count.x, window.y.count, window.z.count};

  const GripperVoxels& gripper = *sums.gripper;
  const VoxelFrame frame = obstacle_frame(gripper.surface, positions);
  const Vector<std::uint8_t> blocking = blocking_parts(on_host);
  const View<std::uint8_t> blocks = machine.put(View<std::uint8_t>(blocking));
  const auto [touched, surely] =
      obstacle_voxels(machine, space.bodies.fixed, blocks, frame, positions);
  const SumShape shape(frame, positions.count);
  const Words<Machine> outer = sum_of(machine, touched, gripper.surface, frame, shape);
  const Words<Machine> inner = sum_of(machine, surely, gripper.inside, frame, shape);

  std::array<Words<Machine>, 3> line_words;
  std::array<RefineRow::Lines, 3> lines{};
  for (std::size_t i = 0; i < gripper.silhouettes.size(); ++i) {
    const auto& [own, patches] = gripper.silhouettes[i];
    const VoxelFrame seen(seen_along(own.axis, positions.first_centre),
                          seen_along(own.axis, positions.voxel),
                          seen_along(own.axis, positions.count));
    machine.clear(line_words[i], seen.word_count());
    machine.for_each_node(size_of(space.bodies.fixed.nodes),
                          AddLines<Writes>{space.bodies.fixed,
                                           blocks,
                                           own,
                                           machine.put(View<Crossings>(patches)).data(),
                                           {seen, line_words[i].data()},
                                           sums.most_tilt,
                                           positions.margin,
                                           frame.centres()});
    lines[i] = {own.axis, seen, line_words[i].data()};
  }
  machine.for_each(window.row_count(),
                   RefineRow{space, window, shape, outer.data(), inner.data(), lines, occupancies});
}

}  // namespace clearway::detail
