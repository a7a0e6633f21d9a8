// Planning. Link clearway::planners.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "clearway/configuration_space.hpp"

namespace clearway {

enum class PlanStatus { solved, no_path, timeout, invalid_start, invalid_goal };

/// The enumerator's own name.
std::string_view to_string(PlanStatus status) noexcept;

struct PlanOptions {
  std::string planner{};   ///< One of `planner_names()`, in any case. Empty takes the first.
  std::uint32_t seed = 1;  ///< The same seed gives the same path, unless the time limit cuts in.
  double time_limit = 10;  ///< In seconds.
};

struct Plan {
  PlanStatus status = PlanStatus::timeout;
  std::vector<Eigen::Vector3d> waypoints{};  ///< From start to goal, joined by free segments.
  double length = 0;
  std::vector<std::string> blocking{};  ///< The names of the obstacles at fault.
  std::string message{};                ///< Why it is not solved, for people.

  bool solved() const noexcept { return status == PlanStatus::solved; }
};

std::vector<std::string> planner_names();

/// Throws for bad options only. A plan that fails says so in its status.
Plan plan(const ConfigurationSpace& space, const Eigen::Vector3d& start,
          const Eigen::Vector3d& goal, const PlanOptions& options = {});

}  // namespace clearway
