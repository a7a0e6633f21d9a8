// Searches one leg of a robot's plan, from a free state to any of some others, with the planner
// that the options name.
#pragma once

#include <variant>

#include "planners/goal_pool.hpp"
#include "planners/robot/joint_coordinates.hpp"
#include "planners/search/widening.hpp"

namespace clearway::detail {

inline double seconds_along(const AxisLimits<any_count>& limits, View<Joints> path) {
  TravelTime time;
  for (std::size_t i = 1; i < path.size(); ++i) time.add<any_count>(limits, path[i] - path[i - 1]);
  return time.seconds();
}

/// It is a robot's `LegSearch`. The references outlive it.
struct RobotLegSearch {
  using Failure = RobotPlan;

  const JointSpace& space;
  const PlanOptions& options;
  const std::string& planner;
  const StopTest& stop;
  AxisLimits<any_count> limits = axis_limits(space.limits());
  Joints periods = space.periods();

  std::variant<Vector<Joints>, RobotPlan> operator()(const Joints& from, View<Joints> goals,
                                                     bool is_last, Patience patience) const;
  Vector<Joints> direct(const Joints& from, const Joints& to, bool is_last) const;
  Joints alike(const Joints& state, const Joints& near, bool is_last) const {
    return is_last ? nearest_alike(state, near, periods) : state;
  }
  double seconds_along(View<Joints> path) const { return detail::seconds_along(limits, path); }
  RobotPlan no_goal_in_time() const;

  bool widens() const { return options.motion.preferred_clearance > space.whole().clearance(); }
  WidePathOf<Joints> widened(Vector<Joints> path) const;

  /// The goal, with the full turns by which the last leg ended.
  Joints goal_after(const Joints& leg_end, const CourseEnd<Joints>& arrival) const {
    return nearest_alike(arrival.pose, leg_end + (arrival.pose - arrival.free_pose), periods);
  }
};

}  // namespace clearway::detail
