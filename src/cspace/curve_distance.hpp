// How near a motion comes to the obstacles' surfaces. The BVHs alone answer, so
// obstacles that the gripper cannot reach from within the bounds count too.
#pragma once

#include "math/vec3.hpp"

namespace clearway::detail {

struct Space;
struct TurningPath;

/// True only if the curve keeps this distance, and always if it keeps 2% and a tolerance more.
bool keeps_distance(const Space& space, View<Vec3> control_points, double distance);
bool keeps_distance(const Space& space, const TurningPath& path, double distance);

}  // namespace clearway::detail
