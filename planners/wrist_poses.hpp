#pragma once

#include "clearway/configuration_space.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

/// The poses of a plan, from its start to its goal, as those of the space's wrist. Each has the
/// angle within the stops, or on an endless wrist the one nearest to that before it. Throws for a
/// pose that tilts the wrist, or that it has at several angles between its stops.
Vector<Vec4> wrist_poses(const ConfigurationSpace& space, View<GripperPose> poses);

}  // namespace clearway::detail
