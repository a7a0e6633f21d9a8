#pragma once

#include <string>

namespace clearway::detail {

/// The entry of `planner_names` that is meant, in any case. Empty means the first. Throws if none
/// is.
std::string resolve_planner(const std::string& wanted);

}  // namespace clearway::detail
