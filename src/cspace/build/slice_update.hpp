#pragma once

#include <optional>

#include "cspace/build/slice_builder.hpp"

namespace clearway::detail {

/// The slices of a space that is edited from `former`, and has the same turn. It builds the cells
/// of the obstacles that came, and refills the grids only where a part came or went. It is empty if
/// the gripper or most obstacles have changed, or if the cells outgrow `byte_limit`.
std::optional<BuiltSlices> update_slices(const SpaceData& data, const SpaceData& former,
                                         const BuiltSlices& former_slices, std::size_t byte_limit,
                                         int threads);

}  // namespace clearway::detail
