// The nearest pair of a robot's links and obstacles. Nothing here allocates.
#pragma once

#include "collision/proximity.hpp"
#include "robot/query/robot_view.hpp"

namespace clearway::detail {

/// The derivative of one pair's distance by each planned joint.
JointVector distance_gradient(const RobotView& view, LinkTest test, const FramePoses& poses,
                              const Witness& witness);

/// The state is finite. The points and the gradient take a little longer.
RobotProximity robot_proximity(const RobotView& view, const double* state, double limit,
                               Pairs pairs, bool has_points);

}  // namespace clearway::detail
