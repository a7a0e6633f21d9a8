#include "clearway/plan.hpp"

#include "clearway/problem.hpp"
#include "math/eigen.hpp"
#include "planners/gripper_plan.hpp"
#include "planners/planner_choice.hpp"
#include "planners/wrist_poses.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace {

using detail::from_eigen;

/// Throws if the motion has turning, or joints, that a plan of this kind would leave out.
void require_turning(const Motion& motion, Turn::Kind kind) {
  if (!motion.via_states.empty() || !motion.via_goals.empty() ||
      motion.start_joint_velocity.size() > 0 || motion.start_joint_acceleration.size() > 0)
    throw Error("only a robot's plan takes via states, or the rates of joints");
  const auto require = [&](std::size_t count, Turn::Kind own, const std::string& name) {
    const std::size_t needed = kind == own ? motion.via.size() : 0;
    if (count != needed)
      throw Error("this plan needs " + std::to_string(needed) + " " + name + ", and has " +
                  std::to_string(count));
  };
  require(motion.via_angles.size(), Turn::Kind::axis, "via angles");
  require(motion.via_orientations.size(), Turn::Kind::free, "via orientations");
  if (kind != Turn::Kind::axis &&
      (motion.start_angular_velocity != 0 || motion.start_angular_acceleration != 0))
    throw Error("only a plan about an axis can start with an angular velocity or acceleration");
}

template <class Pose>
Plan plan_between(const ConfigurationSpace& space, const Pose& start, const std::vector<Pose>& vias,
                  std::span<const Pose> goals, Turn::Kind kind, const PlanOptions& options) {
  const std::string planner = detail::resolve_planner(options.planner, kind);
  return detail::plan_in_time(options, [&] {
    return detail::GripperPlanner<Pose>(space, start, vias, goals, planner, options).run();
  });
}

/// A scene with a wrist gets a plan that its wrist can do, in the form that was asked for.
Plan plan_on_wrist(const ConfigurationSpace& space, const GripperPose& start,
                   std::vector<GripperPose> poses, std::span<const GripperPose> goals,
                   const PlanOptions& options) {
  poses.insert(poses.begin(), start);
  poses.emplace_back();
  std::vector<detail::Vec4> own;
  std::vector<detail::Vec4> own_goals;
  for (const GripperPose& goal : goals) {
    poses.back() = goal;
    own = detail::wrist_poses(space, poses);
    own_goals.push_back(own.back());
  }
  Plan plan = plan_between<detail::Vec4>(space, own.front(), {own.begin() + 1, own.end() - 1},
                                         own_goals, Turn::Kind::axis, options);
  plan.angles.clear();
  return plan;
}

/// One that cannot be normalized stays as it is, and is then blocked.
GripperPose normalized(GripperPose pose) {
  if (detail::is_usable(pose.orientation)) pose.orientation.normalize();
  return pose;
}

template <class Given, class Convert>
auto converted(std::span<const Given> poses, const Convert& convert) {
  std::vector<decltype(convert(poses[0]))> own(poses.size());
  std::ranges::transform(poses, own.begin(), convert);
  return own;
}

Plan plan_among(const ConfigurationSpace& space, const Eigen::Vector3d& start,
                std::span<const Eigen::Vector3d> goals, const PlanOptions& options) {
  require_turning(options.motion, Turn::Kind::none);
  if (const Turn& turn = space.turn();
      turn.kind == Turn::Kind::axis && (turn.min > 0 || turn.max < 0))
    return {.status = PlanStatus::invalid_start,
            .blocking = {"bounds"},
            .message = "a position has the angle 0, which is beyond the wrist's stops"};
  const auto own = [](const Eigen::Vector3d& position) { return from_eigen(position); };
  return plan_between<detail::Vec3>(space, own(start),
                                    converted<Eigen::Vector3d>(options.motion.via, own),
                                    converted(goals, own), Turn::Kind::none, options);
}

Plan plan_among(const ConfigurationSpace& space, const AxisPose& start,
                std::span<const AxisPose> goals, const PlanOptions& options) {
  const Motion& motion = options.motion;
  require_turning(motion, Turn::Kind::axis);
  std::vector<detail::Vec4> vias;
  vias.reserve(motion.via.size());
  for (std::size_t i = 0; i < motion.via.size(); ++i)
    vias.push_back({from_eigen(motion.via[i]), motion.via_angles[i]});
  const auto own = [](const AxisPose& pose) { return from_eigen(pose); };
  return plan_between<detail::Vec4>(space, own(start), vias, converted(goals, own),
                                    Turn::Kind::axis, options);
}

Plan plan_among(const ConfigurationSpace& space, const GripperPose& start,
                std::span<const GripperPose> goals, const PlanOptions& options) {
  const Motion& motion = options.motion;
  require_turning(motion, Turn::Kind::free);
  std::vector<GripperPose> vias;
  vias.reserve(motion.via.size());
  for (std::size_t i = 0; i < motion.via.size(); ++i)
    vias.push_back(normalized({motion.via[i], motion.via_orientations[i]}));
  if (space.turn().kind == Turn::Kind::axis)
    return plan_on_wrist(space, start, std::move(vias), goals, options);
  return plan_between<GripperPose>(space, normalized(start), vias, converted(goals, normalized),
                                   Turn::Kind::free, options);
}

template <class Pose>
Plan plan_among_like(const ConfigurationSpace& space, const Pose& start,
                     std::span<const Goal> goals, const PlanOptions& options) {
  if (goals.empty()) throw Error("a plan needs at least one goal");
  const auto own = [](const Goal& goal) {
    if (!std::holds_alternative<Pose>(goal))
      throw Error("the start and each goal must have as many numbers");
    return std::get<Pose>(goal);
  };
  return plan_among(space, start, converted(goals, own), options);
}

}  // namespace

std::string_view to_string(PlanStatus status) noexcept {
  constexpr std::array names{"solved", "no_path", "timeout", "invalid_start", "invalid_goal"};
  return names[static_cast<std::size_t>(status)];
}

Plan plan(const ConfigurationSpace& space, const Eigen::Vector3d& start,
          const Eigen::Vector3d& goal, const PlanOptions& options) {
  return plan_among(space, start, {&goal, 1}, options);
}

Plan plan(const ConfigurationSpace& space, const AxisPose& start, const AxisPose& goal,
          const PlanOptions& options) {
  return plan_among(space, start, {&goal, 1}, options);
}

Plan plan(const ConfigurationSpace& space, const GripperPose& start, const GripperPose& goal,
          const PlanOptions& options) {
  return plan_among(space, start, {&goal, 1}, options);
}

Plan plan_to_any(const ConfigurationSpace& space, const Goal& start, const std::vector<Goal>& goals,
                 const PlanOptions& options) {
  const auto from = [&]<class Pose>(const Pose& pose) -> Plan {
    if constexpr (std::is_same_v<Pose, JointVector>) {
      throw Error("the start is a robot's state, so it needs a RobotSpace");
    } else {
      return plan_among_like(space, pose, goals, options);
    }
  };
  return std::visit(from, start);
}

Plan plan(const ConfigurationSpace& space, const Problem& problem, PlanOptions options) {
  if (problem.robot) throw Error("the problem has a robot, so it needs a RobotSpace");
  options.motion = problem.motion;
  const auto between = [&](const auto& start, const auto& goal) {
    return problem.goals.empty() ? plan(space, start, goal, options)
                                 : plan_to_any(space, start, problem.goals, options);
  };
  if (problem.scene.turn.kind == Turn::Kind::axis)
    return between(AxisPose{problem.start, problem.start_angle},
                   AxisPose{problem.goal, problem.goal_angle});
  if (problem.scene.turn.kind == Turn::Kind::free)
    return between(GripperPose{problem.start, problem.start_orientation},
                   GripperPose{problem.goal, problem.goal_orientation});
  return between(problem.start, problem.goal);
}

}  // namespace clearway
