#include "planners/search/complete_search.hpp"

#include <algorithm>

#include "planners/search/lattice_search.hpp"
#include "planners/search/region_search.hpp"
#include "planners/search/taut.hpp"
#include "planners/search/wave_search.hpp"

namespace clearway::detail {

Path search_quickly(const FreeSpace& free_space, Vec3 start, Vec3 goal, std::size_t memory_limit,
                    const StopTest& stop) {
  if (free_space.is_free(start, goal)) return {start, goal};

  const FreeSpace quick = free_space.conservative(start, goal);
  auto [best, may_be_detour] = search_by_wave(quick, start, goal, stop);
  if (!best.empty()) pull_taut(quick, best, stop);
  // Fewer boxes are quicker still, but often miss the short way and take a long one.
  for (const double box_count : {5000.0, 30000.0}) {
    if (!may_be_detour || box_count * lattice_bytes_per_box > static_cast<double>(memory_limit))
      break;
    Path path = search_lattice(quick, start, goal, box_count, stop);
    if (path.empty()) continue;
    pull_taut(quick, path, stop);
    if (best.empty() || length_of(path) < length_of(best)) best = path;
    break;
  }
  return best;
}

SearchResult search_thoroughly(const FreeSpace& free_space, const SearchEnds& ends,
                               std::size_t memory_limit, const StopTest& stop) {
  SearchResult result = search_regions(free_space, ends, memory_limit, stop);
  pull_taut(free_space, result.path, stop);
  return result;
}

SearchResult search_completely(const FreeSpace& free_space, Vec3 start, Vec3 goal,
                               std::size_t memory_limit, const StopTest& stop) {
  Path path = search_quickly(free_space, start, goal, memory_limit, stop);
  if (!path.empty()) return {SearchOutcome::found, std::move(path)};
  return search_thoroughly(free_space, {{start}, {goal}}, memory_limit, stop);
}

std::vector<std::string> obstacle_names(const ConfigurationSpace& space,
                                        const Vector<Index>& obstacles) {
  std::vector<std::string> names;
  for (const Index obstacle : obstacles) {
    const std::string name(space.obstacle_name(static_cast<std::int32_t>(obstacle)));
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return names;
}

}  // namespace clearway::detail
