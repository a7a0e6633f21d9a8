#pragma once

#include "clearway/configuration_space.hpp"
#include "path.hpp"

namespace clearway::detail {

inline constexpr const char* complete_planner_name = "Complete";

/// A taut path within `bounds` between two free positions, a proof that there is none, or why
/// neither was reached.
SearchResult search_completely(const ConfigurationSpace& space, const Aabb& bounds, Vec3 start,
                               Vec3 goal, std::size_t memory_limit, const StopTest& stop);

/// Their names, each once.
std::vector<std::string> obstacle_names(const ConfigurationSpace& space,
                                        const Vector<Index>& obstacles);

}  // namespace clearway::detail
