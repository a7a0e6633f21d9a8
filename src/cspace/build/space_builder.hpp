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

/// Builds the cells and the grid for a scene's bodies. Their `former_nodes` lead into `former`.
SpaceData build_space(const Scene& settings, Bodies bodies, const SpaceData& former,
                      const SpaceOptions& options, int threads, const Dispatch<CellJob>& dispatch);

/// A space whose one voxel and one cell leave every query to the bodies.
SpaceData space_without_tables(const Scene& settings, Bodies bodies);

}  // namespace clearway::detail
