#include "records.hpp"

#include "robot_records.hpp"

namespace clearway::python {
namespace {

struct MotionFields {
  static constexpr const char* name = "Motion";
  template <class Value, class Visit>
  static void each(Value& value, const Visit& visit) {
    CLEARWAY_FIELD(limits), CLEARWAY_FIELD(contact), CLEARWAY_FIELD(retreat),
        CLEARWAY_FIELD(approach), CLEARWAY_FIELD(start_velocity),
        CLEARWAY_FIELD(start_acceleration), CLEARWAY_FIELD(preferred_clearance),
        CLEARWAY_FIELD(start_angular_velocity), CLEARWAY_FIELD(start_angular_acceleration),
        CLEARWAY_FIELD(max_tilt), CLEARWAY_FIELD(straight);
  }
};

struct RobotMotionFields {
  static constexpr const char* name = "Motion";
  template <class Value, class Visit>
  static void each(Value& value, const Visit& visit) {
    CLEARWAY_FIELD(limits), CLEARWAY_FIELD(contact), CLEARWAY_FIELD(retreat),
        CLEARWAY_FIELD(approach), CLEARWAY_FIELD(preferred_clearance),
        CLEARWAY_FIELD(start_angular_velocity), CLEARWAY_FIELD(start_angular_acceleration),
        CLEARWAY_FIELD(max_tilt), CLEARWAY_FIELD(straight);
    visit("via", value.via_goals);
    visit("start_velocity", value.start_joint_velocity);
    visit("start_acceleration", value.start_joint_acceleration);
  }
};

}  // namespace

nb::object pose_rows(const std::vector<Eigen::Vector3d>& positions,
                     const std::vector<double>& angles,
                     const std::vector<PackedQuaternion>& orientations) {
  const std::size_t width = !angles.empty() ? 4 : !orientations.empty() ? 7 : 3;
  auto [array, numbers] = new_array<double>({positions.size(), width});
  for (std::size_t i = 0; i < positions.size(); ++i, numbers += width) {
    std::copy_n(positions[i].data(), 3, numbers);
    if (width > 3)
      std::copy_n(width == 4 ? &angles[i] : orientations[i].coeffs().data(), width - 3,
                  numbers + 3);
  }
  return array;
}

Motion Convert<Motion>::from(nb::handle source, const Where& where) {
  Motion motion = AsRecord<Motion, MotionFields>::from(source, where);
  for (const AnyPose& via :
       from_python<std::vector<AnyPose>>(nb::getattr(source, "via"), {"via", &where})) {
    if (const auto* pose = std::get_if<AxisPose>(&via.value)) {
      motion.via.push_back(pose->position);
      motion.via_angles.push_back(pose->angle);
    } else if (const auto* frame = std::get_if<GripperPose>(&via.value)) {
      motion.via.push_back(frame->position);
      motion.via_orientations.push_back(frame->orientation);
    } else {
      motion.via.push_back(std::get<Eigen::Vector3d>(via.value));
    }
  }
  return motion;
}

nb::object Convert<Motion>::to(const Motion& motion) {
  nb::object result = AsRecord<Motion, MotionFields>::to(motion);
  result.attr("via") = nb::list(pose_rows(motion.via, motion.via_angles, motion.via_orientations));
  return result;
}

GripperPose tool_pose_from(nb::handle source, const Where& where) {
  const bool is_record = nb::isinstance(source, package_attribute("ToolPose"));
  const auto numbers = from_python<Eigen::Matrix<double, 7, 1>>(
      is_record ? nb::getattr(source, "pose") : nb::borrow(source), where);
  return {numbers.head<3>(), PackedQuaternion(&numbers[3])};
}

Goal Convert<Goal>::from(nb::handle source, const Where& where) {
  if (nb::isinstance(source, package_attribute("ToolPose"))) return tool_pose_from(source, where);
  return from_python<JointVector>(source, where);
}

nb::object Convert<Goal>::to(const Goal& goal) {
  if (const auto* pose = std::get_if<GripperPose>(&goal))
    return package_attribute("ToolPose")(to_python(AnyPose{*pose}));
  return to_python(std::get<JointVector>(goal));
}

Motion robot_motion_from(nb::handle source, const Where& where) {
  Motion motion = AsRecord<Motion, RobotMotionFields>::from(source, where);
  // Three zeros are the default, whatever the count of joints.
  for (JointVector* rates : {&motion.start_joint_velocity, &motion.start_joint_acceleration}) {
    if (rates->size() == 3 && rates->isZero(0)) rates->resize(0);
  }
  return motion;
}

nb::object Convert<Problem>::to(const Problem& problem) {
  if (problem.robot) {
    const auto rates = [&](const JointVector& given) {
      return given.size() > 0 ? given : JointVector(JointVector::Zero(problem.start_state.size()));
    };
    Motion given = problem.motion;
    given.start_joint_velocity = rates(given.start_joint_velocity);
    given.start_joint_acceleration = rates(given.start_joint_acceleration);
    given.via_goals.insert(given.via_goals.end(), given.via_states.begin(), given.via_states.end());
    const nb::object motion = AsRecord<Motion, RobotMotionFields>::to(given);
    const bool has_several = problem.goals.size() > 1;
    const Goal goal = problem.goals.empty() ? Goal(problem.goal_state) : problem.goals[0];
    return package_attribute("Problem")(to_python(problem.scene), to_python(problem.start_state),
                                        to_python(goal), motion, to_python(*problem.robot),
                                        has_several ? to_python(problem.goals) : nb::list());
  }
  const auto end = [&](const Eigen::Vector3d& position, double angle,
                       const PackedQuaternion& orientation) {
    const Turn::Kind kind = problem.scene.turn.kind;
    return to_python(kind == Turn::Kind::axis   ? AnyPose{AxisPose{position, angle}}
                     : kind == Turn::Kind::free ? AnyPose{GripperPose{position, orientation}}
                                                : AnyPose{position});
  };
  nb::list goals;
  for (const Goal& goal : problem.goals) goals.append(to_python(any_pose_of(goal)));
  return package_attribute("Problem")(
      to_python(problem.scene), end(problem.start, problem.start_angle, problem.start_orientation),
      end(problem.goal, problem.goal_angle, problem.goal_orientation), to_python(problem.motion),
      nb::none(), goals);
}

}  // namespace clearway::python
