#include "cspace/build/image_sums.hpp"

#include "cspace/build/cpu_machine.hpp"
#include "cspace/build/voxel_pipeline.hpp"
#include "cspace/grid/grid_shape.hpp"

namespace clearway::detail {
namespace {

/// So many words of work take about a millisecond.
constexpr double image_sum_work_limit = 4e6;

bool has_quick_sums(const Layout& layout, const GridShape& grid, const BodyView& gripper) {
  return voxel_sum_work(gripper, position_voxels(layout, grid, 0)) <= image_sum_work_limit;
}

ImageOperands image_operands(const BodyView& gripper, const PositionVoxels& positions) {
  CpuMachine machine{1};
  const VoxelFrame element = element_frame(gripper, positions);
  const VoxelFrame obstacles = obstacle_frame(element, positions);
  const VoxelSet surface =
      touched_by(machine, gripper, element, positions.voxel + splat(positions.margin),
                 positions.growth(), positions.slop());
  Vector<VoxelBits> touched(element.word_count());
  Vector<VoxelBits> surely(element.word_count());
  CpuMachine{1}.for_each_node(size_of(gripper.nodes),
                              AddNodeVoxels<CpuMachine::Writes>{gripper,
                                                                positions.growth(),
                                                                positions.voxel * 0.5,
                                                                positions.slop(),
                                                                {element, touched.data()},
                                                                surely.data()});
  return {obstacles, positions.margin, positions.slop() + 2 * positions.margin,
          runs_of(surface, obstacles), runs_of({element, std::move(surely)}, obstacles)};
}

}  // namespace

GridShape grid_for_images(const SpaceView& space, double most_voxels) {
  const Vec3 size = space.layout.bounds.size();
  GridShape grid = grid_of(size, most_voxels);
  for (double wanted = most_voxels;
       wanted > 1 && !has_quick_sums(space.layout, grid, space.bodies.moving); wanted /= 1.5)
    grid = grid_of(size, wanted);
  return grid;
}

std::shared_ptr<const ImageSums> image_sums_for(const Layout& layout, const Assembly& gripper,
                                                const std::shared_ptr<const ImageSums>& former) {
  if (former && former->gripper == gripper.body && former->grid.count == layout.grid.count)
    return former;
  ImageSums sums{gripper.body, layout.grid, {}};
  if (has_quick_sums(layout, layout.grid, gripper.view()))
    sums.operands = image_operands(gripper.view(), position_voxels(layout, layout.grid, 0));
  return std::make_shared<const ImageSums>(std::move(sums));
}

Index blocking_images(const BodyPair& bodies) {
  const Vector<std::uint8_t> blocks = blocking_parts(bodies);
  Index images = 0;
  for (Index i = 0; i < bodies.fixed.images.size(); ++i)
    images |= Index{blocks[bodies.fixed.nodes[bodies.fixed.images[i].node].part] != 0} << i;
  return images;
}

void add_images(const ImageSums& sums, const SpaceView& space, int threads, Index* occupancies) {
  const GridShape& grid = sums.grid;
  if (!sums.operands) {
    for (Index i = 0; i < grid.word_count(); ++i)
      occupancies[i] |= low_occupancy_bits & bits_of({0, grid.count.x}, i % grid.words_per_row);
    return;
  }
  const ImageOperands& operands = *sums.operands;
  const BodyView& obstacles = space.bodies.fixed;
  VoxelSet touched(operands.obstacles);
  VoxelSet held(operands.obstacles);
  const Index blocking = blocking_images(space.bodies);
  for (Index i = 0; i < obstacles.images.size(); ++i) {
    add_image_voxels({image_in(obstacles, i), touched, operands.touch_pad, operands.hold_pad},
                     touched, (blocking >> i & 1) != 0 ? &held : nullptr);
  }
  const SumShape shape(operands.obstacles, grid.count);
  Vector<VoxelBits> outer(shape.word_count());
  Vector<VoxelBits> inner(shape.word_count());
  const CpuMachine machine{threads};
  machine.sum({touched.words(), operands.outer, shape, outer.data()});
  machine.sum({held.words(), operands.inner, shape, inner.data()});
  for (Index z = 0; z < grid.count.z; ++z) {
    for (Index y = 0; y < grid.count.y; ++y) {
      const std::size_t row = shape.row_start(y, z);
      for (Index i = 0; i < grid.words_per_row; ++i)
        *occupancies++ |= occupancies_of(&outer[row], &inner[row], i, grid);
    }
  }
}

}  // namespace clearway::detail
