// The keys of a problem file that say where a motion ends, and what holds on the way.
#pragma once

#include "clearway/problem.hpp"
#include "io/text/yaml_field.hpp"

namespace clearway::detail {

/// The value of `goal`, or the items of `goals`. It refuses both, neither and an empty list.
std::vector<Field> goal_fields(const Field& root);

/// Reads `{pose: [x, y, z, qx, qy, qz, qw]}`. It is empty for a value of another form.
std::optional<GripperPose> read_whole_pose(const Field& field);

/// Reads a pose of a gripper in a scene with these settings. A wrist takes the angle of a whole
/// pose that is nearest to `near_angle`.
Goal read_gripper_pose(const Field& field, const Scene& scene, double near_angle);

/// Reads `max_tilt` and `straight`.
void read_path_keys(const Field& root, Motion& motion);

}  // namespace clearway::detail
