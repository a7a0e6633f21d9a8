#include "io/problem/robot_fields.hpp"

#include <algorithm>
#include <utility>

#include "io/problem/goal_fields.hpp"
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

void require_tool(const Field& field, const RobotDescription& robot) {
  if (robot.tool.empty()) field.fail("this is about the tool, so 'robot' needs a 'tool'");
}

std::vector<Goal> read_robot_goals(const std::vector<Field>& fields,
                                   const RobotDescription& robot) {
  std::vector<Goal> goals;
  for (const Field& field : fields) {
    if (const std::optional<GripperPose> pose = read_whole_pose(field)) {
      require_tool(field, robot);
      goals.emplace_back(*pose);
    } else {
      goals.emplace_back(read_joint_numbers(field, robot));
    }
  }
  return goals;
}

bool is_state(const Goal& goal) { return std::holds_alternative<JointVector>(goal); }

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
  problem.goals = read_robot_goals(goal_fields(root), robot);
  if (problem.goals.size() == 1 && is_state(problem.goals[0]))
    problem.goal_state = std::get<JointVector>(std::exchange(problem.goals, {})[0]);
  Motion& motion = problem.motion;
  motion.via_goals = read_robot_goals(root.items_at("via"), robot);
  if (std::ranges::all_of(motion.via_goals, is_state)) {
    for (const Goal& via : std::exchange(motion.via_goals, {}))
      motion.via_states.push_back(std::get<JointVector>(via));
  }
  if (motion.max_tilt) require_tool(root.at("max_tilt"), robot);
  if (motion.straight) require_tool(root.at("straight"), robot);
  if (!motion.retreat.isZero(0)) require_tool(root.at("retreat"), robot);
  if (!motion.approach.isZero(0)) require_tool(root.at("approach"), robot);
  if (const auto field = root.find("start_velocity"))
    motion.start_joint_velocity = read_joint_numbers(*field, robot);
  if (const auto field = root.find("start_acceleration"))
    motion.start_joint_acceleration = read_joint_numbers(*field, robot);
}

}  // namespace clearway::detail
