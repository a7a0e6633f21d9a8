// The straight motion first, then trees that turn only toward the goal, and then in alternation
// trees that may turn away and the complete search.
#include "planners/turning/wrist_search.hpp"

#include "cspace/planning/ball_space.hpp"
#include "planners/boxes/widening_boxes.hpp"
#include "planners/sampling/lazy_roadmap.hpp"
#include "planners/search/complete_search.hpp"
#include "planners/search/free_space.hpp"
#include "planners/turning/wrist_boxes.hpp"
#include "planners/turning/wrist_coordinates.hpp"

namespace clearway::detail {
namespace {

constexpr Index first_samples = 600;
constexpr Index first_boxes = 600;
/// The proof by a ball builds a space, so it waits until a few rounds have failed.
constexpr Index effort_of_ball_proof = 5;

/// The first path of the trees may go the long way round an obstacle.
Vector<Vec4> shortened(const PoseSpace<Vec4>& space, Vector<Vec4> path, const StopTest& stop) {
  // A path within this of the straight one has little to gain.
  constexpr double worth_a_look = 1.25;
  const WristCoordinates coordinates(space);
  coordinates.shorten(path, [&](auto shortener, auto& points) {
    shortener.straighten();
    if (length_along(points) > worth_a_look * (points.back() - points.front()).norm() && !stop())
      search_shorter_path(coordinates, points);
    shortener.pull_taut(stop);
  });
  return path;
}

Vector<Vec4> search_between_angles(const PoseSpace<Vec4>& space, const Vec4& start,
                                   const Vec4& goal, int samples, const StopTest& stop) {
  if (space.is_free(start, goal)) return {start, goal};
  const WristCoordinates coordinates(space);
  return coordinates.poses_at(
      coordinates.trees(start, {&goal, 1}, {start.angle, goal.angle}).grow(samples, stop));
}

/// Adds full turns to a path from its corner `to` on, and joins that anew to the corner `from`, if
/// that makes it shorter.
bool try_full_turns(const PoseSpace<Vec4>& space, Vector<Vec4>& path, std::size_t from,
                    std::size_t to, double turns, const Vec4& goal, const StopTest& stop) {
  constexpr int samples = 100;
  Vector<Vec4> rest(path.begin() + static_cast<long>(to), path.end());
  for (Vec4& pose : rest) pose.angle += turns;
  rest.back().angle = nearest_alike(goal.angle, rest.back().angle);
  Vector<Vec4> other = search_between_angles(space, path[from], rest.front(), samples, stop);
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
                                             const Vec4& goal, std::size_t memory_limit,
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
  const Vec3 to = position_at(goal);
  if (!positions.is_free(from) || !positions.is_free(to)) return std::nullopt;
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

}  // namespace

Vector<Vec4> search_quickly(const PoseSpace<Vec4>& space, const Vec4& start, const Vec4& goal,
                            int samples, const StopTest& stop) {
  if (space.is_free(start, goal)) return {start, goal};
  const PoseSpace<Vec4> rough = space.roughly(start, goal);
  Vector<Vec4> path = search_between_angles(rough, start, goal, samples, stop);
  return path.empty() ? path : shortened(rough, std::move(path), stop);
}

SearchResultOf<Vec4> search_completely(const PoseSpace<Vec4>& space, const Vec4& start, Vec4 goal,
                                       bool any_turns, std::size_t memory_limit,
                                       const StopTest& stop) {
  const double given_angle = goal.angle;
  if (any_turns && angle_between(start, goal) > full_turn / 2)
    goal.angle = nearest_alike(given_angle, start.angle);
  if (Vector<Vec4> path = search_quickly(space, start, goal, first_samples, stop); !path.empty())
    return {SearchOutcome::found, std::move(path)};

  Vector<Vec4> goals{goal};
  if (any_turns && goal.angle != start.angle)
    goals.push_back(
        {goal.position,
         nearest_alike(given_angle,
                       goal.angle + std::copysign(full_turn, start.angle - goal.angle))});
  const Turn& turn = space.whole().whole().turn();
  const double spare = goals.size() > 1 ? 0 : full_turn / 2;
  const auto [least, most] = std::minmax({start.angle, goal.angle, goals.back().angle});
  const WristCoordinates coordinates(space);
  auto trees =
      coordinates.trees(start, goals,
                        {greater(lesser(least - spare, start.angle - full_turn / 4), turn.min),
                         lesser(greater(most + spare, start.angle + full_turn / 4), turn.max)});
  const WristBoxes boxed(space);
  WideningBoxes boxes(boxed, to_four(to_eigen(start.position), start.angle),
                      to_four(to_eigen(goal.position), goal.angle), any_turns, memory_limit);
  for (Index effort = 1; !stop(); effort += divide_up(effort, 2)) {
    if (effort == effort_of_ball_proof) {
      if (auto barrier = barrier_to_ball(space.whole().whole(), start, goal, memory_limit, stop))
        return {SearchOutcome::no_path, {}, std::move(*barrier)};
    }
    SearchResultOf<Vec4> result{
        SearchOutcome::found,
        coordinates.poses_at(trees.grow(
            static_cast<int>(samples_worth(first_samples * effort, trees.size())), stop))};
    if (result.path.empty()) result = with_poses(boxes.refine(first_boxes * effort, stop));
    if (result.outcome == SearchOutcome::stopped) continue;
    if (result.outcome != SearchOutcome::found) return result;
    if (any_turns) result.path.back().angle = nearest_alike(given_angle, result.path.back().angle);
    result.path = shortened(space, std::move(result.path), stop);
    if (any_turns) shed_full_turns(space, result.path, {goal.position, given_angle}, stop);
    return result;
  }
  return {};
}

}  // namespace clearway::detail
