// The configuration-space obstacles as a picture: no query uses it.
#pragma once

#include <map>

#include "clearway/configuration_space.hpp"

namespace clearway::viewer {

/// The surface of the blocked positions within the bounds, by the obstacle that blocks them. It
/// comes from about `sample_count` positions, so details below their spacing are lost.
std::map<std::int32_t, Mesh> blocked_surface(const ConfigurationSpace& space, double sample_count);

}  // namespace clearway::viewer
