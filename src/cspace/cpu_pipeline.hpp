#pragma once

#include <optional>

#include "cspace/build_steps.hpp"

namespace clearway::detail {

/// Builds the cells, their tree and the grid, and sets `input.layout.levels`. Empty if the cells
/// would take more than `byte_limit`.
std::optional<CellArrays<Vector>> build_cells_on_cpu(BuildInput& input, std::size_t byte_limit,
                                                     int threads);

}  // namespace clearway::detail
