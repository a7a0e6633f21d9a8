#pragma once

#include "clearway/configuration_space.hpp"
#include "cspace/build/build_jobs.hpp"
#include "cspace/build/space_data.hpp"

namespace clearway::detail {

/// The smallest budget that holds one cell of the two roots and one voxel.
inline constexpr std::size_t least_memory_budget = 16 << 10;

/// In bytes. With an axis, most of the memory budget is left to the slices.
std::size_t translation_budget(const Scene& scene, const SpaceOptions& options);

/// It leaves the grid and the levels unset.
Layout layout_of(const Scene& scene);

/// The source is valid. What it marks as kept comes from `former`.
SpaceData build_space(const Source& source, const SpaceData& former, const SpaceOptions& options,
                      int threads, const Dispatch<CellJob>& dispatch);

}  // namespace clearway::detail
