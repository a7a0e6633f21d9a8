#include "region_search.hpp"

#include <algorithm>

#include <set>

#include "region_router.hpp"

namespace clearway::detail {
namespace {

using Outcome = SearchResult::Outcome;

/// Whether the regions that these obstacles block part the start from the goal.
bool is_barrier(const RegionMap& map, Index start, Index goal, const std::set<Index>& obstacles) {
  Vector<bool> seen(map.regions().size());
  Vector<Index> pending{start};
  while (!pending.empty()) {
    const Index region = pending.back();
    pending.pop_back();
    if (region == goal) return false;
    for (const Index portal : map.regions().portals_of(region)) {
      const Index next = map.regions().portal(portal).other(region);
      if (next == no_index || seen[next]) continue;
      seen[next] = true;
      if (next == goal || !obstacles.contains(map.blocker(next))) pending.push_back(next);
    }
  }
  return true;
}

/// For a map in which open regions do not join start and goal.
SearchResult explain(const RegionMap& map, Index start, Index goal, const StopTest& stop) {
  std::set<Index> barrier;
  for (Index region = 0; region < map.regions().size(); ++region) {
    if (map.blocker(region) < RegionMap::too_small) barrier.insert(map.blocker(region));
  }
  if (!is_barrier(map, start, goal, barrier)) return {Outcome::too_narrow};
  for (const Index obstacle : Vector<Index>(barrier.begin(), barrier.end())) {
    if (stop()) break;
    barrier.erase(obstacle);
    if (!is_barrier(map, start, goal, barrier)) barrier.insert(obstacle);
  }
  return {Outcome::no_path, {}, {barrier.begin(), barrier.end()}};
}

class RegionSearch {
 public:
  RegionSearch(const FreeSpace& space, Vec3 start, Vec3 goal)
      : space_(space), map_(space), start_(map_.place(0, start)), goal_(map_.place(0, goal)) {}

  SearchResult run(std::size_t memory_limit, const StopTest& stop) {
    // An array that grows holds its old and its new memory at once.
    const auto is_full = [&] { return 2 * (map_.bytes() + router_.bytes()) > memory_limit; };
    while (!stop()) {
      if (is_full()) return {Outcome::out_of_memory};
      start_ = map_.relocate(start_);
      goal_ = map_.relocate(goal_);
      const Route route = router_.route(start_, goal_, no_index);
      if (route.empty()) return explain(map_, start_.region, goal_.region, stop);
      const Refinement refinement = refine_along(route);
      if (refinement.failures.empty()) return {Outcome::found, path_of(route)};
      if (!refinement.changed) return {Outcome::too_narrow};
      mend_locally(route, refinement.failures, [&] { return is_full() || stop(); });
    }
    return {Outcome::stopped};
  }

 private:
  struct Refinement {
    Vector<Range> failures;  ///< Runs of legs.
    bool changed = false;
  };

  Path path_of(const Route& route) const {
    Path path{start_.position};
    for (const Leg& leg : route) path.push_back(leg.to);
    return path;
  }

  Refinement refine_along(const Route& route) {
    Refinement result;
    for (Index i = 0; i < route.size(); ++i) {
      if (space_.is_free(route[i].place.position, route[i].to)) continue;
      if (result.failures.empty() || result.failures.back().end() != i)
        result.failures.push_back({i, 0});
      ++result.failures.back().count;
    }
    for (const Range& run : result.failures)
      result.changed = refine_deepest(slice<Leg>(route, run)) || result.changed;
    return result;
  }

  /// Legs that only graze an obstacle wait: refining them would chart its surface, and seal
  /// nothing.
  bool refine_deepest(View<Leg> legs) {
    Vector<std::pair<Index, RegionMap::Obstruction>> found;
    double deepest = 0;
    for (const Leg& leg : legs) {
      if (const auto obstruction = map_.obstruction_of(leg.place.position, leg.to)) {
        found.emplace_back(leg.place.region, *obstruction);
        deepest = greater(deepest, obstruction->depth);
      }
    }
    for (const auto& [region, obstruction] : found) {
      if (obstruction.depth >= 0.8 * deepest) map_.refine(region, obstruction);
    }
    return !found.empty();
  }

  /// The next gap in a barrier is mostly beside the last one, and a search between the legs on
  /// either side finds it for a fraction of what one from end to end costs.
  void mend_locally(const Route& route, const Vector<Range>& failures, const StopTest& stop) {
    constexpr Index local_expansions = 200;
    const Index allowance = 2 * router_.expansions();
    if (allowance < 2 * local_expansions) return;
    for (const Range& run : failures) {
      Place near = route[run.first - (run.first > 0 ? 1 : 0)].place;
      Place far = route[lesser(run.end(), size_of(route) - 1)].place;
      near.position = route[run.first].place.position;
      far.position = route[run.end() - 1].to;
      for (Index spent = 0; spent < allowance && !stop(); spent += router_.expansions() + 1) {
        near = map_.relocate(near);
        far = map_.relocate(far);
        if (!refine_along(router_.route(near, far, local_expansions)).changed) break;
      }
    }
  }

  const FreeSpace& space_;
  RegionMap map_;
  RegionRouter router_{map_};
  Place start_;
  Place goal_;
};

}  // namespace

SearchResult search_regions(const FreeSpace& space, Vec3 start, Vec3 goal, std::size_t memory_limit,
                            const StopTest& stop) {
  return RegionSearch(space, start, goal).run(memory_limit, stop);
}

}  // namespace clearway::detail
