#pragma once

#include "tools/surfaces/track.hpp"

namespace clearway::detail {

/// The branch through the seed, both ways: to an edge, until it closes, or until the surfaces
/// become tangent.
Track march(const SurfacePair& pair, const Junction& seed);

}  // namespace clearway::detail
