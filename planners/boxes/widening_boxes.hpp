// The search by boxes, over ever more full turns where an angle's stops lie far off.
#pragma once

#include <optional>

#include "math/rotation.hpp"
#include "planners/boxes/box_search.hpp"

namespace clearway::detail {

class WideningBoxes {
 public:
  /// With `any_turns`, which needs endless angles, a path may end at a goal plus full turns. The
  /// space outlives it.
  WideningBoxes(const BoxedSpace& space, const Four& start, Vector<Four> goals, bool any_turns,
                std::size_t memory_limit);

  /// Goes on for about so many more boxes, and then ends in `stopped`. It takes the goals in turn,
  /// and `no_path` is a proof for all.
  SearchResultOf<Four> refine(Index boxes, const StopTest& stop);

 private:
  SearchResultOf<Four> refine_for_one(Index boxes, const StopTest& stop);
  void begin(bool wraps);

  const BoxedSpace& space_;
  Four start_;
  Vector<Four> goals_;
  Vector<Index> open_goals_;  ///< The search is for the last of these.
  /// This is what the goals that are no longer open have ended in.
  SearchResultOf<Four> verdict_{SearchOutcome::no_path};
  bool any_turns_;
  std::size_t memory_limit_;
  double spare_ = full_turn;  ///< How far the angles reach beyond those of the ends.
  bool wraps_ = false;
  std::optional<BoxSearch> search_;
};

}  // namespace clearway::detail
