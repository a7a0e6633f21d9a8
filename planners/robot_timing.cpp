#include "planners/robot_timing.hpp"

#include "planners/plan_options.hpp"
#include "planners/robot/joint_coordinates.hpp"
#include "planners/sampling/coordinates.hpp"
#include "planners/timing/timing.hpp"
#include "robot/planning/contact_names.hpp"

namespace clearway::detail {
namespace {

RobotPlan refused_robot_start(const RobotSpace& space, StartFault fault,
                              const MotionState<Joints>& start) {
  RobotPlan plan{.status = status_of(fault)};
  if (fault == StartFault::no_escape) {
    const RobotStop stop =
        space.quickest_stop({start.position, start.velocity, start.acceleration});
    if (!stop.is_free()) add_blocking(space, stop.contact(), plan);
  }
  plan.message = start_fault_message(fault, plan.blocking.empty() ? "" : plan.blocking[0]);
  return plan;
}

}  // namespace

RobotTiming::RobotTiming(const RobotTask& task, const Joints& start)
    : task_(task), state_(at_rest<any_count>(start)) {
  const Motion& motion = task.options().motion;
  if (motion.start_joint_velocity.size() > 0) state_.velocity = motion.start_joint_velocity;
  if (motion.start_joint_acceleration.size() > 0)
    state_.acceleration = motion.start_joint_acceleration;
  plan_.waypoints.emplace_back(start);
}

std::optional<RobotPlan> RobotTiming::add(const Course<any_count>& course,
                                          const CourseFrom<any_count>& course_from) {
  const JointSpace& space = task_.space();
  const CurveTest<any_count> is_free = [&](View<Joints> points, double distance) {
    check_interruption();
    return distance == 0 ? space.is_free(points)
                         : space.widened(distance - space.whole().clearance()).is_free(points);
  };
  const Timing<any_count> timing =
      time_from<any_count>(state_, course, course_from, axis_limits(space.limits()), is_free);
  if (timing.fault != StartFault::none)
    return refused_robot_start(space.whole(), timing.fault, state_);
  pieces_.reserve(pieces_.size() + timing.pieces.size());
  for (const TimedPiece<any_count>& piece : timing.pieces)
    pieces_.push_back(
        {piece.duration, {piece.points.begin(), piece.points.end()}, piece.is_contact});
  if (!timing.pieces.empty()) state_ = at_rest<any_count>(timing.pieces.back().points.back());
  plan_.contact_at_start = plan_.contact_at_start || course.contact_at_start;
  plan_.contact_at_goal = plan_.contact_at_goal || course.contact_at_goal;
  plan_.waypoints.insert(plan_.waypoints.end(), course.waypoints.begin() + 1,
                         course.waypoints.end());
  return std::nullopt;
}

std::optional<RobotPlan> RobotTiming::add(FollowedLines lines) {
  const Joints periods = task_.space().periods();
  const Joints turns = nearest_alike(lines.states[0], state_.position, periods) - lines.states[0];
  for (Joints& state : lines.states) state += turns;
  const std::size_t first_piece = pieces_.size();
  if (auto failure = add(task_.follower().course_along(lines), {})) return failure;
  if (!lines.touches) return std::nullopt;
  for (RobotTrajectoryPiece& piece : std::span(pieces_).subspan(first_piece)) piece.contact = true;
  const bool leaves_start = first_piece == 0 && task_.space().whole().is_free(lines.states.back());
  (leaves_start ? plan_.contact_at_start : plan_.contact_at_goal) = true;
  return std::nullopt;
}

RobotPlan RobotTiming::finish() && {
  if (plan_.waypoints.size() == 1) plan_.waypoints.push_back(plan_.waypoints[0]);
  if (pieces_.empty()) pieces_.push_back({0, {plan_.waypoints[0]}, plan_.contact_at_start});
  plan_.length = length_along(plan_.waypoints);
  plan_.trajectory = RobotTrajectory(std::move(pieces_));
  return std::move(plan_);
}

}  // namespace clearway::detail
