#pragma once

#include "cspace/query/occupancy_grid.hpp"

namespace clearway::detail {

/// A voxel's number must be exact in a float, with bits to spare.
inline constexpr double voxels_per_side_limit = 4096;

/// About `wanted` voxels over a box of this size, as near to cubes as it allows.
GridShape grid_of(Vec3 size, double wanted);

/// Each count is from 1 to `voxels_per_side_limit`, and 1 along an axis of no length.
GridShape grid_with(Vec3 size, Vec3 counts);

}  // namespace clearway::detail
