// `plan` for a whole robot: its ends, its course and its timing.
#include "clearway/problem.hpp"
#include "planners/plan_course.hpp"
#include "planners/plan_options.hpp"
#include "planners/planner_choice.hpp"
#include "planners/robot_goals.hpp"
#include "planners/robot_legs.hpp"
#include "planners/robot_timing.hpp"
#include "planners/straight_lines.hpp"
#include "robot/planning/contact_names.hpp"

namespace clearway {
namespace detail {
namespace {

/// Throws for what a robot's plan would leave out, and for rates of another size.
void require_robot_motion(const Robot& robot, const Motion& motion) {
  if (!motion.via.empty() || !motion.via_angles.empty() || !motion.via_orientations.empty() ||
      !motion.start_velocity.isZero(0) || !motion.start_acceleration.isZero(0) ||
      motion.start_angular_velocity != 0 || motion.start_angular_acceleration != 0)
    throw Error(
        "a robot's plan takes via_states, start_joint_velocity and start_joint_acceleration, and "
        "not those of a gripper");
  if (!motion.via_states.empty() && !motion.via_goals.empty())
    throw Error("a robot's plan takes via_states or via_goals, and not both");
  if (motion.limits != Limits{})
    throw Error("a robot's plan keeps the limits of its joints, and takes no others");
  for (const JointVector* rates :
       {&motion.start_joint_velocity, &motion.start_joint_acceleration}) {
    if (rates->size() > 0) require_state_size(robot, *rates, "the start velocity or acceleration");
    if (!rates->allFinite()) throw Error("the start velocity and acceleration must be finite");
  }
}

/// Throws unless each is a state of the robot or a usable pose. Those then have unit quaternions.
Vector<Goal> robot_goals_of(const Robot& robot, Vector<Goal> goals, const std::string& name) {
  for (Goal& goal : goals) {
    if (auto* pose = std::get_if<GripperPose>(&goal)) {
      *pose = usable_pose(*pose, name);
    } else if (const auto* state = std::get_if<JointVector>(&goal)) {
      require_state_size(robot, *state, name);
    } else {
      throw Error(name + " of a robot is a JointVector or a GripperPose");
    }
  }
  return goals;
}

class RobotPlanner {
 public:
  /// The arguments outlive it.
  RobotPlanner(const RobotSpace& space, const Joints& start, View<Goal> vias, View<Goal> goals,
               const PlanOptions& options, const std::string& planner)
      : start_(start),
        vias_(vias),
        goals_(goals),
        stop_(stop_test(options, options.time_limit)),
        task_(space, options, start),
        legs_{task_.space(), options, planner, stop_},
        departure_(EndRequest::of_start(options.motion, stop_)),
        arrival_(EndRequest::of_goals(options.motion, goals.size(), stop_)) {}

  RobotPlan run() const { return task_.options().motion.straight ? follow() : search(); }

 private:
  std::optional<RobotPlan> refusal_of_vias() const {
    for (std::size_t i = 0; i < vias_.size(); ++i) {
      check_interruption(i + 1);
      if (auto refusal = task_.refusal_of(vias_[i], EndRequest::of_via(i, stop_))) return refusal;
    }
    return std::nullopt;
  }

  RobotPlan follow() const {
    if (auto refusal = task_.refusal_of(start_, departure_)) return *refusal;
    if (auto refusal = refusal_of_vias()) return *refusal;
    auto route = follow_straight(task_, start_, vias_, goals_, departure_, arrival_);
    if (const auto* failure = std::get_if<RobotPlan>(&route)) return *failure;
    RobotTiming timing(task_, start_);
    for (FollowedLines& lines : std::get<0>(route).sections) {
      if (lines.lines.empty() && std::get<0>(route).sections.size() > 1) continue;
      if (auto failure = timing.add(std::move(lines))) return *failure;
    }
    return finish(std::move(timing), std::get<0>(route).goal_number);
  }

  std::variant<FoundLeg<RobotEnd>, RobotPlan> leg_to(std::size_t number, const Joints& from) const {
    const bool is_last = number == vias_.size();
    RobotGoals goals(task_, is_last ? goals_ : vias_.subspan(number, 1),
                     is_last ? arrival_ : EndRequest::of_via(number, stop_), from);
    return search_to_any<RobotEnd>(legs_, from, goals, is_last);
  }

  RobotPlan search() const {
    const auto resolved = task_.resolve(start_, departure_);
    if (const auto* refusal = std::get_if<RobotPlan>(&resolved)) return *refusal;
    const RobotEnd& first = std::get<RobotEnd>(resolved);
    if (!vias_.empty()) {
      RobotGoals goals(task_, goals_, arrival_, start_);
      if (auto refusal = refusal_of_all(goals, stop_)) return *refusal;
      if (auto refusal = refusal_of_vias()) return *refusal;
    }
    CourseSearch<RobotEnd, RobotLegSearch> search(
        legs_, vias_.size(),
        [this](std::size_t number, const Joints& from) { return leg_to(number, from); });
    auto found = search.course_from(first);
    if (const auto* failure = std::get_if<RobotPlan>(&found)) return *failure;
    std::get<0>(found).may_miss_corners = true;

    RobotTiming timing(task_, start_);
    const std::shared_ptr<const FollowedLines> approach = search.arrival().line;
    const std::optional<RobotPlan> failure = timing.add(
        first.line.get(), std::get<0>(found),
        [&](const Joints& rest) { return search.course_from_rest(rest); }, approach.get());
    return failure ? *failure : finish(std::move(timing), search.arrival().number);
  }

  static RobotPlan finish(RobotTiming timing, Index goal_number) {
    RobotPlan plan = std::move(timing).finish();
    plan.goal_index = static_cast<int>(goal_number);
    return plan;
  }

  const Joints& start_;
  View<Goal> vias_;
  View<Goal> goals_;
  StopTest stop_;
  RobotTask task_;
  RobotLegSearch legs_;
  EndRequest departure_;
  EndRequest arrival_;
};

}  // namespace
}  // namespace detail

RobotPlan plan_to_any(const RobotSpace& space, const JointVector& start,
                      const std::vector<Goal>& goals, const PlanOptions& options) {
  const Robot& robot = space.robot();
  const Motion& motion = options.motion;
  detail::require_robot_motion(robot, motion);
  detail::require_state_size(robot, start, "the start");
  if (goals.empty()) throw Error("a plan needs at least one goal");
  const std::vector<Goal> own_goals =
      detail::robot_goals_of(robot, goals, goals.size() == 1 ? "the goal" : "a goal");
  const std::vector<Goal> vias =
      motion.via_goals.empty()
          ? detail::robot_goals_of(robot, {motion.via_states.begin(), motion.via_states.end()},
                                   "a via state")
          : detail::robot_goals_of(robot, motion.via_goals, "a via point");
  const std::string planner = detail::resolve_robot_planner(options.planner);
  const detail::Joints first = start;
  return detail::plan_in_time(options, [&] {
    return detail::RobotPlanner(space, first, vias, own_goals, options, planner).run();
  });
}

RobotPlan plan(const RobotSpace& space, const JointVector& start, const JointVector& goal,
               const PlanOptions& options) {
  return plan_to_any(space, start, {goal}, options);
}

RobotPlan plan(const RobotSpace& space, const JointVector& start, const GripperPose& goal,
               const PlanOptions& options) {
  return plan_to_any(space, start, {goal}, options);
}

RobotPlan plan(const RobotSpace& space, const Problem& problem, PlanOptions options) {
  if (!problem.robot) throw Error("the problem has no robot, so it needs a ConfigurationSpace");
  options.motion = problem.motion;
  return problem.goals.empty() ? plan(space, problem.start_state, problem.goal_state, options)
                               : plan_to_any(space, problem.start_state, problem.goals, options);
}

}  // namespace clearway
