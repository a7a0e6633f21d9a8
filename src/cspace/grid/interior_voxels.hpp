#pragma once

#include "cspace/query/occupancy_grid.hpp"

namespace clearway::detail {

/// Marks the free voxels whose 26 neighbours are free too, as far as the grid has them.
void mark_interior_voxels(const GridShape& grid, std::span<Index> occupancies);

}  // namespace clearway::detail
