// What makes a robot's joints and tool valid. Each check throws an Error that gives the cause.
#pragma once

#include "clearway/robot.hpp"

namespace clearway::detail {

inline bool has_range(const Joint& joint) {
  return joint.kind == Joint::Kind::revolute || joint.kind == Joint::Kind::prismatic;
}

/// Whether it takes a value of its own.
inline bool is_independent(const Joint& joint) {
  return joint.kind != Joint::Kind::fixed && joint.mimic.empty();
}

void validate(const Joint& joint);

/// Checks a value at which an independent joint is held.
void validate_joint_value(const Joint& joint, double value);

/// Checks that the robot can carry a gripper part of this name.
void validate_gripper_part(const RobotDescription& robot, const std::string& name);

}  // namespace clearway::detail
