#pragma once

#include <string>

#include "clearway/robot_trajectory.hpp"
#include "clearway/trajectory.hpp"

namespace clearway::detail {

/// Time, position, velocity and acceleration, every 1 / `rate` seconds, up to the first sample that
/// is at rest at the goal. The header alone for an empty trajectory.
std::string trajectory_csv(const Trajectory& trajectory, double rate,
                           Turn::Kind turning = Turn::Kind::none);

/// The same for a robot, whose columns have the names of its joints.
std::string trajectory_csv(const RobotTrajectory& trajectory, double rate,
                           const std::vector<std::string>& joints);

}  // namespace clearway::detail
