#pragma once

#include "cspace/query/slice_grids.hpp"

namespace clearway::detail {

/// Marks the free voxels whose 26 neighbours are free too, as far as the grid has them.
void mark_interior_voxels(const GridShape& grid, std::span<Index> occupancies);

/// Only a voxel that is interior in the slices on both sides stays so.
void mark_interior_across_slices(const SliceShape& shape, std::span<Index> occupancies);

}  // namespace clearway::detail
