#pragma once

#include "clearway/configuration_space.hpp"
#include "planners/search/path.hpp"

namespace clearway::detail {

inline constexpr const char* complete_planner_name = "Complete";

class FreeSpace;

/// A taut path from the wave alone, or an empty one.
Path search_briefly(const FreeSpace& free_space, Vec3 start, View<Vec3> goals,
                    const StopTest& stop);

/// A taut path from the searches on lattices, which miss narrow passages. Empty if they find none.
Path search_quickly(const FreeSpace& free_space, Vec3 start, View<Vec3> goals,
                    std::size_t memory_limit, const StopTest& stop);

/// A taut path from the search over regions, or its proof that there is none.
SearchResult search_thoroughly(const FreeSpace& free_space, const SearchEnds& ends,
                               std::size_t memory_limit, const StopTest& stop);

/// First quickly, then thoroughly: a taut path from a free position to any of some others, a proof
/// that there is none, or why neither was reached.
SearchResult search_completely(const FreeSpace& free_space, Vec3 start, View<Vec3> goals,
                               std::size_t memory_limit, const StopTest& stop);

/// Their names, each once.
std::vector<std::string> obstacle_names(const ConfigurationSpace& space,
                                        const Vector<Index>& obstacles);

}  // namespace clearway::detail
