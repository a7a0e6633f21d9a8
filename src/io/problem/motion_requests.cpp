#include "io/problem/motion_requests.hpp"

#include <algorithm>

#include "io/robot/moveit_file.hpp"
#include "kinematics/joint_checks.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

namespace fs = std::filesystem;

bool is_yaml(const fs::path& file) {
  const std::string format = lower_case(file.extension().string());
  return format == ".yaml" || format == ".yml";
}

/// The file whose name has `other` in place of its own beginning, or none if it does not begin so.
std::optional<fs::path> partner_of(const fs::path& file, const std::string& own,
                                   const std::string& other) {
  const std::string name = file.filename().string();
  if (!name.starts_with(own) || !is_yaml(file)) return std::nullopt;
  fs::path partner = file.parent_path() / (other + name.substr(own.size()));
  if (!fs::is_regular_file(partner))
    Location{file}.fail("there is no " + partner.filename().string() + " beside it");
  return partner;
}

void refuse_entries(const Field& map, std::initializer_list<const char*> keys,
                    const std::string& cause) {
  for (const char* key : keys) {
    if (!map.items_at(key).empty()) map.at(key).fail(in_quotes(key) + " " + cause);
  }
}

/// The joint constraints of a request's one goal.
std::vector<Field> goal_constraints_of(const Field& request) {
  const Field list = request.at("goal_constraints");
  const std::vector<Field> goals = list.items();
  if (goals.size() != 1) list.fail("a request needs one goal, not " + std::to_string(goals.size()));
  goals[0].allow_keys({"name", "joint_constraints", "position_constraints",
                       "orientation_constraints", "visibility_constraints"});
  refuse_entries(goals[0],
                 {"position_constraints", "orientation_constraints", "visibility_constraints"},
                 "are not supported; give the goal as 'joint_constraints'");
  std::vector<Field> constraints = goals[0].items_at("joint_constraints");
  if (constraints.empty()) goals[0].fail("the goal has no 'joint_constraints'");
  return constraints;
}

double clamped_to_range(const Joint& joint, double value) {
  return has_range(joint) ? std::clamp(value, joint.min, joint.max) : value;
}

class RequestReader {
 public:
  RequestReader(const RobotDescription& robot, const LoadOptions& options)
      : robot_(robot), options_(options) {}

  MotionRequest read(const RequestFiles& files) {
    const Field scene = Field::load(files.scene);
    const Field request = Field::load(files.request);
    request.allow_keys({"workspace_parameters", "start_state", "goal_constraints",
                        "path_constraints", "trajectory_constraints", "reference_trajectories",
                        "pipeline_id", "planner_id", "group_name", "num_planning_attempts",
                        "allowed_planning_time", "max_velocity_scaling_factor",
                        "max_acceleration_scaling_factor", "cartesian_speed_end_effector_link",
                        "cartesian_speed_limited_link", "max_cartesian_speed", "smoothness_level"});
    check_wishes(request);
    // As in MoveIt, the request's state goes over the scene's.
    RobotState state;
    if (const auto own = scene.find("robot_state")) add_state(*own, state);
    add_state(request.at("start_state"), state);

    LoadContext context(options_, robot_.tolerance);
    MotionRequest result{read_moveit_yaml(scene, context),
                         planned_of(state.positions, request.at("start_state")),
                         JointVector::Zero(std::ssize(robot_.planned)), goal_of(request)};
    const Eigen::Quaterniond back = state.root.orientation.conjugate();
    for (Part& part : result.obstacles)
      part = as_member(std::move(part), "", {back * -state.root.position, back});
    for (Eigen::Index j = 0; j < result.start.size(); ++j)
      result.start_velocity[j] = state.velocities[robot_.planned[j]];
    hold_other_joints(state.positions, request.at("start_state"), result);
    return result;
  }

 private:
  using Values = std::map<std::string, double>;

  struct RobotState {
    Values positions;
    Values velocities;
    Pose root;  ///< A virtual joint puts the robot here in the scene.
  };

  /// The files of a folder are much alike, so only the first with a fault draws the warning.
  void warn_once(const Field& field, const std::string& message) {
    if (warnings_.insert(message).second)
      LoadContext(options_, robot_.tolerance).warn(field.location(), message);
  }

  void check_wishes(const Field& request) {
    if (const auto path = request.find("path_constraints"))
      refuse_entries(*path,
                     {"joint_constraints", "position_constraints", "orientation_constraints",
                      "visibility_constraints"},
                     "along the path are not supported");
    if (const auto path = request.find("trajectory_constraints"))
      refuse_entries(*path, {"constraints"}, "along the trajectory are not supported");
    for (const char* key : {"max_velocity_scaling_factor", "max_acceleration_scaling_factor"}) {
      if (const auto factor = request.find(key);
          factor && factor->number() > 0 && factor->number() < 1)
        warn_once(*factor,
                  in_quotes(key) + " is not applied; give 'limits' in the robot's problem file");
    }
  }

  static void add_values(const Field& joints, const char* key, Values& values) {
    const std::vector<Field> names = joints.items_at("name");
    if (joints.items_at(key).empty()) return;
    const std::vector<double> numbers = joints.at(key).numbers(names.size());
    std::set<std::string> seen;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (!seen.insert(names[i].text()).second)
        names[i].fail("joint " + in_quotes(names[i].text()) + " is named twice");
      values[names[i].text()] = numbers[i];
    }
  }

  static void add_state(const Field& field, RobotState& state) {
    field.allow_keys(
        {"joint_state", "multi_dof_joint_state", "attached_collision_objects", "is_diff"});
    refuse_entries(field, {"attached_collision_objects"},
                   "are not read; list them under 'gripper' in the robot's problem file");
    if (const auto joints = field.find("joint_state")) {
      joints->allow_keys({"header", "name", "position", "velocity", "effort"});
      add_values(*joints, "position", state.positions);
      add_values(*joints, "velocity", state.velocities);
    }
    const auto others = field.find("multi_dof_joint_state");
    const std::vector<Field> poses = others ? others->items_at("transforms") : std::vector<Field>{};
    if (poses.size() > 1) poses[1].fail("only the root's virtual joint can have a transform");
    if (!poses.empty()) state.root = read_moveit_pose(poses[0], "translation", "rotation");
  }

  JointVector planned_of(const Values& values, const Field& field) {
    // A file may have rounded a range that MoveIt knew in full, as pi to 3.14159.
    constexpr double rounding = 1e-4;
    JointVector state(std::ssize(robot_.planned));
    for (Eigen::Index j = 0; j < state.size(); ++j) {
      const Joint& joint = *std::ranges::find(robot_.joints, robot_.planned[j], &Joint::name);
      const auto value = values.find(joint.name);
      if (value == values.end())
        field.fail(field.name() + " has no position for joint " + in_quotes(joint.name));
      const double within = clamped_to_range(joint, value->second);
      state[j] = std::fabs(within - value->second) <= rounding ? within : value->second;
      if (state[j] != value->second)
        warn_once(field, "a position that is beyond its joint's range by less than " +
                             to_text(rounding) + " is moved onto its end");
    }
    return state;
  }

  JointVector goal_of(const Field& request) {
    Values values;
    for (const Field& constraint : goal_constraints_of(request)) {
      const std::string name = constraint.at("joint_name").text();
      if (std::ranges::count(robot_.planned, name) == 0)
        constraint.fail("the goal names joint " + in_quotes(name) + ", but the planned ones are " +
                        comma_list(robot_.planned));
      if (!values.emplace(name, constraint.at("position").number()).second)
        constraint.fail("the goal names joint " + in_quotes(name) + " twice");
    }
    return planned_of(values, request.at("goal_constraints"));
  }

  /// A state also lists the mimics, and joints that this robot's file has made fixed.
  void hold_other_joints(const Values& positions, const Field& field, MotionRequest& result) {
    for (const auto& [name, value] : positions) {
      const auto joint = std::ranges::find(robot_.joints, name, &Joint::name);
      if (joint == robot_.joints.end()) {
        warn_once(field,
                  "the robot has no joint " + in_quotes(name) + ", so its position is not used");
      } else if (is_independent(*joint) && std::ranges::count(robot_.planned, name) == 0) {
        const double held = clamped_to_range(*joint, value);
        if (held != value)
          warn_once(field, "joint " + in_quotes(name) + " is beyond its range, and is held at " +
                               to_text(held));
        result.joint_values[name] = held;
      }
    }
  }

  const RobotDescription& robot_;
  const LoadOptions& options_;
  std::set<std::string> warnings_;
};

}  // namespace

std::vector<RequestFolder> find_requests(const fs::path& top) {
  std::set<fs::path> files;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(top, error), end; !error && entry != end;
       entry.increment(error))
    files.insert(entry->path());
  if (error) Location{top}.fail("cannot be read: " + error.message());
  std::map<fs::path, std::vector<RequestFiles>> by_folder;
  for (const fs::path& file : files) {
    partner_of(file, "scene", "request");
    if (const auto scene = partner_of(file, "request", "scene"))
      by_folder[file.parent_path()].push_back({file, *scene});
  }
  if (by_folder.empty())
    Location{top}.fail(
        "it has no motion plan requests, such as request0001.yaml with scene0001.yaml");
  std::vector<RequestFolder> folders;
  folders.reserve(by_folder.size());
  for (auto& [folder, own] : by_folder) folders.push_back({folder, std::move(own)});
  return folders;
}

Problem load_request_robot(const fs::path& file, const fs::path& srdf, const fs::path& request,
                           const LoadOptions& options) {
  if (is_yaml(file)) {
    if (!srdf.empty()) Location{file}.fail("a problem file names its own 'srdf'");
    Problem problem = load_problem(file, options);
    if (!problem.robot) Location{file}.fail("it has no 'robot'");
    return problem;
  }
  RobotChoice choice{.srdf = srdf};
  for (const Field& constraint : goal_constraints_of(Field::load(request)))
    choice.planned.push_back(constraint.at("joint_name").text());
  return {.robot = load_robot(file, choice, options)};
}

std::vector<MotionRequest> load_requests(const RequestFolder& folder, const RobotDescription& robot,
                                         const LoadOptions& options) {
  RequestReader reader(robot, options);
  std::vector<MotionRequest> requests;
  requests.reserve(folder.files.size());
  for (const RequestFiles& files : folder.files) requests.push_back(reader.read(files));
  return requests;
}

}  // namespace clearway::detail
