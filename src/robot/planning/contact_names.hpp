// How plans and inverse kinematics name what blocks a robot.
#pragma once

#include <algorithm>

#include "clearway/robot_space.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

/// Reads like "link 'hand' and obstacle 'shelf'", with `verb` in place of the "and".
inline std::string pair_text(const RobotSpace& space, const RobotContact& contact,
                             const std::string& verb) {
  return "link " + in_quotes(space.link_name(contact.link)) + " " + verb +
         (contact.other_link != Contact::none ? " link " : " obstacle ") +
         in_quotes(space.obstacle_name(contact));
}

/// Adds a pair's names to those that block a `RobotPlan` or an `IkResult`.
template <class Result>
void add_blocking(const RobotSpace& space, const RobotContact& contact, Result& result) {
  add_once(space.obstacle_name(contact), result.blocking);
  add_once(space.link_name(contact.link), result.blocking_links);
}

/// Throws unless there is a number for each planned joint.
inline void require_state_size(const Robot& robot, const JointVector& numbers,
                               const std::string& name) {
  const std::vector<std::string>& joints = robot.joint_names();
  if (numbers.size() != std::ssize(joints))
    throw Error(name + " has " + std::to_string(numbers.size()) + " numbers, and needs " +
                std::to_string(joints.size()) + ", for " + comma_list(joints));
}

}  // namespace clearway::detail
