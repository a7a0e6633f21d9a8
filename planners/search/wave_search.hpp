#pragma once

#include "planners/search/free_space.hpp"
#include "planners/search/path.hpp"

namespace clearway::detail {

struct WaveRoute {
  Path path{};                ///< Empty if the lattice has none.
  bool may_be_detour = true;  ///< A gap that is too narrow for the lattice might be much shorter.
};

/// About the shortest route to any goal through the free voxels of the space's lattice. Finds none
/// within bounds that are tighter than the space's own.
WaveRoute search_by_wave(const FreeSpace& space, Vec3 start, View<Vec3> goals,
                         const StopTest& stop);

}  // namespace clearway::detail
