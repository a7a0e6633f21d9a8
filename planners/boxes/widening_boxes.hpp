// The search by boxes, over ever more full turns where an angle's stops lie far off.
#pragma once

#include <optional>

#include "math/rotation.hpp"
#include "planners/boxes/box_search.hpp"

namespace clearway::detail {

class WideningBoxes {
 public:
  /// With `any_turns`, which needs endless angles, a path may end at the goal plus full turns. The
  /// space outlives it.
  WideningBoxes(const BoxedSpace& space, const Four& start, const Four& goal, bool any_turns,
                std::size_t memory_limit);

  /// Goes on for about so many more boxes, and then ends in `stopped`.
  SearchResultOf<Four> refine(Index boxes, const StopTest& stop);

 private:
  void begin(bool wraps);

  const BoxedSpace& space_;
  Four start_;
  Four goal_;
  bool any_turns_;
  std::size_t memory_limit_;
  double spare_ = full_turn;  ///< How far the angles reach beyond those of the ends.
  bool wraps_ = false;
  std::optional<BoxSearch> search_;
};

}  // namespace clearway::detail
