// The straight motion first, then trees that turn only toward the goal, and then in alternation
// trees that may turn away and the complete search.
#include "planners/turning/wrist_search.hpp"

#include "planners/turning/box_search.hpp"
#include "planners/turning/wrist_taut.hpp"
#include "planners/turning/wrist_trees.hpp"

namespace clearway::detail {
namespace {

constexpr int first_samples = 600;
constexpr Index first_boxes = 600;

/// The first path of the trees may go the long way round an obstacle. So they look again, each time
/// only where a path could be shorter.
Vector<Vec4> shortest_of(WristTrees& trees, const PoseSpace<Vec4>& space, Vector<Vec4> best,
                         const StopTest& stop) {
  constexpr int rounds = 2;
  constexpr int samples = 60;
  constexpr double worth_it = 0.93;
  pull_taut(space, best, stop);
  for (int round = 0; round < rounds; ++round) {
    const double limit = worth_it * space.length_of(best);
    if (worth_it * limit < space.gap(best.front(), best.back())) break;
    trees.restart_below(limit);
    Vector<Vec4> path = trees.grow(samples, stop);
    if (path.empty()) break;
    pull_taut(space, path, stop);
    if (space.length_of(path) < space.length_of(best)) best = std::move(path);
  }
  return best;
}

/// The search by boxes, over ever more full turns where the stops lie far off.
class WideningBoxes {
 public:
  WideningBoxes(const PoseSpace<Vec4>& space, const Vec4& start, const Vec4& goal, bool any_turns,
                std::size_t memory_limit)
      : space_(space),
        turn_(space.whole().whole().turn()),
        start_(start),
        goal_(goal),
        any_turns_(any_turns),
        memory_limit_(memory_limit) {
    any_turns ? begin_wrapped() : begin_unwrapped();
  }

  SearchResultOf<Vec4> refine(Index boxes, const StopTest& stop) {
    SearchResultOf<Vec4> result = search_->refine(boxes, stop);
    if (any_turns_ || result.outcome == SearchOutcome::stopped) return result;
    // What parts the ends on an endless wrist does so on any. A path there tells nothing.
    if (angles_.wraps && result.outcome == SearchOutcome::found) {
      spare_ *= 2;
      begin_unwrapped();
      return {};
    }
    if (!angles_.wraps && result.outcome == SearchOutcome::no_path &&
        search_->both_reach(angles_.least > turn_.min, angles_.most < turn_.max)) {
      begin_wrapped();
      return {};
    }
    return result;
  }

 private:
  void begin_unwrapped() {
    angles_ = {greater(lesser(start_.angle, goal_.angle) - spare_, turn_.min),
               lesser(greater(start_.angle, goal_.angle) + spare_, turn_.max), false};
    search_.emplace(space_, start_, goal_, angles_, memory_limit_);
  }

  void begin_wrapped() {
    // The turn must lie between the stops, beyond which every pose is blocked.
    const double least = std::clamp(start_.angle - full_turn / 2, turn_.min,
                                    greater(turn_.max - full_turn, turn_.min));
    angles_ = {least, lesser(least + full_turn, turn_.max), true};
    const double angle =
        std::clamp(nearest_alike(goal_.angle, least + full_turn / 2), angles_.least, angles_.most);
    search_.emplace(space_, start_, Vec4{goal_.position, angle}, angles_, memory_limit_);
  }

  const PoseSpace<Vec4>& space_;
  const Turn& turn_;
  Vec4 start_;
  Vec4 goal_;
  bool any_turns_;
  std::size_t memory_limit_;
  double spare_ = full_turn;  ///< How far the angles reach beyond those of the ends.
  AngleRange angles_{};
  std::optional<BoxSearch> search_;
};

}  // namespace

Vector<Vec4> search_quickly(const PoseSpace<Vec4>& space, const Vec4& start, const Vec4& goal,
                            int samples, const StopTest& stop) {
  if (space.is_free(start, goal)) return {start, goal};
  WristTrees trees(space, start, {&goal, 1}, lesser(start.angle, goal.angle),
                   greater(start.angle, goal.angle));
  Vector<Vec4> path = trees.grow(samples, stop);
  return path.empty() ? path : shortest_of(trees, space, std::move(path), stop);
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
  WristTrees trees(space, start, goals,
                   greater(lesser(least - spare, start.angle - full_turn / 4), turn.min),
                   lesser(greater(most + spare, start.angle + full_turn / 4), turn.max));
  WideningBoxes boxes(space, start, goal, any_turns, memory_limit);
  for (Index effort = 1; !stop(); effort += divide_up(effort, 2)) {
    if (Vector<Vec4> path = trees.grow(first_samples * static_cast<int>(lesser(effort, 16U)), stop);
        !path.empty())
      return {SearchOutcome::found, shortest_of(trees, space, std::move(path), stop)};
    SearchResultOf<Vec4> result = boxes.refine(first_boxes * effort, stop);
    if (result.outcome == SearchOutcome::stopped) continue;
    if (result.outcome == SearchOutcome::found) {
      if (any_turns)
        result.path.back().angle = nearest_alike(given_angle, result.path.back().angle);
      pull_taut(space, result.path, stop);
    }
    return result;
  }
  return {};
}

}  // namespace clearway::detail
