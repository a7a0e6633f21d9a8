// The structs of robots, as the dataclasses of clearway/_robot.py.
#pragma once

#include "clearway/robot_space.hpp"
#include "records.hpp"

namespace clearway::python {

template <>
struct Convert<JointVector> : AsArray {
  static JointVector from(nb::handle source, const Where& where) {
    const Numbers numbers(source, where);
    if (numbers.rank() != 1 || numbers.size() > max_planned_joints)
      numbers.fail_shape("(n,), with n up to " + std::to_string(max_planned_joints));
    return Eigen::Map<const Eigen::VectorXd>(numbers.doubles(),
                                             static_cast<Eigen::Index>(numbers.size()));
  }
  static nb::object to(const JointVector& value) {
    return array_of(value.data(), {static_cast<std::size_t>(value.size())});
  }
};

struct JointKindNames {
  static constexpr std::array all{"fixed", "revolute", "continuous", "prismatic"};
};
template <>
struct Convert<Joint::Kind> : AsName<Joint::Kind, JointKindNames> {};

struct PairsNames {
  static constexpr std::array all{"all", "obstacles", "self"};
};
template <>
struct Convert<Pairs> : AsName<Pairs, PairsNames> {};

CLEARWAY_RECORD(Link, CLEARWAY_FIELD(name), CLEARWAY_FIELD(parts));
CLEARWAY_RECORD(Joint, CLEARWAY_FIELD(name), CLEARWAY_FIELD(kind), CLEARWAY_FIELD(parent),
                CLEARWAY_FIELD(child), CLEARWAY_FIELD(position), CLEARWAY_FIELD(orientation),
                CLEARWAY_FIELD(axis), CLEARWAY_FIELD(min), CLEARWAY_FIELD(max),
                CLEARWAY_FIELD(velocity), CLEARWAY_FIELD(acceleration), CLEARWAY_FIELD(jerk),
                CLEARWAY_FIELD(mimic), CLEARWAY_FIELD(multiplier), CLEARWAY_FIELD(offset));
CLEARWAY_RECORD(RobotDescription, CLEARWAY_FIELD(links), CLEARWAY_FIELD(joints),
                CLEARWAY_FIELD(tool), CLEARWAY_FIELD(planned), CLEARWAY_FIELD(joint_values),
                CLEARWAY_FIELD(position), CLEARWAY_FIELD(orientation),
                CLEARWAY_FIELD(disabled_pairs), CLEARWAY_FIELD(tolerance));
CLEARWAY_RECORD(JointLimits, CLEARWAY_FIELD(min), CLEARWAY_FIELD(max), CLEARWAY_FIELD(velocity),
                CLEARWAY_FIELD(acceleration), CLEARWAY_FIELD(jerk));
CLEARWAY_RECORD(RobotTrajectoryPiece, CLEARWAY_FIELD(duration), CLEARWAY_FIELD(control_points),
                CLEARWAY_FIELD(contact));
CLEARWAY_RECORD(RobotTrajectoryState, CLEARWAY_FIELD(position), CLEARWAY_FIELD(velocity),
                CLEARWAY_FIELD(acceleration));

struct IkStatusNames {
  static constexpr std::array all{"solved", "out_of_reach", "blocked"};
};
template <>
struct Convert<IkStatus> : AsName<IkStatus, IkStatusNames> {};

CLEARWAY_RECORD(IkResult, CLEARWAY_FIELD(status), CLEARWAY_FIELD(states), CLEARWAY_FIELD(blocking),
                CLEARWAY_FIELD(blocking_links), CLEARWAY_FIELD(message));

/// Reads a `clearway.ToolPose`, or seven numbers.
GripperPose tool_pose_from(nb::handle source, const Where& where);

/// A robot's goal is a state or a `clearway.ToolPose`, since seven numbers could be either.
template <>
struct Convert<Goal> {
  static constexpr auto in = const_name("numpy.typing.ArrayLike | clearway.ToolPose");
  static constexpr auto out = in;

  static Goal from(nb::handle source, const Where& where);
  static nb::object to(const Goal& goal);
};

/// Reads a `clearway.Motion` whose `via` and rates at the start are those of a robot.
Motion robot_motion_from(nb::handle source, const Where& where);

}  // namespace clearway::python
