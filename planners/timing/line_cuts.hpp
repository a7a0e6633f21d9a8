// Where a spline needs points of its own to keep near a polyline.
#pragma once

#include <algorithm>

#include "math/vec3.hpp"

namespace clearway::detail {

struct LineCuts {
  Vector<double> shares;  ///< They rise, and the last is 1.
  bool ends_in_stop;      ///< The corner is too sharp to be worth rounding.
};

/// Has an entry for each step of the polyline. Through points h apart, a cubic spline strays from a
/// corner by about h / 12 times its angle, and from the chords of an even bend by h / 8 times it.
template <class Step>
Vector<LineCuts> cuts_of(View<Step> steps, double tolerance) {
  constexpr double sharp_turn = 0.5;
  const auto turn_before = [&](std::size_t i) {
    if (i == 0 || i == steps.size() || steps[i - 1].isZero(0) || steps[i].isZero(0))
      return infinity;
    return (steps[i].normalized() - steps[i - 1].normalized()).norm();
  };
  Vector<LineCuts> cuts;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    LineCuts& own = cuts.emplace_back(LineCuts{{1}, turn_before(i + 1) > sharp_turn});
    for (const bool is_end : {false, true}) {
      const double turn = turn_before(is_end ? i + 1 : i);
      const double first = 6 * tolerance / (turn * steps[i].norm());
      if (turn > sharp_turn || !(first < 1)) continue;
      // The spacing doubles, and the ripple falls by more than that from point to point.
      for (double share = lesser(first, 1.0 / 3); share < 0.4; share *= 2)
        own.shares.push_back(is_end ? 1 - share : share);
    }
    std::ranges::sort(own.shares);
  }
  return cuts;
}

}  // namespace clearway::detail
