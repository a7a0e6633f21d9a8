// Collision detection for a whole robot. Nothing here allocates.
#pragma once

#include "robot/query/robot_view.hpp"

namespace clearway::detail {

/// The state is within the joints' ranges.
LinkHit state_hit(const RobotView& view, const double* state);

/// The first contact up to the parameter `last`, or any. That much of the curve is within the
/// ranges.
LinkHit curve_hit(const RobotView& view, const StateList& curve, double last, Want want);

}  // namespace clearway::detail
