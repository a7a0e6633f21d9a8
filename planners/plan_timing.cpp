#include "planners/plan_timing.hpp"

#include "cspace/planning/planning_space.hpp"
#include "planners/plan_options.hpp"
#include "planners/timing/straight_course.hpp"
#include "planners/timing/timing.hpp"

namespace clearway::detail {

Plan refused_start(const ConfigurationSpace& space, StartFault fault, const TrajectoryState& start,
                   const Limits& limits) {
  Plan plan{.status = status_of(fault)};
  if (fault == StartFault::no_escape) {
    const Stop stop = space.quickest_stop(start, limits);
    if (!stop.is_free()) plan.blocking.emplace_back(space.obstacle_name(stop.contact()));
  }
  plan.message = start_fault_message(fault, plan.blocking.empty() ? "" : plan.blocking[0]);
  return plan;
}

std::variant<Trajectory, Plan> time_course(const TurningSpace& space, const Course<3>& course,
                                           const Motion& motion, const CourseFrom<3>& course_from) {
  const ConfigurationSpace& whole = space.whole();
  const PlanningSpace planning(whole);
  const CurveTest<3> is_free = [&](View<Eigen::Vector3d> points, double distance) {
    check_interruption();
    return whole.is_free(points) && (distance == 0 || planning.keeps_distance(points, distance));
  };
  const Eigen::Vector3d& start = course.waypoints[0];
  const auto timing_of = [&](const Course<3>& own) {
    return time_from<3>({start, motion.start_velocity, motion.start_acceleration}, own, course_from,
                        axis_limits(motion.limits), is_free);
  };
  Timing<3> timing =
      motion.straight
          ? timing_of(straight_course<3>(course, VecN<3>::Ones(), whole.tolerance(), is_free))
          : timing_of(course);
  if (timing.fault != StartFault::none)
    return refused_start(whole, timing.fault,
                         {start, motion.start_velocity, motion.start_acceleration}, motion.limits);
  if (timing.pieces.empty()) return Trajectory({{0, {start}, course.contact_at_start}});
  std::vector<TrajectoryPiece> pieces;
  pieces.reserve(timing.pieces.size());
  for (TimedPiece<3>& piece : timing.pieces)
    pieces.push_back({piece.duration, std::move(piece.points), piece.is_contact});
  return Trajectory(std::move(pieces));
}

}  // namespace clearway::detail
