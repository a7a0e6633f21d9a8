// Searches one leg of a robot's plan, between two free states, with the planner that the options
// name.
#pragma once

#include <variant>

#include "clearway/plan.hpp"
#include "planners/robot/joint_coordinates.hpp"
#include "planners/search/widening.hpp"

namespace clearway::detail {

/// Reads like "link 'hand' and obstacle 'shelf'", with `verb` in place of the "and".
std::string pair_text(const RobotSpace& space, const RobotContact& contact,
                      const std::string& verb);

/// Adds a pair's names to those that block a plan.
void add_blocking(const RobotSpace& space, const RobotContact& contact, RobotPlan& plan);

/// It is a robot's `LegSearch`. The references outlive it.
struct RobotLegSearch {
  using Failure = RobotPlan;

  const JointSpace& space;
  const PlanOptions& options;
  std::string planner;
  const StopTest& stop;

  bool widens() const { return options.motion.preferred_clearance > space.whole().clearance(); }
  /// The goal, with the full turns by which the last leg ended.
  Joints goal_after(const Joints& leg_end, const Joints& goal) const {
    return nearest_alike(goal, leg_end, space.periods());
  }

  std::variant<WidePathOf<Joints>, RobotPlan> operator()(const Joints& from, const Joints& to,
                                                         bool is_last) const;
};

}  // namespace clearway::detail
