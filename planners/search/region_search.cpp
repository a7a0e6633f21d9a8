#include "planners/search/region_search.hpp"

#include <algorithm>
#include <set>

#include "planners/search/grid_barrier.hpp"
#include "planners/search/region_router.hpp"

namespace clearway::detail {
namespace {

using Outcome = SearchOutcome;

/// A flood looks for a barrier of blocked voxels once the search has this many regions.
struct FloodStage {
  Index regions;
  double voxels;  ///< 0 for the space's own.
};
/// A proof by regions names the fewest obstacles, so the grid is only flooded once that grows long.
constexpr std::array<FloodStage, 1> light_floods{{{1000, 0}}};
/// Among heavy geometry regions are slow, and blocked voxels have gaps that finer ones close. Those
/// cost more, and so wait until the search has grown long.
constexpr std::array<FloodStage, 3> heavy_floods{{{30, 0}, {300, 0x1p25}, {6000, 0x1p27}}};

/// Whether the regions that these obstacles block part every start from every goal.
bool is_barrier(const RegionMap& map, const RouteEnds& ends, const std::set<Index>& obstacles) {
  Vector<bool> seen(map.regions().size());
  // A goal is known to be free, whatever its region is taken for.
  Vector<bool> holds_goal(map.regions().size());
  for (const Place& goal : ends.goals) holds_goal[goal.region] = true;
  Vector<Index> pending;
  for (const Place& start : ends.starts) pending.push_back(start.region);
  while (!pending.empty()) {
    const Index region = pending.back();
    pending.pop_back();
    const auto meets = [&](const GoalBall& ball) {
      return map.nearest_in(region, ball).has_value();
    };
    if (holds_goal[region] || std::ranges::any_of(ends.balls, meets)) return false;
    for (const Index portal : map.regions().portals_of(region)) {
      const Index next = map.regions().portal(portal).other(region);
      if (next == no_index || seen[next]) continue;
      seen[next] = true;
      if (holds_goal[next] || !obstacles.contains(map.blocker(next))) pending.push_back(next);
    }
  }
  return true;
}

/// For a map in which open regions join no start to a goal.
SearchResult explain(const RegionMap& map, const RouteEnds& ends, const StopTest& stop) {
  std::set<Index> barrier;
  for (Index region = 0; region < map.regions().size(); ++region) {
    if (map.blocker(region) < RegionMap::too_small) barrier.insert(map.blocker(region));
  }
  if (!is_barrier(map, ends, barrier)) return {Outcome::too_narrow};
  for (const Index obstacle : Vector<Index>(barrier.begin(), barrier.end())) {
    if (stop()) break;
    barrier.erase(obstacle);
    if (!is_barrier(map, ends, barrier)) barrier.insert(obstacle);
  }
  return {Outcome::no_path, {}, {barrier.begin(), barrier.end()}};
}

class RegionSearch {
 public:
  RegionSearch(const FreeSpace& space, const SearchEnds& ends)
      : space_(space), given_ends_(ends), map_(space), ends_{.balls = ends.balls} {
    for (const Vec3& start : ends.starts) ends_.starts.push_back(map_.place(0, start));
    for (const Vec3& goal : ends.goals) ends_.goals.push_back(map_.place(0, goal));
  }

  SearchResult run(std::size_t memory_limit, const StopTest& stop) {
    // An array that grows holds its old and its new memory at once.
    const auto is_full = [&] { return 2 * (map_.bytes() + router_.bytes()) > memory_limit; };
    View<FloodStage> floods =
        space_.whole().is_heavy() ? View<FloodStage>(heavy_floods) : light_floods;
    while (!stop()) {
      if (!floods.empty() && map_.regions().size() > floods[0].regions) {
        const auto flooding = [&] { return flood(floods[0].voxels, memory_limit / 2); };
        if (const auto shore = unless_stopped(stop, flooding).value_or(std::nullopt))
          return {Outcome::no_path, {}, space_.whole().obstacles_at(*shore)};
        floods = floods.subspan(1);
      }
      if (is_full()) return {Outcome::out_of_memory};
      relocate(ends_);
      const Route route = router_.route(ends_, no_index);
      if (route.empty()) return explain(map_, ends_, stop);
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

  std::optional<Vector<Vec3>> flood(double voxels, std::size_t memory_limit) const {
    const std::optional<OpenVoxels> open =
        voxels == 0 ? open_voxels(space_.whole().grid())
                    : finer_open_voxels(space_.whole(), voxels, memory_limit);
    return open ? find_grid_barrier(*open, given_ends_) : std::nullopt;
  }

  void relocate(RouteEnds& ends) const {
    for (Place& start : ends.starts) start = map_.relocate(start);
    for (Place& goal : ends.goals) goal = map_.relocate(goal);
  }

  static Path path_of(const Route& route) {
    Path path{route.front().place.position};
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
    constexpr double deep_share = 0.8;
    Vector<std::pair<Index, Obstruction>> found;
    double deepest = 0;
    for (const Leg& leg : legs) {
      if (const auto obstruction = map_.obstruction_of(leg.place.position, leg.to)) {
        found.emplace_back(leg.place.region, *obstruction);
        deepest = greater(deepest, obstruction->depth);
      }
    }
    for (const auto& [region, obstruction] : found) {
      if (obstruction.depth >= deep_share * deepest) map_.refine(region, obstruction);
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
      RouteEnds local{{near}, {far}};
      for (Index spent = 0; spent < allowance && !stop(); spent += router_.expansions() + 1) {
        relocate(local);
        if (!refine_along(router_.route(local, local_expansions)).changed) break;
      }
    }
  }

  const FreeSpace& space_;
  const SearchEnds& given_ends_;
  RegionMap map_;
  RegionRouter router_{map_};
  RouteEnds ends_;
};

}  // namespace

SearchResult search_regions(const FreeSpace& space, const SearchEnds& ends,
                            std::size_t memory_limit, const StopTest& stop) {
  return RegionSearch(space, ends).run(memory_limit, stop);
}

}  // namespace clearway::detail
