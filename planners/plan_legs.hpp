// Searches one leg of a plan, between two free poses, with the planner that the options name.
#pragma once

#include <variant>

#include "clearway/plan.hpp"
#include "planners/search/pose_space.hpp"
#include "planners/search/widening.hpp"

namespace clearway::detail {

/// The references outlive it. `planner` is resolved. Each search gives the leg, at the preferred
/// clearance where it can, or the failed plan. The last leg of an endless wrist may add full turns.
struct LegSearch {
  using Failure = Plan;

  const ConfigurationSpace& space;
  const PlanOptions& options;
  std::string planner;
  const StopTest& stop;

  bool widens() const { return options.motion.preferred_clearance > space.clearance(); }
  /// The goal, with the full turns by which the last leg ended.
  template <class Pose>
  static Pose goal_after(const Pose& leg_end, const Pose& goal) {
    return moved_to(leg_end, position_of(goal));
  }

  std::variant<WidePathOf<Vec3>, Plan> operator()(Vec3 from, Vec3 to, bool is_last) const;
  std::variant<WidePathOf<Vec4>, Plan> operator()(const Vec4& from, const Vec4& to,
                                                  bool is_last) const;
  std::variant<WidePathOf<GripperPose>, Plan> operator()(const GripperPose& from,
                                                         const GripperPose& to, bool is_last) const;
};

}  // namespace clearway::detail
