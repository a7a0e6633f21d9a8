// Links that touch at every state, and so would block all of them.
#pragma once

#include "robot/model/robot_model.hpp"

namespace clearway::detail {

/// The pairs of the model's self checks that touch at each of many seeded states.
Vector<LinkPair> links_that_always_touch(const RobotModel& model);

/// Names those pairs, and the key that allows them.
std::string always_touching_message(const RobotModel& model);

}  // namespace clearway::detail
