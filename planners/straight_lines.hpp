// A robot's plan with `straight`: its tool follows the lines through all poses, with no search.
#pragma once

#include "planners/robot_ends.hpp"

namespace clearway::detail {

struct StraightRoute {
  /// The robot rests between these. Only the first and the last may be in contact.
  Vector<FollowedLines> sections;
  Index goal_number;
};

/// It takes the nearest goal to which the lines can be followed. The start and the via points are
/// not refused.
std::variant<StraightRoute, RobotPlan> follow_straight(const RobotTask& task, const Joints& start,
                                                       View<Goal> vias, View<Goal> goals,
                                                       const EndRequest& departure,
                                                       const EndRequest& arrival);

}  // namespace clearway::detail
