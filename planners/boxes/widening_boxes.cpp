#include "planners/boxes/widening_boxes.hpp"

#include <algorithm>

namespace clearway::detail {

WideningBoxes::WideningBoxes(const BoxedSpace& space, const Four& start, Vector<Four> goals,
                             bool any_turns, std::size_t memory_limit)
    : space_(space),
      start_(start),
      goals_(std::move(goals)),
      any_turns_(any_turns),
      memory_limit_(memory_limit) {
  for (Index number = size_of(goals_); number-- > 0;) open_goals_.push_back(number);
  begin(any_turns);
}

SearchResultOf<Four> WideningBoxes::refine(Index boxes, const StopTest& stop) {
  while (!open_goals_.empty()) {
    SearchResultOf<Four> result = refine_for_one(boxes, stop);
    if (result.outcome == SearchOutcome::found || result.outcome == SearchOutcome::stopped)
      return result;
    if (result.outcome != SearchOutcome::no_path) verdict_.outcome = result.outcome;
    for (const Index blocker : result.barrier) {
      if (std::ranges::count(verdict_.barrier, blocker) == 0) verdict_.barrier.push_back(blocker);
    }
    // What holds for one goal holds for all that a free motion joins to it.
    Vector<Index> joined{open_goals_.back()};
    open_goals_.pop_back();
    for (std::size_t i = 0; i < joined.size() && !stop(); ++i) {
      std::erase_if(open_goals_, [&](Index number) {
        const bool is_joined = space_.is_free(goals_[joined[i]], goals_[number]);
        if (is_joined) joined.push_back(number);
        return is_joined;
      });
    }
    spare_ = full_turn;
    if (!open_goals_.empty()) begin(any_turns_);
  }
  return verdict_;
}

SearchResultOf<Four> WideningBoxes::refine_for_one(Index boxes, const StopTest& stop) {
  SearchResultOf<Four> result = search_->refine(boxes, stop);
  // What parts the ends where the angles wrap does so at any count of turns. A path there tells
  // nothing, unless any count will do.
  const bool may_be_wound_wrong = result.outcome == SearchOutcome::found && wraps_ && !any_turns_;
  if (!may_be_wound_wrong && !(result.outcome == SearchOutcome::no_path && search_->both_get_out()))
    return result;
  const bool tries_wrapping = !wraps_ && std::ranges::count(space_.is_angle, true) > 0;
  if (!tries_wrapping) spare_ *= 2;
  begin(tries_wrapping || (wraps_ && !may_be_wound_wrong));
  return {};
}

void WideningBoxes::begin(bool wraps) {
  wraps_ = wraps;
  SearchRange range{space_.least, space_.most};
  Four goal = goals_[open_goals_.back()];
  for (int axis = 0; axis < 4; ++axis) {
    double& least = range.least[axis];
    double& most = range.most[axis];
    range.wraps[axis] = wraps && space_.is_angle[axis];
    if (range.wraps[axis]) {
      // The turn must lie between the stops, beyond which every point is blocked.
      least = std::clamp(start_[axis] - full_turn / 2, least, greater(most - full_turn, least));
      most = lesser(least + full_turn, most);
      goal[axis] = std::clamp(nearest_alike(goal[axis], least + full_turn / 2), least, most);
    } else if (space_.is_angle[axis] || std::isinf(most - least)) {
      least = greater(lesser(start_[axis], goal[axis]) - spare_, least);
      most = lesser(greater(start_[axis], goal[axis]) + spare_, most);
    }
  }
  search_.emplace(space_, start_, goal, range, memory_limit_);
}

}  // namespace clearway::detail
