#include "clearway/problem.hpp"
#include "io/problem/camera_fields.hpp"
#include "io/problem/goal_fields.hpp"
#include "io/problem/part_fields.hpp"
#include "io/problem/robot_fields.hpp"
#include "kinematics/joint_checks.hpp"
#include "scene/source.hpp"
#include "scene/validation.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace {

using detail::Field;

constexpr int format_version = 1;

void require_not_negative(double value) {
  if (value < 0) throw Error("the value must not be negative, and is " + detail::to_text(value));
}

void require_positive(double value) {
  if (value <= 0) throw Error("a limit must be positive, not " + detail::to_text(value));
}

void read_optional(const Field& map, std::string_view key, void (*check)(double), double& value) {
  if (const std::optional<Field> field = map.find(key)) {
    value = field->number();
    field->location().blame([&] { check(value); });
  }
}

Bounds read_bounds(const Field& field) {
  field.allow_keys({"min", "max"});
  Bounds bounds{field.at("min").vector(), field.at("max").vector()};
  field.location().blame([&] { detail::validate(bounds); });
  return bounds;
}

Turn read_turn(const Field& field) {
  if (!field.is_map()) {
    if (field.is_list() || field.text() != "free")
      field.fail("turn must be 'free', or a map such as {axis: [0, 0, 1]}");
    return {.kind = Turn::Kind::free};
  }
  field.allow_keys({"axis", "min", "max"});
  Turn turn{Turn::Kind::axis, field.at("axis").vector()};
  if (const auto min = field.find("min")) turn.min = min->number();
  if (const auto max = field.find("max")) turn.max = max->number();
  field.location().blame([&] { detail::validate(turn); });
  return turn;
}

/// Sets the angle or the orientation too, if the pose has one.
Eigen::Vector3d split_pose(const Goal& pose, double& angle, PackedQuaternion& orientation) {
  if (const auto* turned = std::get_if<AxisPose>(&pose)) {
    angle = turned->angle;
    return turned->position;
  }
  if (const auto* whole = std::get_if<GripperPose>(&pose)) {
    orientation = whole->orientation;
    return whole->position;
  }
  return std::get<Eigen::Vector3d>(pose);
}

/// With an axis, a fourth number may give the angle's.
void read_rate(const Field& root, std::string_view key, Turn::Kind kind, Eigen::Vector3d& linear,
               double& angular) {
  const std::optional<Field> field = root.find(key);
  if (!field) return;
  if (kind != Turn::Kind::axis || !field->is_list() || field->items().size() != 4) {
    linear = field->vector();
    return;
  }
  const std::vector<double> numbers = field->numbers(4);
  linear = Eigen::Vector3d(numbers.data());
  angular = numbers[3];
}

Limits read_limits(const Field& field) {
  field.allow_keys({"velocity", "acceleration", "jerk", "angular_velocity", "angular_acceleration",
                    "angular_jerk"});
  Limits limits;
  const auto read = [&](std::string_view key, double& norm, std::optional<Eigen::Vector3d>& axes) {
    const std::optional<Field> limit = field.find(key);
    if (!limit || !(limit->is_list() || limit->is_map())) {
      read_optional(field, key, require_positive, norm);
      return;
    }
    axes = limit->vector();
    limit->location().blame([&] { require_positive(axes->minCoeff()); });
  };
  read("velocity", limits.velocity, limits.axis_velocity);
  read("acceleration", limits.acceleration, limits.axis_acceleration);
  read("jerk", limits.jerk, limits.axis_jerk);
  read_optional(field, "angular_velocity", require_positive, limits.angular_velocity);
  read_optional(field, "angular_acceleration", require_positive, limits.angular_acceleration);
  read_optional(field, "angular_jerk", require_positive, limits.angular_jerk);
  return limits;
}

/// The keys that mean the same with a robot and without.
void read_common_keys(const Field& root, Problem& problem) {
  Motion& motion = problem.motion;
  read_optional(root, "clearance", detail::validate_clearance, problem.scene.clearance);
  read_optional(root, "tolerance", detail::validate_tolerance, problem.scene.tolerance);
  read_optional(root, "contact", require_not_negative, motion.contact);
  if (const auto retreat = root.find("retreat")) motion.retreat = retreat->vector();
  if (const auto approach = root.find("approach")) motion.approach = approach->vector();
  read_optional(root, "preferred_clearance", require_not_negative, motion.preferred_clearance);
  detail::read_path_keys(root, motion);
}

/// The keys that place a gripper which has no robot.
void read_gripper_keys(const Field& root, Problem& problem) {
  Scene& scene = problem.scene;
  scene.bounds = read_bounds(root.at("bounds"));
  if (const auto turn = root.find("turn")) scene.turn = read_turn(*turn);
  const Turn::Kind kind = scene.turn.kind;
  if (const auto orientation = root.find("orientation"))
    scene.orientation = orientation->quaternion();
  problem.start = split_pose(read_gripper_pose(root.at("start"), scene, 0), problem.start_angle,
                             problem.start_orientation);

  Motion& motion = problem.motion;
  if (const auto limits = root.find("limits")) motion.limits = read_limits(*limits);
  double angle = problem.start_angle;
  for (const Field& point : root.items_at("via")) {
    PackedQuaternion orientation;
    motion.via.push_back(split_pose(read_gripper_pose(point, scene, angle), angle, orientation));
    if (kind == Turn::Kind::axis) motion.via_angles.push_back(angle);
    if (kind == Turn::Kind::free) motion.via_orientations.push_back(orientation);
  }
  for (const Field& goal : goal_fields(root))
    problem.goals.push_back(read_gripper_pose(goal, scene, angle));
  problem.goal = split_pose(problem.goals[0], problem.goal_angle, problem.goal_orientation);
  if (problem.goals.size() == 1) problem.goals.clear();
  read_rate(root, "start_velocity", kind, motion.start_velocity, motion.start_angular_velocity);
  read_rate(root, "start_acceleration", kind, motion.start_acceleration,
            motion.start_angular_acceleration);
}

std::vector<Part> read_gripper(const Field& root, const Problem& problem,
                               detail::LoadContext& context) {
  if (problem.robot && !root.find("gripper")) return {};
  const Field field = root.at("gripper");
  std::vector<Part> parts = read_parts(field, context);
  if (parts.empty() && !problem.robot) field.fail("the gripper has no parts");
  for (const Part& part : parts) {
    field.location().blame([&] {
      detail::validate_for_gripper(part.shape, part.name);
      if (problem.robot) detail::validate_gripper_part(*problem.robot, part.name);
    });
  }
  return parts;
}

/// A source that has only the names of the problem's parts and links.
detail::Source names_in(const Problem& problem) {
  const auto names_of = [](const auto& items) {
    std::vector<detail::SourcePart> names(items.size());
    for (std::size_t i = 0; i < items.size(); ++i) names[i].name = items[i].name;
    return names;
  };
  detail::Source names{{}, names_of(problem.scene.gripper), names_of(problem.scene.obstacles)};
  if (problem.robot) names.robot = {names_of(problem.robot->links), {}};
  return names;
}

std::vector<AllowedContact> read_allowed_contacts(const Field& root, const detail::Source& names) {
  std::vector<AllowedContact> contacts;
  for (const Field& pair : root.items_at("allowed_contacts")) {
    pair.allow_keys({"gripper", "obstacle"});
    contacts.push_back({pair.at("gripper").text(), pair.at("obstacle").text()});
    pair.location().blame([&] { require_sides_of(contacts.back(), names); });
  }
  return contacts;
}

}  // namespace

Problem load_problem(const std::filesystem::path& file, const LoadOptions& options) {
  const Field root = Field::load(file);
  // Before the keys, since a later version may have new ones.
  if (const auto version = root.find("version"); version && version->number() != format_version) {
    version->fail("this release reads version " + std::to_string(format_version) + ", not " +
                  version->text());
  }
  root.allow_keys({"version",
                   "gripper",
                   "orientation",
                   "obstacles",
                   "bounds",
                   "start",
                   "goal",
                   "clearance",
                   "tolerance",
                   "contact",
                   "limits",
                   "via",
                   "retreat",
                   "approach",
                   "allowed_contacts",
                   "start_velocity",
                   "start_acceleration",
                   "preferred_clearance",
                   "turn",
                   "robot",
                   "goals",
                   "max_tilt",
                   "straight"});
  root.at("version");

  Problem problem;
  Scene& scene = problem.scene;
  const bool has_robot = root.find("robot").has_value();
  if (!has_robot) read_gripper_keys(root, problem);
  read_common_keys(root, problem);

  // A mesh that dwarfs the bounds draws a warning of its unit. A robot's are about this large.
  constexpr double workspace_size = 2;
  detail::LoadContext context(
      options, scene.tolerance,
      has_robot ? workspace_size : (scene.bounds.max - scene.bounds.min).norm());
  if (has_robot) read_robot_keys(root, problem, context);
  scene.gripper = read_gripper(root, problem, context);
  scene.obstacles = read_parts(root.at("obstacles"), context);
  const detail::Source names = names_in(problem);
  scene.allowed_contacts = read_allowed_contacts(root, names);
  complete_ignore(root.at("obstacles"), names, problem);
  return problem;
}

}  // namespace clearway
