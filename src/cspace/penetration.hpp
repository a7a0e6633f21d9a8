#pragma once

#include "cspace/space_state.hpp"

namespace clearway::detail {

/// `position` is finite, and the time limit in seconds.
Penetration find_penetration(const Space& space, Vec3 position, double time_limit);

}  // namespace clearway::detail
