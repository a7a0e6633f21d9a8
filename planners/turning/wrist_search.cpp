// The straight motion first, then trees that turn only toward the goal, and then in alternation
// the planner for translation, trees that may turn away and the complete search.
#include "planners/turning/wrist_search.hpp"

#include "cspace/planning/ball_space.hpp"
#include "planners/boxes/widening_boxes.hpp"
#include "planners/sampling/pulling.hpp"
#include "planners/search/complete_search.hpp"
#include "planners/search/free_space.hpp"
#include "planners/turning/slides.hpp"
#include "planners/turning/translation_guide.hpp"
#include "planners/turning/wrist_boxes.hpp"
#include "planners/turning/wrist_coordinates.hpp"

namespace clearway::detail {
namespace {

constexpr Index first_samples = 600;
constexpr Index first_boxes = 600;
/// The proof by a ball builds a space, so it waits until a few rounds have failed.
constexpr Index effort_of_ball_proof = 5;

Vector<Vec4> shortened(const PoseSpace<Vec4>& space, View<Vec4> path, const StopTest& stop) {
  const WristCoordinates coordinates(space);
  PathIn<WristCoordinates> points = coordinates.points_of(path);
  pull_from_trees(coordinates, points, stop);
  return coordinates.poses_at(points);
}

Vector<Vec4> search_between_angles(const PoseSpace<Vec4>& space, const Vec4& start,
                                   View<Vec4> goals, int samples, const StopTest& stop) {
  if (space.is_free(start, goals[0])) return {start, goals[0]};
  const WristCoordinates coordinates(space);
  return coordinates.poses_at(
      coordinates.trees(start, goals, angles_of(start, goals)).grow(samples, stop));
}

/// Adds full turns to a path from its corner `to` on, and joins that anew to the corner `from`, if
/// that makes it shorter.
bool try_full_turns(const PoseSpace<Vec4>& space, Vector<Vec4>& path, std::size_t from,
                    std::size_t to, double turns, const Vec4& goal, const StopTest& stop) {
  constexpr int samples = 100;
  Vector<Vec4> rest(path.begin() + static_cast<long>(to), path.end());
  for (Vec4& pose : rest) pose.angle += turns;
  rest.back().angle = nearest_alike(goal.angle, rest.back().angle);
  Vector<Vec4> other = search_between_angles(space, path[from], {rest.data(), 1}, samples, stop);
  if (other.empty()) return false;
  other.insert(other.begin(), path.begin(), path.begin() + static_cast<long>(from));
  other.insert(other.end(), rest.begin() + 1, rest.end());
  WristCoordinates(space).shorten(
      other, [&](auto shortener, auto& /*points*/) { shortener.pull_taut(stop); });
  if (space.length_of(other) >= space.length_of(path)) return false;
  path = std::move(other);
  return true;
}

/// On an endless wrist, a taut path may reach a passage the long way round, or go on turning once
/// it is past.
void shed_full_turns(const PoseSpace<Vec4>& space, Vector<Vec4>& path, const Vec4& goal,
                     const StopTest& stop) {
  for (std::size_t from = 0, to = 1; to < path.size() && !stop(); ++to) {
    const double turns = nearest_alike(path[to].angle, path[from].angle) - path[to].angle;
    if (turns != 0 && !try_full_turns(space, path, from, to, turns, goal, stop)) from = to;
    from = lesser(from, path.size() - 1);
  }
  for (std::size_t from = 1; from + 1 < path.size() && !stop(); ++from) {
    const double turns = nearest_alike(goal.angle, path.front().angle) - path.back().angle;
    if (std::fabs(turns) < full_turn / 2) return;
    try_full_turns(space, path, from, path.size() - 1, turns, goal, stop);
  }
}

/// The obstacles that seal the way of a ball inside the gripper, if any do. Boxes take long to
/// cover a wall that is thin or large, and the search for translation does not.
std::optional<Vector<Index>> barrier_to_ball(const ConfigurationSpace& space, const Vec4& start,
                                             View<Vec4> goals, std::size_t memory_limit,
                                             const StopTest& stop) {
  const std::optional<BallSpace> ball =
      unless_stopped(stop, [&] { return ball_space_of(space); }).value_or(std::nullopt);
  if (!ball) return std::nullopt;
  const PlanningSpace positions(ball->space);
  // Rounding may put a position just outside its bounds.
  const auto position_at = [&](const Vec4& pose) {
    return lower(upper(ball->position_at(pose), positions.bounds().min), positions.bounds().max);
  };
  const Vec3 from = position_at(start);
  Vector<Vec3> to(goals.size());
  std::ranges::transform(goals, to.begin(), position_at);
  const auto is_free = [&](Vec3 position) { return positions.is_free(position); };
  if (!is_free(from) || !std::ranges::all_of(to, is_free)) return std::nullopt;
  SearchResult result =
      search_completely(FreeSpace(positions, from, to), from, to, memory_limit, stop);
  if (result.outcome != SearchOutcome::no_path) return std::nullopt;
  return std::move(result.barrier);
}

SearchResultOf<Vec4> with_poses(SearchResultOf<Four> found) {
  SearchResultOf<Vec4> result{found.outcome, {}, std::move(found.barrier)};
  for (const Four& point : found.path) result.path.push_back(from_four(point));
  return result;
}

/// The trees that may turn away. With `any_turns`, each goal is also there the long way round.
RrtConnect<WristCoordinates> wide_trees(const WristCoordinates& coordinates, Interval stops,
                                        const Vec4& start, View<Vec4> goals, bool any_turns) {
  Vector<Vec4> roots(goals.begin(), goals.end());
  for (const Vec4& goal : goals) {
    if (any_turns && goal.angle != start.angle)
      roots.push_back(
          {goal.position, goal.angle + std::copysign(full_turn, start.angle - goal.angle)});
  }
  const double spare = roots.size() > goals.size() ? 0 : full_turn / 2;
  const auto [least, most] = angles_of(start, roots);
  return coordinates.trees(
      start, roots,
      {greater(lesser(least - spare, start.angle - full_turn / 4), stops.begin),
       lesser(greater(most + spare, start.angle + full_turn / 4), stops.end)});
}

/// It begins where `search_quickly` has failed. The path is not yet taut.
SearchResultOf<Vec4> search_in_rounds(const PoseSpace<Vec4>& space, const Vec4& start,
                                      View<Vec4> goals, bool any_turns,
                                      const SearchLimits& limits) {
  const WristCoordinates coordinates(space);
  auto trees = wide_trees(coordinates, space.whole().stops(), start, goals, any_turns);
  TranslationGuide<Vec4> guide(space, start, goals, limits);
  const auto four_of = [](const Vec4& pose) {
    return to_four(to_eigen(pose.position), pose.angle);
  };
  Vector<Four> ends(goals.size());
  std::ranges::transform(goals, ends.begin(), four_of);
  const WristBoxes boxed(space);
  WideningBoxes boxes(boxed, four_of(start), std::move(ends), any_turns, limits.memory_limit);
  const bool may_prove = limits.patience.is_endless();
  for (Rounds rounds(limits.patience); rounds.is_left() && !limits.stop(); ++rounds) {
    if (may_prove && rounds.of(1) == effort_of_ball_proof) {
      if (auto barrier = barrier_to_ball(space.whole().whole(), start, goals, limits.memory_limit,
                                         limits.stop))
        return {SearchOutcome::no_path, {}, std::move(*barrier)};
    }
    Vector<Vec4> path = guide.search(rounds);
    if (path.empty())
      path = coordinates.poses_at(trees.grow(
          static_cast<int>(samples_worth(rounds.of(first_samples), trees.size())), limits.stop));
    if (!path.empty()) return {SearchOutcome::found, std::move(path)};
    if (!may_prove) continue;
    SearchResultOf<Vec4> result = with_poses(boxes.refine(rounds.of(first_boxes), limits.stop));
    if (result.outcome != SearchOutcome::stopped) return result;
  }
  return {};
}

}  // namespace

Vector<Vec4> search_quickly(const PoseSpace<Vec4>& space, const Vec4& start, View<Vec4> goals,
                            int samples, const StopTest& stop) {
  if (space.is_free(start, goals[0])) return {start, goals[0]};
  const PoseSpace<Vec4> rough = space.roughly(start, goals);
  const Vector<Vec4> path = search_between_angles(rough, start, goals, samples, stop);
  return path.empty() ? path : shortened(rough, path, stop);
}

SearchResultOf<Vec4> search_completely(const PoseSpace<Vec4>& space, const Vec4& start,
                                       View<Vec4> given, bool any_turns,
                                       const SearchLimits& limits) {
  Vector<Vec4> goals(given.begin(), given.end());
  for (Vec4& goal : goals) {
    if (any_turns && angle_between(start, goal) > full_turn / 2)
      goal.angle = nearest_alike(goal.angle, start.angle);
  }
  const auto pull = [&](View<Vec4> path) { return shortened(space, path, limits.stop); };
  if (space.is_heavy() && !space.is_free(start, goals[0])) {
    const WristCoordinates coordinates(space);
    const Vector<Vec4> path =
        coordinates.poses_at(search_by_slides<Vec4>(space, coordinates, start, goals, limits));
    if (!path.empty())
      return {SearchOutcome::found, without_detour(space, pull(path), limits, pull)};
  }
  const auto samples = static_cast<int>(Rounds(limits.patience).of(first_samples));
  if (Vector<Vec4> path = search_quickly(space, start, goals, samples, limits.stop); !path.empty())
    return {SearchOutcome::found, without_detour(space, std::move(path), limits, pull)};
  if (limits.patience.is_brief()) return {};

  SearchResultOf<Vec4> result = search_in_rounds(space, start, goals, any_turns, limits);
  if (result.outcome != SearchOutcome::found) return result;
  const Vec4 goal = given[nearest_goal(given, result.path.back(), any_turns)];
  if (any_turns) result.path.back().angle = nearest_alike(goal.angle, result.path.back().angle);
  result.path = pull(result.path);
  if (any_turns) shed_full_turns(space, result.path, goal, limits.stop);
  return result;
}

}  // namespace clearway::detail
