#pragma once

#include <string>

#include "clearway/pose.hpp"

namespace clearway::detail {

/// The planner is an entry of `planner_names`.
bool can_plan(const std::string& planner, Turn::Kind kind);

/// The entry of `planner_names` that is meant, in any case. Empty means the default. Throws if none
/// is, or if it cannot plan for this kind of turning.
std::string resolve_planner(const std::string& wanted, Turn::Kind kind = Turn::Kind::none);
std::string resolve_robot_planner(const std::string& wanted);

}  // namespace clearway::detail
