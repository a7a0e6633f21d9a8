// Searches one leg of a plan, from a free pose to any of some others, with the planner that the
// options name.
#pragma once

#include <variant>

#include "planners/goal_pool.hpp"
#include "planners/search/pose_space.hpp"
#include "planners/search/widening.hpp"
#include "trajectory/axis_limits.hpp"

namespace clearway::detail {

/// It has the members that goal_search.hpp lists. The references outlive it, and `planner` is
/// resolved. A pose is a Vec3, a Vec4 or a GripperPose. The last leg of an endless wrist may add
/// full turns.
template <class Pose>
struct LegSearch {
  using Failure = Plan;

  const TurningSpace& space;
  const PlanOptions& options;
  const std::string& planner;
  const StopTest& stop;
  AxisLimits<4> limits = turning_limits(options.motion.limits);

  std::variant<Vector<Pose>, Plan> operator()(const Pose& from, View<Pose> goals, bool is_last,
                                              Patience patience) const;
  Vector<Pose> direct(const Pose& from, const Pose& to, bool is_last) const;
  Pose alike(const Pose& pose, const Pose& near, bool is_last) const;
  double seconds_along(View<Pose> path) const;
  Plan no_goal_in_time() const;

  bool widens() const {
    return options.motion.preferred_clearance > space.whole().clearance() &&
           !options.motion.straight;
  }
  /// At the preferred clearance, where it can be.
  WidePathOf<Pose> widened(Vector<Pose> path) const;

  /// The goal, with the full turns by which the last leg ended.
  static Pose goal_after(const Pose& leg_end, const CourseEnd<Pose>& arrival) {
    return moved_to(leg_end, position_of(arrival.pose));
  }
};

}  // namespace clearway::detail
