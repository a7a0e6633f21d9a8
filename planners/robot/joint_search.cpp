#include "planners/robot/joint_search.hpp"

#include "planners/boxes/widening_boxes.hpp"
#include "planners/robot/joint_boxes.hpp"
#include "planners/robot/joint_trees.hpp"
#include "planners/robot/tightening.hpp"

namespace clearway::detail {
namespace {

constexpr Index samples_per_effort = 600;
constexpr Index boxes_per_effort = 600;

/// The search by boxes, which begins only once the trees have failed for a while.
class JointProof {
 public:
  JointProof(const JointSpace& space, const Joints& start, View<Joints> goals, bool any_turns,
             std::size_t memory_limit)
      : space_(space),
        boxes_(space_, JointBoxes::point_of(start), points_of(goals), any_turns, memory_limit) {}

  JointSearchResult refine(Index boxes, const StopTest& stop) {
    const SearchResultOf<Four> found = boxes_.refine(boxes, stop);
    JointSearchResult result{found.outcome};
    for (const Four& point : found.path) result.path.push_back(space_.state_at(point));
    for (const Index blocker : found.barrier) result.barrier.push_back(space_.contact_for(blocker));
    return result;
  }

 private:
  static Vector<Four> points_of(View<Joints> states) {
    Vector<Four> points(states.size());
    std::ranges::transform(states, points.begin(), JointBoxes::point_of);
    return points;
  }

  JointBoxes space_;
  WideningBoxes boxes_;
};

}  // namespace

Vector<Joints> search_quickly(const JointCoordinates& space, const Joints& start,
                              const Joints& goal, Index samples, std::uint32_t seed,
                              const StopTest& stop) {
  if (Vector<Joints> way = space.way_between(start, goal); !way.empty()) return way;
  const Joints no_periods = zero_like(start);
  Vector<Joints> path = JointTrees(space, start, {&goal, 1}, no_periods, seed).grow(samples, stop);
  tighten(space, path, no_periods, stop);
  return path;
}

JointSearchResult search_completely(const JointCoordinates& space, const Joints& start,
                                    View<Joints> goals, const Joints& periods, std::uint32_t seed,
                                    const SearchLimits& limits) {
  const StopTest& stop = limits.stop;
  Vector<Joints> ends;
  for (const Joints& goal : goals) ends.push_back(nearest_alike(goal, start, periods));
  if (Vector<Joints> way = space.way_between(start, ends[0]); !way.empty())
    return {SearchOutcome::found, std::move(way)};
  JointTrees trees(space, start, ends, periods, seed);
  std::optional<JointProof> proof;
  for (Rounds rounds(limits.patience); rounds.is_left() && !stop(); ++rounds) {
    if (trees.bytes() > limits.memory_limit) return {SearchOutcome::out_of_memory};
    JointSearchResult result{
        SearchOutcome::found,
        trees.grow(samples_worth(rounds.of(samples_per_effort), trees.size()), stop)};
    if (result.path.empty()) {
      if (start.size() > JointBoxes::most_joints || !limits.patience.is_endless()) continue;
      if (!proof)
        proof.emplace(space.space(), start, ends, !periods.isZero(0), limits.memory_limit);
      result = proof->refine(rounds.of(boxes_per_effort), stop);
    }
    if (result.outcome == SearchOutcome::stopped) continue;
    if (result.outcome == SearchOutcome::found) {
      // The goal itself stands for the last corner, so that no full turn is added twice.
      result.path.back() = nearest_goal(goals, result.path.back(), periods);
      tighten(space, result.path, periods, stop);
      if (result.path.empty()) continue;
    }
    return result;
  }
  return {};
}

}  // namespace clearway::detail
