// `plan` for a whole robot: its ends, its course and its timing.
#include "clearway/problem.hpp"
#include "planners/plan_course.hpp"
#include "planners/plan_options.hpp"
#include "planners/planner_choice.hpp"
#include "planners/robot/joint_room.hpp"
#include "planners/robot_legs.hpp"
#include "planners/timing/timing.hpp"
#include "robot/planning/way_out.hpp"

namespace clearway {
namespace detail {
namespace {

using JointCourse = Course<any_count>;

/// Throws for what a robot's plan would leave out, and for a state of another size.
void require_robot_motion(const Robot& robot, const JointVector& start, const JointVector& goal,
                          const Motion& motion) {
  if (!motion.retreat.isZero(0) || !motion.approach.isZero(0))
    throw Error("a robot's plan has no retreat or approach; give states to pass under 'via'");
  if (!motion.via.empty() || !motion.via_angles.empty() || !motion.via_orientations.empty() ||
      !motion.start_velocity.isZero(0) || !motion.start_acceleration.isZero(0) ||
      motion.start_angular_velocity != 0 || motion.start_angular_acceleration != 0)
    throw Error(
        "a robot's plan takes via_states, start_joint_velocity and start_joint_acceleration, and "
        "not those of a gripper");
  if (motion.limits != Limits{})
    throw Error("a robot's plan keeps the limits of its joints, and takes no others");
  const auto require_size = [&](const JointVector& numbers, const std::string& name) {
    const std::vector<std::string>& joints = robot.joint_names();
    if (numbers.size() != std::ssize(joints))
      throw Error(name + " has " + std::to_string(numbers.size()) + " numbers, and needs " +
                  std::to_string(joints.size()) + ", for " + comma_list(joints));
  };
  require_size(start, "the start");
  require_size(goal, "the goal");
  for (const JointVector& via : motion.via_states) require_size(via, "a via state");
  for (const JointVector* rates :
       {&motion.start_joint_velocity, &motion.start_joint_acceleration}) {
    if (rates->size() > 0) require_size(*rates, "the start velocity or acceleration");
    if (!rates->allFinite()) throw Error("the start velocity and acceleration must be finite");
  }
}

std::string range_message(const Robot& robot, const JointVector& state) {
  const JointLimits& limits = robot.limits();
  for (Eigen::Index j = 0;; ++j) {
    const double least = greater(limits.min[j], -largest_angle);
    const double most = lesser(limits.max[j], largest_angle);
    if (j + 1 < state.size() && state[j] >= least && state[j] <= most) continue;
    return "joint " + in_quotes(robot.joint_names()[j]) + " runs from " + to_text(least) + " to " +
           to_text(most) + ", and is at " + to_text(state[j]);
  }
}

/// The failed plan for a state that `what` names, if that is blocked.
std::optional<RobotPlan> refusal_of(const RobotSpace& space, const JointVector& state,
                                    PlanStatus status, const std::string& what) {
  RobotContact contact = space.first_contact(state);
  if (!contact.blocked()) return std::nullopt;
  RobotPlan plan{.status = status};
  if (contact.obstacle == Contact::out_of_bounds) {
    plan.message = what + " is outside the bounds: " + range_message(space.robot(), state);
  } else {
    // A pair that touches is named before one that is only within the clearance.
    const RobotProximity nearest = space.nearest(state, space.tolerance());
    if (nearest.distance == 0) contact = {0, nearest.obstacle, nearest.link, nearest.other_link};
    const bool is_near =
        nearest.distance > 0 && space.clearance() > 0 && contact.other_link == Contact::none;
    plan.message =
        what + " is blocked: " +
        pair_text(space, contact, is_near ? "is within the clearance of" : "touches or overlaps");
  }
  add_blocking(space, contact, plan);
  return plan;
}

class RobotPlanner {
 public:
  RobotPlanner(const RobotSpace& space, const PlanOptions& options, std::string planner)
      : whole_(space),
        motion_(options.motion),
        stop_(stop_test(options, options.time_limit)),
        space_(space),
        legs_{space_, options, std::move(planner), stop_} {}

  RobotPlan run(const Joints& start, const Joints& goal) {
    const auto departure = resolve_end(start, PlanStatus::invalid_start, "the start");
    if (const auto* refusal = std::get_if<RobotPlan>(&departure)) return *refusal;
    const auto arrival = resolve_end(goal, PlanStatus::invalid_goal, "the goal");
    if (const auto* refusal = std::get_if<RobotPlan>(&arrival)) return *refusal;
    const Vector<Joints> vias(motion_.via_states.begin(), motion_.via_states.end());
    for (std::size_t i = 0; i < vias.size(); ++i) {
      check_interruption(i + 1);
      if (auto refusal = refusal_of(whole_, vias[i], PlanStatus::invalid_goal,
                                    "via point " + std::to_string(i + 1)))
        return *refusal;
    }
    if (legs_.widens()) exempt_close_pairs(space_, motion_.preferred_clearance, start);

    CourseSearch<Joints, RobotLegSearch> search(legs_, vias, goal, std::get<0>(arrival));
    auto found = search.course_from(start, std::get<0>(departure));
    if (const auto* failure = std::get_if<RobotPlan>(&found)) return *failure;
    JointCourse& course = std::get<0>(found);
    course.may_miss_corners = true;
    RobotPlan plan =
        timed(course, [&](const Joints& rest) { return search.course_from_rest(rest); });
    if (!plan.solved()) return plan;
    if (course.segment_count() == 0) course.waypoints.push_back(course.waypoints[0]);
    plan.waypoints.assign(course.waypoints.begin(), course.waypoints.end());
    plan.length = length_along(course.waypoints);
    return plan;
  }

 private:
  std::variant<CourseEnd<Joints>, RobotPlan> resolve_end(const Joints& state, PlanStatus status,
                                                         const std::string& name) const {
    std::optional<RobotPlan> refusal = refusal_of(whole_, state, status, name);
    if (!refusal) return CourseEnd<Joints>{state, false};
    if (motion_.contact == 0 || refusal->blocking_links.empty()) return *refusal;
    const auto exit =
        unless_stopped(stop_, [&] { return way_out_of_contact(space_, state, motion_.contact); });
    if (!exit)
      return RobotPlan{.message = "no way out of contact at " + name + " was found in time"};
    if (*exit) return CourseEnd<Joints>{**exit, true};
    refusal->message += ", and no straight move within the contact depth of " +
                        to_text(motion_.contact) + " m was found that frees it";
    return *refusal;
  }

  RobotPlan timed(const JointCourse& course, const CourseFrom<any_count>& course_from) const {
    const CurveTest<any_count> is_free = [&](View<Joints> points, double distance) {
      check_interruption();
      return distance == 0 ? space_.is_free(points)
                           : space_.widened(distance - whole_.clearance()).is_free(points);
    };
    const Joints& first = course.waypoints[0];
    const auto or_zero = [&](const JointVector& rates) {
      return rates.size() > 0 ? Joints(rates) : zero_like(first);
    };
    const MotionState<Joints> start{first, or_zero(motion_.start_joint_velocity),
                                    or_zero(motion_.start_joint_acceleration)};
    Timing<any_count> timing =
        time_from<any_count>(start, course, course_from, axis_limits(space_.limits()), is_free);
    if (timing.fault != StartFault::none) return refused_start(timing.fault, start);
    if (timing.pieces.empty()) timing.pieces.push_back({0, {first}, 0, course.contact_at_start});
    std::vector<RobotTrajectoryPiece> pieces;
    pieces.reserve(timing.pieces.size());
    for (const TimedPiece<any_count>& piece : timing.pieces)
      pieces.push_back(
          {piece.duration, {piece.points.begin(), piece.points.end()}, piece.is_contact});
    return {.status = PlanStatus::solved,
            .trajectory = RobotTrajectory(std::move(pieces)),
            .contact_at_start = course.contact_at_start,
            .contact_at_goal = course.contact_at_goal};
  }

  RobotPlan refused_start(StartFault fault, const MotionState<Joints>& start) const {
    RobotPlan plan{.status = status_of(fault)};
    if (fault == StartFault::no_escape) {
      const RobotStop stop =
          whole_.quickest_stop({start.position, start.velocity, start.acceleration});
      if (!stop.is_free()) add_blocking(whole_, stop.contact(), plan);
    }
    plan.message = start_fault_message(fault, plan.blocking.empty() ? "" : plan.blocking[0]);
    return plan;
  }

  const RobotSpace& whole_;
  const Motion& motion_;
  StopTest stop_;
  JointSpace space_;
  RobotLegSearch legs_;
};

}  // namespace
}  // namespace detail

RobotPlan plan(const RobotSpace& space, const JointVector& start, const JointVector& goal,
               const PlanOptions& options) {
  detail::require_robot_motion(space.robot(), start, goal, options.motion);
  const std::string planner = detail::resolve_robot_planner(options.planner);
  return detail::plan_in_time(
      options, [&] { return detail::RobotPlanner(space, options, planner).run(start, goal); });
}

RobotPlan plan(const RobotSpace& space, const Problem& problem, PlanOptions options) {
  if (!problem.robot) throw Error("the problem has no robot, so it needs a ConfigurationSpace");
  options.motion = problem.motion;
  return plan(space, problem.start_state, problem.goal_state, options);
}

}  // namespace clearway
