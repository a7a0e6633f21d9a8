#include "planners/plan_timing.hpp"

#include "cspace/planning/planning_space.hpp"
#include "planners/plan_options.hpp"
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

std::variant<Trajectory, Plan> time_course(const ConfigurationSpace& space, const Course<3>& course,
                                           const Motion& motion, const CourseFrom<3>& course_from) {
  const PlanningSpace planning(space);
  const CurveTest<3> is_free = [&](View<Eigen::Vector3d> points, double distance) {
    check_interruption();
    return space.is_free(points) && (distance == 0 || planning.keeps_distance(points, distance));
  };
  const Eigen::Vector3d& start = course.waypoints[0];
  Timing<3> timing = time_from<3>({start, motion.start_velocity, motion.start_acceleration}, course,
                                  course_from, axis_limits(motion.limits), is_free);
  if (timing.fault != StartFault::none)
    return refused_start(space, timing.fault,
                         {start, motion.start_velocity, motion.start_acceleration}, motion.limits);
  if (timing.pieces.empty()) return Trajectory({{0, {start}, course.contact_at_start}});
  std::vector<TrajectoryPiece> pieces;
  pieces.reserve(timing.pieces.size());
  for (TimedPiece<3>& piece : timing.pieces)
    pieces.push_back({piece.duration, std::move(piece.points), piece.is_contact});
  return Trajectory(std::move(pieces));
}

}  // namespace clearway::detail
