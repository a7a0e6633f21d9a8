// Fine meshes and clouds have too many pieces for cells of their own, so their cells are loose and
// prove little blocked. Sums of voxels refine their grid, at a cost that follows their size.
#pragma once

#include <memory>
#include <optional>

#include "cspace/query/space_view.hpp"
#include "voxels/body_voxels.hpp"
#include "voxels/silhouette.hpp"

namespace clearway::detail {

/// How many of a body's pieces are of the kinds that come in thousands.
struct PieceCounts {
  explicit PieceCounts(const BodyView& body);

  bool has_heavy_cloud() const { return points >= heavy; }
  bool is_heavy() const { return points + polygons >= heavy; }

  /// With fewer, cells are tight enough, and an edit is quicker without the sums.
  static constexpr Index heavy = 5000;

  Index points = 0;
  Index polygons = 0;
  double polygon_rounding = 0;  ///< No polygon has more.
};

/// Along an axis on which the bounds are flat, the voxels are made as thick as along the others.
PositionVoxels position_voxels(const Layout& layout, const GridShape& grid, double shared_rounding);

/// For each obstacle, 1 unless a part of the gripper may touch it. Only those prove a voxel
/// blocked.
Vector<std::uint8_t> blocking_parts(const BodyPair& bodies);

/// One sum of voxels, with a bit for each voxel of a grid.
struct SummedRows {
  SumShape shape;
  Vector<VoxelBits> words;

  const VoxelBits* row(Index y, Index z) const { return words.data() + shape.row_start(y, z); }
};

/// The inner sum on any grid over bounds that are not flat. Empty if it would take too long, or
/// more than `memory_limit` bytes.
std::optional<SummedRows> sum_blocked_voxels(const SpaceView& space, const GridShape& grid,
                                             std::size_t memory_limit);

struct Silhouette {
  SilhouetteShape shape;
  Vector<Crossings> patches{};  ///< They are widened both ways.
};

/// The gripper's side of the sums.
struct GripperVoxels {
  VoxelSet surface;
  VoxelSet inside;
  Vector<Silhouette> silhouettes;
};

/// How a space's grid is refined.
struct VoxelSums {
  /// Empty if the bounds are flat, or no useful grid of at most `most_voxels` has quick sums.
  /// Takes the grid `former` if that is about as fine.
  static std::optional<VoxelSums> make(const SpaceView& space, double most_voxels,
                                       const GridShape& former);

  /// Whether the two have the same side for one gripper.
  bool is_like(const VoxelSums& other) const;

  GridShape grid;
  PositionVoxels positions;
  Vector<SilhouetteShape> silhouettes;
  double most_tilt;  ///< See `AddLines`.
  /// The first refinement sets it, unless an edit has kept it.
  std::shared_ptr<const GripperVoxels> gripper{};
};

}  // namespace clearway::detail
