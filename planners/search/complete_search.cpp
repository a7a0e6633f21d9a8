#include "planners/search/complete_search.hpp"

#include <algorithm>

#include "planners/search/lattice_search.hpp"
#include "planners/search/region_search.hpp"
#include "planners/search/taut.hpp"
#include "planners/search/wave_search.hpp"

namespace clearway::detail {
namespace {

/// A path that grazes a depth image costs thousands of tests of single pixels, and gains only the
/// camera's noise. So among images it is first sought on the grid alone.
WaveRoute taut_route(const FreeSpace& space, Vec3 start, View<Vec3> goals, const StopTest& stop) {
  if (space.whole().has_images() && !space.has_margin()) {
    Vector<Vec3> ends{start};
    append(ends, goals);
    const FreeSpace coarse = space.by_voxels(ends);
    WaveRoute route = search_by_wave(coarse, start, goals, stop);
    pull_taut(coarse, route.path, stop);
    const auto is_blocked = [&](const Vec3& from, const Vec3& to) {
      return !space.is_free(from, to);
    };
    if (!route.path.empty() &&
        std::ranges::adjacent_find(route.path, is_blocked) == route.path.end()) {
      thin_out(space, route.path);
      return route;
    }
  }
  WaveRoute route = search_by_wave(space, start, goals, stop);
  if (!route.path.empty()) pull_taut(space, route.path, stop);
  return route;
}

}  // namespace

Path search_briefly(const FreeSpace& free_space, Vec3 start, View<Vec3> goals,
                    const StopTest& stop) {
  return taut_route(free_space.conservative(start, goals), start, goals, stop).path;
}

Path search_quickly(const FreeSpace& free_space, Vec3 start, View<Vec3> goals,
                    std::size_t memory_limit, const StopTest& stop) {
  if (free_space.is_free(start, goals[0])) return {start, goals[0]};

  const FreeSpace quick = free_space.conservative(start, goals);
  auto [best, may_be_detour] = taut_route(quick, start, goals, stop);
  const Vec3 goal = best.empty() ? goals[0] : best.back();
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

SearchResult search_completely(const FreeSpace& free_space, Vec3 start, View<Vec3> goals,
                               std::size_t memory_limit, const StopTest& stop) {
  Path path = search_quickly(free_space, start, goals, memory_limit, stop);
  if (!path.empty()) return {SearchOutcome::found, std::move(path)};
  return search_thoroughly(free_space, {{start}, {goals.begin(), goals.end()}}, memory_limit, stop);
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
