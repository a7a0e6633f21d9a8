#include "io/problem/goal_fields.hpp"

#include "math/slerp.hpp"
#include "scene/validation.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

GripperPose read_seven_numbers(const Field& field, const std::string& complaint) {
  if (!field.is_list() || field.items().size() != 7) field.fail(complaint);
  const std::vector<double> numbers = field.numbers(7);
  const Eigen::Quaterniond given(&numbers[3]);
  field.location().blame([&] { validate(given); });
  return {Eigen::Vector3d(numbers.data()), given.normalized()};
}

/// For a gripper that turns about one axis, or not at all.
Goal pose_within_reach(const Field& field, const GripperPose& pose, const Scene& scene,
                       double near_angle) {
  // In radians. It is about what a quaternion with four decimals is off by.
  constexpr double most_miss = 2e-4;
  const Turn& turn = scene.turn;
  const bool has_axis = turn.kind == Turn::Kind::axis;
  const Eigen::Vector3d axis = turn.axis.stableNormalized();
  const Eigen::Quaterniond step =
      Eigen::Quaterniond(pose.orientation) * scene.orientation.normalized().conjugate();
  const double twist = has_axis ? twist_about(axis, step) : 0;
  const double miss = step.angularDistance(Eigen::Quaterniond(Eigen::AngleAxisd(twist, axis)));
  if (miss > most_miss)
    field.fail("the pose is turned by " + rounded_text(miss) +
               " rad from what the gripper can do " +
               (has_axis ? "about its axis" : "without 'turn'"));
  if (!has_axis) return pose.position;
  const double angle =
      alike_within(turn.min - most_miss, turn.max + most_miss, nearest_alike(twist, near_angle));
  const double held = std::clamp(angle, turn.min, turn.max);
  return AxisPose{pose.position, std::fabs(held - angle) <= most_miss ? held : angle};
}

}  // namespace

std::vector<Field> goal_fields(const Field& root) {
  const std::optional<Field> list = root.find("goals");
  if (!list) return {root.at("goal")};
  if (root.find("goal")) list->fail("'goals' takes the place of 'goal', so give only one of them");
  std::vector<Field> goals = list->items();
  if (goals.empty()) list->fail("'goals' has no goal");
  return goals;
}

std::optional<GripperPose> read_whole_pose(const Field& field) {
  if (!field.is_map()) return std::nullopt;
  field.allow_keys({"pose"});
  return read_seven_numbers(field.at("pose"), "a pose is [x, y, z, qx, qy, qz, qw]");
}

Goal read_gripper_pose(const Field& field, const Scene& scene, double near_angle) {
  const Turn::Kind kind = scene.turn.kind;
  if (field.is_map() && field.find("pose")) {
    const GripperPose pose = read_whole_pose(field).value();
    return kind == Turn::Kind::free ? pose : pose_within_reach(field, pose, scene, near_angle);
  }
  if (kind == Turn::Kind::none) return field.vector();
  if (kind == Turn::Kind::free)
    return read_seven_numbers(field, "with 'turn: free', a pose is [x, y, z, qx, qy, qz, qw]");
  if (!field.is_list() || field.items().size() != 4)
    field.fail("with an axis to turn about, a pose is [x, y, z, angle]");
  const std::vector<double> numbers = field.numbers(4);
  return AxisPose{Eigen::Vector3d(numbers.data()), numbers[3]};
}

void read_path_keys(const Field& root, Motion& motion) {
  if (const auto straight = root.find("straight")) motion.straight = straight->boolean();
  const std::optional<Field> tilt = root.find("max_tilt");
  if (!tilt) return;
  if (!tilt->is_map()) tilt->fail("max_tilt must be a map such as {axis: [0, 0, 1], angle: 0.1}");
  tilt->allow_keys({"axis", "angle"});
  const Field axis = tilt->at("axis");
  const Field angle = tilt->at("angle");
  motion.max_tilt = {axis.vector(), angle.number()};
  if (axis.vector().isZero(0)) axis.fail("the axis of max_tilt must not be zero");
  // A larger number is most likely in degrees, and would limit nothing.
  if (angle.number() < 0 || angle.number() > 3.1416)
    angle.fail("the angle of max_tilt is in radians, from 0 to pi, and not " + angle.text());
}

}  // namespace clearway::detail
