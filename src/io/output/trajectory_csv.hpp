#pragma once

#include <string>

#include "clearway/trajectory.hpp"

namespace clearway::detail {

/// Time, position, velocity and acceleration, every 1 / `rate` seconds, up to the first sample that
/// is at rest at the goal. The header alone for an empty trajectory.
std::string trajectory_csv(const Trajectory& trajectory, double rate,
                           Turn::Kind turning = Turn::Kind::none);

}  // namespace clearway::detail
