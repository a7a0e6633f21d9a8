#pragma once

#include <optional>

#include "cspace/build/space_data.hpp"

namespace clearway::detail {

/// As `build_cells_on_cpu`, for a space that is edited from `former`. It copies the cells of nodes
/// that both have, and refills the grid only where something came or went. That lies within
/// `refilled`.
std::optional<CellArrays<Vector>> update_cells(BuildInput& input, const Bodies& bodies,
                                               const SpaceData& former, std::size_t byte_limit,
                                               int threads, Aabb& refilled);

}  // namespace clearway::detail
