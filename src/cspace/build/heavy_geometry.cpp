#include "cspace/build/heavy_geometry.hpp"

#include <algorithm>

#include "cspace/build/cpu_machine.hpp"
#include "cspace/build/voxel_pipeline.hpp"
#include "cspace/grid/grid_shape.hpp"

namespace clearway::detail {
namespace {

/// So many words of work keep both sums together to some tens of milliseconds.
constexpr double voxel_sum_work_limit = 1.5e8;
/// The same for a proof of no path, which may take far longer, and needs only the inner sum.
constexpr double barrier_work_limit = 1e10;
/// On a coarser grid the sums prove too little.
constexpr double least_summed_voxels = 0x1p15;

/// Of the tolerance that a line may miss a polygon by, its tilt gets this share.
constexpr double tilt_share = 1.0 / 16;
/// A finer silhouette would take longer than the rest of a build.
constexpr double most_silhouette_samples = 0x1p22;

/// Polygons lie on their meshes, so the share of the tolerance for hulls is left to the samples.
void add_silhouettes(const SpaceView& space, VoxelSums& sums) {
  const PieceCounts gripper(space.bodies.moving);
  const PieceCounts obstacles(space.bodies.fixed);
  const double miss = space.layout.clearance + share::hulls * space.layout.tolerance -
                      gripper.polygon_rounding - obstacles.polygon_rounding;
  if (gripper.polygons < PieceCounts::heavy || obstacles.polygons == 0 || miss <= 0) return;
  sums.most_tilt = tilt_share * miss;
  const PositionVoxels& positions = sums.positions;
  // A line lies within half a diagonal of a sample. Patches lose a sixteenth of a voxel each way.
  constexpr double patches_per_voxel = 16;
  const double patch = -largest(-positions.voxel) / patches_per_voxel;
  const double per_side = std::ceil(patch / (1.41 * (miss - sums.most_tilt)));
  const Aabb box = extent(space.bodies.moving.nodes[0].box, world_frame());
  for (int axis = 0; axis < 3; ++axis) {
    const Vec3 size = seen_along(axis, box.size());
    const Vec3 reach =
        (seen_along(axis, positions.voxel) * 0.5 + splat(positions.margin)) * (1 / patch);
    const double columns = std::ceil(size.y / patch);
    const double rows = std::ceil(size.z / patch);
    if (columns * rows * per_side * per_side > most_silhouette_samples || columns <= 2 * reach.y ||
        rows <= 2 * reach.z)
      continue;
    sums.silhouettes.push_back(
        {axis,
         seen_along(axis, box.min),
         patch / per_side,
         norm(size) * 0x1p-16,
         static_cast<Index>(per_side),
         static_cast<Index>(columns),
         static_cast<Index>(rows),
         {static_cast<Index>(reach.y) + 1, static_cast<Index>(reach.z) + 1}});
  }
}

}  // namespace

PositionVoxels position_voxels(const Layout& layout, const GridShape& grid,
                               double shared_rounding) {
  const auto edge = [&](int axis) {
    return grid.count[axis] > 1 ? grid.voxel[axis] : largest(grid.voxel);
  };
  // The outline of a polygon is clipped twice, and each time may be off by twice its flatness.
  return {layout.local_bounds().min + grid.voxel * 0.5,
          {edge(0), edge(1), edge(2)},
          grid.count,
          layout.clearance,
          shared_rounding,
          layout.float_margin + 4 * share::flatness * layout.tolerance};
}

Vector<std::uint8_t> blocking_parts(const BodyPair& bodies) {
  Index count = 0;
  for (const BvhNode& node : bodies.fixed.nodes) count = greater(count, node.part + 1);
  Vector<std::uint8_t> blocks(count, 1);
  for (const PartPair pair : bodies.allowed) {
    if (static_cast<Index>(pair) < count) blocks[static_cast<Index>(pair)] = 0;
  }
  return blocks;
}

std::optional<SummedRows> sum_blocked_voxels(const SpaceView& space, const GridShape& grid,
                                             std::size_t memory_limit) {
  if (space.bodies.fixed.nodes.empty()) return std::nullopt;
  const PositionVoxels positions =
      position_voxels(space.layout, grid, shared_rounding(space.bodies.fixed));
  if (voxel_sum_work(space.bodies.moving, positions) > barrier_work_limit ||
      voxel_sum_bytes(space.bodies.moving, positions) > static_cast<double>(memory_limit))
    return std::nullopt;
  const VoxelFrame frame = obstacle_frame(element_frame(space.bodies.moving, positions), positions);
  if (!has_quick_voxels(space.bodies.fixed, frame)) return std::nullopt;
  CpuMachine machine{1};
  const auto voxels =
      obstacle_voxels(machine, space.bodies.fixed, blocking_parts(space.bodies), frame, positions);
  const VoxelSet inside = inside_of(machine, space.bodies.moving, space.bodies.moving, positions);
  const SumShape shape(frame, grid.count);
  return SummedRows{shape, sum_of(machine, voxels[1], inside, frame, shape)};
}

PieceCounts::PieceCounts(const BodyView& body) {
  for (Index i = 0; i < body.nodes.size();) {
    const BvhNode& node = body.nodes[i];
    if (node.in_cloud) points += node.piece_count;
    const bool has_polygons =
        node.is_cluster() ? !node.in_cloud
                          : node.is_leaf() && body.pieces[node.piece].kind == PieceKind::polygon;
    if (has_polygons) {
      polygons += node.piece_count;
      polygon_rounding =
          greater(polygon_rounding, node.is_leaf() ? body.pieces[node.piece].rounding
                                                   : body.clusters[node.cluster].rounding);
    }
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
    VoxelSums sums{grid, position_voxels(space.layout, grid, rounding), {}, 0};
    if (!has_quick_voxels(
            space.bodies.fixed,
            obstacle_frame(element_frame(space.bodies.moving, sums.positions), sums.positions)))
      break;
    add_silhouettes(space, sums);
    return sums;
  }
  return std::nullopt;
}

bool VoxelSums::is_like(const VoxelSums& other) const {
  return grid.count == other.grid.count && positions.growth() == other.positions.growth() &&
         std::ranges::equal(silhouettes, other.silhouettes, {}, &SilhouetteShape::spacing,
                            &SilhouetteShape::spacing);
}

}  // namespace clearway::detail
