// OMPL's planners by name.
#pragma once

#include <ompl/base/Planner.h>

#include <span>
#include <string_view>

#include "clearway/ompl.hpp"

namespace clearway::detail {

struct OmplPlanner {
  std::string_view name;
  /// The space is null for a robot, and only a planner that does not turn needs it.
  ompl::base::PlannerPtr (*make)(const ConfigurationSpace*, const ompl::base::SpaceInformationPtr&);
  /// Whether it would go on improving its path for as long as it is allowed to.
  bool optimizes;
  /// Whether it grows one tree, which can wall itself in and then does better to begin again.
  bool restarts = false;
  bool turns = true;  ///< Whether it takes state spaces with rotations, or of joints.
};

std::span<const OmplPlanner> ompl_planners();

}  // namespace clearway::detail
