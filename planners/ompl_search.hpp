#pragma once

#include <string_view>
#include <vector>

#include "clearway/configuration_space.hpp"
#include "path.hpp"

namespace clearway::detail {

std::vector<std::string> ompl_planner_names();

/// Runs the named planner between two free positions, then OMPL's simplifier. Empty unless it
/// reaches the goal exactly by the deadline.
Path search_with_ompl(const ConfigurationSpace& space, const Eigen::Vector3d& start,
                      const Eigen::Vector3d& goal, std::string_view planner, std::uint32_t seed,
                      Clock::time_point deadline);

}  // namespace clearway::detail
