#include "cspace/build/heavy_geometry.hpp"

#include <algorithm>

#include "cspace/grid/grid_row.hpp"
#include "cspace/grid/grid_shape.hpp"
#include "cspace/simd/simd_kernels.hpp"
#include "util/parallel.hpp"

namespace clearway::detail {
namespace {

/// So many words of work keep both sums together to some tens of milliseconds.
constexpr double voxel_sum_work_limit = 1.5e8;
/// The same for a proof of no path, which may take far longer, and needs only the inner sum.
constexpr double barrier_work_limit = 1e10;
/// On a coarser grid the sums prove too little.
constexpr double least_summed_voxels = 0x1p15;

PositionVoxels position_voxels(const Layout& layout, const GridShape& grid, double rounding) {
  // The outline of a polygon is clipped twice, and each time may be off by twice its flatness.
  return {layout.local_bounds().min + grid.voxel * 0.5,
          grid.voxel,
          grid.count,
          layout.clearance,
          rounding,
          layout.float_margin + 4 * share::flatness * layout.tolerance};
}

}  // namespace

SummedRows::SummedRows(const VoxelOperands& operands, const GridShape& grid, int threads)
    : row_words_(operands.obstacles.words_per_row()),
      layer_words_(row_words_ * grid.count.y),
      words_(std::size_t{layer_words_ + 1} * grid.count.z) {
  const SumLayer step{operands.obstacles.words(), operands.gripper,
                      row_words_ * operands.obstacles.count().y, layer_words_, words_.data()};
  const CpuKernels& kernels = cpu_kernels();
  parallel_for(grid.count.z, 4, threads,
               [&](std::size_t z) { kernels.sum_layer(step, static_cast<Index>(z)); });
}

std::optional<SummedRows> sum_blocked_voxels(const SpaceView& space, const GridShape& grid,
                                             std::size_t memory_limit) {
  if (space.bodies.fixed.nodes.empty()) return std::nullopt;
  const PositionVoxels positions =
      position_voxels(space.layout, grid, shared_rounding(space.bodies.fixed));
  if (voxel_sum_work(space.bodies.moving, positions) > barrier_work_limit ||
      voxel_sum_bytes(space.bodies.moving, positions) > static_cast<double>(memory_limit))
    return std::nullopt;
  const std::optional<VoxelOperands> inner = inner_voxels_of(space.bodies, positions);
  if (!inner) return std::nullopt;
  return SummedRows(*inner, grid, 1);
}

PieceCounts::PieceCounts(const BodyView& body) {
  for (Index i = 0; i < body.nodes.size();) {
    const BvhNode& node = body.nodes[i];
    if (node.in_cloud) points += node.piece_count;
    if (node.is_cluster() && !node.in_cloud) polygons += node.piece_count;
    if (node.is_leaf() && body.pieces[node.piece].kind == PieceKind::polygon) ++polygons;
    i += node.in_cloud ? node.subtree_size() : 1;
  }
}

std::optional<VoxelSums> VoxelSums::make(const SpaceView& space, double most_voxels,
                                         const GridShape& former) {
  if (space.bodies.fixed.nodes.empty()) return std::nullopt;
  const double rounding = shared_rounding(space.bodies.fixed);
  for (double wanted = most_voxels; wanted >= least_summed_voxels; wanted /= 1.25) {
    GridShape grid = grid_of(space.layout.bounds.size(), wanted);
    if (std::min({grid.count.x, grid.count.y, grid.count.z}) == 1) break;
    if (voxel_sum_work(space.bodies.moving, position_voxels(space.layout, grid, rounding)) >
        voxel_sum_work_limit)
      continue;
    if (former.word_count() <= grid.word_count() && 2 * former.word_count() > grid.word_count())
      grid = former;
    auto voxels = voxels_of(space.bodies, position_voxels(space.layout, grid, rounding));
    if (!voxels) break;
    return VoxelSums(grid, std::move(*voxels));
  }
  return std::nullopt;
}

void VoxelSums::refine(const SpaceView& space, int threads, Index* occupancies) const {
  const GridShape& grid = grid_;
  const SummedRows inner(voxels_.inner, grid, threads);
  const SummedRows outer(voxels_.outer, grid, threads);
  parallel_for(grid.row_count(), 128, threads, [&](std::size_t row) {
    const auto y = static_cast<Index>(row % grid.count.y);
    const auto z = static_cast<Index>(row / grid.count.y);
    GridRow(space, static_cast<Index>(row), occupancies).refine(outer.row(y, z), inner.row(y, z));
  });
}

}  // namespace clearway::detail
