#pragma once

#include "cspace/query/verdict_grid.hpp"

namespace clearway::detail {

/// Marks the free voxels whose 26 neighbours are free too, as far as the grid has them.
void mark_roomy_voxels(const GridShape& grid, std::span<Index> verdicts);

}  // namespace clearway::detail
