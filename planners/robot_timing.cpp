#include "planners/robot_timing.hpp"

#include "planners/plan_options.hpp"
#include "planners/robot/joint_coordinates.hpp"
#include "planners/sampling/coordinates.hpp"
#include "planners/timing/line_blending.hpp"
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
    : task_(task),
      limits_(axis_limits(task.space().limits())),
      is_free_([&space = task.space()](View<Joints> points, double distance) {
        check_interruption();
        return distance == 0 ? space.is_free(points)
                             : space.widened(distance - space.whole().clearance()).is_free(points);
      }),
      state_(at_rest<any_count>(start)) {
  const Motion& motion = task.options().motion;
  if (motion.start_joint_velocity.size() > 0) state_.velocity = motion.start_joint_velocity;
  if (motion.start_joint_acceleration.size() > 0)
    state_.acceleration = motion.start_joint_acceleration;
  plan_.waypoints.emplace_back(start);
}

std::optional<RobotPlan> RobotTiming::add_course(const Course<any_count>& course,
                                                 const CourseFrom<any_count>& course_from) {
  Timing<any_count> timing = time_from<any_count>(state_, course, course_from, limits_, is_free_);
  if (timing.fault != StartFault::none)
    return refused_robot_start(task_.space().whole(), timing.fault, state_);
  if (!timing.pieces.empty()) state_ = at_rest<any_count>(timing.pieces.back().points.back());
  sections_.emplace_back(std::move(timing.pieces), false);
  plan_.contact_at_start = plan_.contact_at_start || course.contact_at_start;
  plan_.contact_at_goal = plan_.contact_at_goal || course.contact_at_goal;
  plan_.waypoints.insert(plan_.waypoints.end(), course.waypoints.begin() + 1,
                         course.waypoints.end());
  return std::nullopt;
}

FollowedLines RobotTiming::turned_to_here(FollowedLines lines) const {
  const Joints turns =
      nearest_alike(lines.states[0], state_.position, task_.space().periods()) - lines.states[0];
  for (Joints& state : lines.states) state += turns;
  return lines;
}

std::optional<RobotPlan> RobotTiming::add(FollowedLines lines) {
  lines = turned_to_here(std::move(lines));
  if (auto failure = add_course(task_.follower().course_along(lines), {})) return failure;
  if (!lines.touches) return std::nullopt;
  sections_.back().second = true;
  const bool leaves_start =
      sections_.size() == 1 && task_.space().whole().is_free(lines.states.back());
  (leaves_start ? plan_.contact_at_start : plan_.contact_at_goal) = true;
  return std::nullopt;
}

std::optional<RobotPlan> RobotTiming::add(const FollowedLines* retreat,
                                          const Course<any_count>& course,
                                          const CourseFrom<any_count>& course_from,
                                          const FollowedLines* approach) {
  const bool begins_moving = is_moving();
  if (auto failure = retreat != nullptr ? add(*retreat) : std::nullopt) return failure;
  // The pieces of a moving start may follow another course, whose via points have other numbers.
  const bool knows_vias = !is_moving() || course.vias.empty();
  if (auto failure = add_course(course, course_from)) return failure;
  if (retreat != nullptr && !begins_moving) {
    const Course<any_count> line = task_.follower().course_along(retreat->reversed());
    Pieces back = reversed(std::move(sections_[0].first), line.segment_count());
    blend_with_line(line, back, course, sections_[1].first, limits_, is_free_);
    sections_[0].first = reversed(std::move(back), line.segment_count());
  }
  if (approach == nullptr) return std::nullopt;

  const FollowedLines lines = turned_to_here(approach->reversed());
  if (auto failure = add(lines)) return failure;
  if (!knows_vias || course.segment_count() == 0) return std::nullopt;
  Pieces& before = sections_[sections_.size() - 2].first;
  Pieces back = reversed(std::move(before), course.segment_count());
  blend_with_line(task_.follower().course_along(lines), sections_.back().first, reversed(course),
                  back, limits_, is_free_);
  before = reversed(std::move(back), course.segment_count());
  return std::nullopt;
}

RobotPlan RobotTiming::finish() && {
  std::vector<RobotTrajectoryPiece> pieces;
  for (const auto& [timed, is_in_contact] : sections_) {
    pieces.reserve(pieces.size() + timed.size());
    for (const TimedPiece<any_count>& piece : timed)
      pieces.push_back({piece.duration,
                        {piece.points.begin(), piece.points.end()},
                        piece.is_contact || is_in_contact});
  }
  if (plan_.waypoints.size() == 1) plan_.waypoints.push_back(plan_.waypoints[0]);
  if (pieces.empty()) pieces.push_back({0, {plan_.waypoints[0]}, plan_.contact_at_start});
  plan_.length = length_along(plan_.waypoints);
  plan_.trajectory = RobotTrajectory(std::move(pieces));
  return std::move(plan_);
}

}  // namespace clearway::detail
