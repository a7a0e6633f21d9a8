#include "io/problem/robot_fields.hpp"

#include <algorithm>

#include "io/problem/part_fields.hpp"
#include "io/robot/robot_files.hpp"
#include "kinematics/joint_checks.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

RobotDescription read_robot_field(const Field& field, LoadContext& context) {
  field.allow_keys({"urdf", "args", "srdf", "limits", "tool", "planned", "joints", "position",
                    "orientation", "solid", "hull"});
  RobotRequest request{
      read_urdf_request(field, existing_file(field.at("urdf"), context)), {}, field.location()};
  RobotChoice& choice = request.choice;
  if (const auto srdf = field.find("srdf")) choice.srdf = existing_file(*srdf, context);
  if (const auto limits = field.find("limits")) {
    if (limits->is_map())
      limits->fail("here 'limits' names MoveIt's file; numbers go under 'limits' at the top level");
    choice.limits = existing_file(*limits, context);
  }
  if (const auto tool = field.find("tool")) choice.tool = tool->text();
  if (const auto planned = field.find("planned"); planned && planned->is_list()) {
    for (const Field& joint : planned->items()) choice.planned.push_back(joint.text());
    if (choice.planned.empty()) planned->fail("'planned' names no joint");
  } else if (planned) {
    choice.group = planned->text();
  }
  if (const auto position = field.find("position")) choice.position = position->vector();
  if (const auto orientation = field.find("orientation"))
    choice.orientation = orientation->quaternion();
  context.choose_inside(read_inside(field));
  return read_robot(request, context);
}

JointVector read_joint_numbers(const Field& field, const RobotDescription& robot) {
  const std::size_t count = robot.planned.size();
  if (!field.is_list() || field.items().size() != count)
    field.fail(field.name() + " must be a list of " + std::to_string(count) + " numbers, for " +
               comma_list(robot.planned));
  return Eigen::Map<const Eigen::VectorXd>(field.numbers(count).data(),
                                           static_cast<Eigen::Index>(count));
}

void apply_top_limits(const Field& limits, RobotDescription& robot) {
  limits.allow_keys({"velocity", "acceleration", "jerk"});
  const auto count = static_cast<Eigen::Index>(robot.planned.size());
  for (const auto& [key, member] : {std::pair{"velocity", &Joint::velocity},
                                    {"acceleration", &Joint::acceleration},
                                    {"jerk", &Joint::jerk}}) {
    const std::optional<Field> field = limits.find(key);
    if (!field) continue;
    const JointVector values = field->is_list() ? read_joint_numbers(*field, robot)
                                                : JointVector::Constant(count, field->number());
    for (Eigen::Index i = 0; i < count; ++i) {
      Joint& joint = *std::ranges::find(robot.joints, robot.planned[i], &Joint::name);
      joint.*member = values[i];
      field->location().blame([&] { validate(joint); });
    }
  }
}

}  // namespace

void read_robot_keys(const Field& root, Problem& problem, LoadContext& context) {
  for (const char* key : {"bounds", "orientation", "turn"}) {
    if (const auto field = root.find(key))
      field->fail(in_quotes(key) + " does not go with 'robot', whose joints place the tool");
  }
  RobotDescription& robot = problem.robot.emplace(read_robot_field(root.at("robot"), context));
  if (const auto limits = root.find("limits")) apply_top_limits(*limits, robot);
  problem.start_state = read_joint_numbers(root.at("start"), robot);
  problem.goal_state = read_joint_numbers(root.at("goal"), robot);
  Motion& motion = problem.motion;
  for (const Field& state : root.items_at("via"))
    motion.via_states.push_back(read_joint_numbers(state, robot));
  if (const auto field = root.find("start_velocity"))
    motion.start_joint_velocity = read_joint_numbers(*field, robot);
  if (const auto field = root.find("start_acceleration"))
    motion.start_joint_acceleration = read_joint_numbers(*field, robot);
}

}  // namespace clearway::detail
