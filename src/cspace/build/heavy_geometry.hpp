// Fine meshes and clouds have too many pieces for cells of their own, so their cells are loose and
// prove little blocked. Sums of voxels refine their grid, at a cost that follows their size.
#pragma once

#include <optional>

#include "cspace/query/space_view.hpp"
#include "voxels/body_voxels.hpp"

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
};

/// One sum of voxels, with a bit for each voxel of a grid.
class SummedRows {
 public:
  SummedRows(const VoxelOperands& operands, const GridShape& grid, int threads);

  const VoxelBits* row(Index y, Index z) const {
    return &words_[std::size_t{layer_words_ + 1} * z + std::size_t{row_words_} * y];
  }

 private:
  Index row_words_;
  Index layer_words_;
  Vector<VoxelBits> words_;
};

/// The inner sum on any grid over bounds that are not flat. Empty if it would take too long, or
/// more than `memory_limit` bytes.
std::optional<SummedRows> sum_blocked_voxels(const SpaceView& space, const GridShape& grid,
                                             std::size_t memory_limit);

class VoxelSums {
 public:
  /// Empty if the bounds are flat, or no useful grid of at most `most_voxels` has quick sums.
  /// Takes the grid `former` if that is about as fine.
  static std::optional<VoxelSums> make(const SpaceView& space, double most_voxels,
                                       const GridShape& former);

  const GridShape& grid() const { return grid_; }

  /// Turns mixed voxels into free and blocked ones. The space has this grid, and no interior voxel
  /// yet.
  void refine(const SpaceView& space, int threads, Index* occupancies) const;

 private:
  VoxelSums(const GridShape& grid, BodyVoxels voxels) : grid_(grid), voxels_(std::move(voxels)) {}

  GridShape grid_;
  BodyVoxels voxels_;
};

}  // namespace clearway::detail
