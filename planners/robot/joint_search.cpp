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
  JointProof(const JointSpace& space, const Joints& start, const Joints& goal, bool any_turns,
             std::size_t memory_limit)
      : space_(space),
        boxes_(space_, JointBoxes::point_of(start), JointBoxes::point_of(goal), any_turns,
               memory_limit) {}

  JointSearchResult refine(Index boxes, const StopTest& stop) {
    const SearchResultOf<Four> found = boxes_.refine(boxes, stop);
    JointSearchResult result{found.outcome};
    for (const Four& point : found.path) result.path.push_back(space_.state_at(point));
    for (const Index blocker : found.barrier) result.barrier.push_back(space_.contact_for(blocker));
    return result;
  }

 private:
  JointBoxes space_;
  WideningBoxes boxes_;
};

}  // namespace

Vector<Joints> search_quickly(const JointCoordinates& space, const Joints& start,
                              const Joints& goal, Index samples, std::uint32_t seed,
                              const StopTest& stop) {
  if (space.is_free(start, goal)) return {start, goal};
  const Joints no_periods = zero_like(start);
  Vector<Joints> path = JointTrees(space, start, goal, no_periods, seed).grow(samples, stop);
  tighten(space, path, no_periods, stop);
  return path;
}

JointSearchResult search_completely(const JointCoordinates& space, const Joints& start,
                                    const Joints& goal, const Joints& periods, std::uint32_t seed,
                                    std::size_t memory_limit, const StopTest& stop) {
  const Joints end = nearest_alike(goal, start, periods);
  if (space.is_free(start, end)) return {SearchOutcome::found, {start, end}};
  JointTrees trees(space, start, end, periods, seed);
  std::optional<JointProof> proof;
  for (Index effort = 1; !stop(); effort = lesser(effort + divide_up(effort, 2), 1000U)) {
    if (trees.bytes() > memory_limit) return {SearchOutcome::out_of_memory};
    JointSearchResult result{
        SearchOutcome::found,
        trees.grow(samples_worth(samples_per_effort * effort, trees.size()), stop)};
    if (result.path.empty()) {
      if (start.size() > JointBoxes::most_joints) continue;
      if (!proof) proof.emplace(space.space(), start, end, !periods.isZero(0), memory_limit);
      result = proof->refine(boxes_per_effort * effort, stop);
    }
    if (result.outcome == SearchOutcome::stopped) continue;
    if (result.outcome == SearchOutcome::found) {
      // The goal itself stands for the last corner, so that no full turn is added twice.
      result.path.back() = goal;
      tighten(space, result.path, periods, stop);
    }
    return result;
  }
  return {};
}

}  // namespace clearway::detail
