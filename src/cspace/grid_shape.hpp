#pragma once

#include "cspace/space.hpp"

namespace clearway::detail {

/// About `wanted` voxels over a box of this size, as near to cubes as it allows.
GridShape grid_of(Vec3 size, double wanted);

}  // namespace clearway::detail
