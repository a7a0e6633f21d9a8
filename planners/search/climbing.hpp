// Moves a position away from the obstacles around it.
#pragma once

#include <functional>

#include "trajectory/axis_limits.hpp"

namespace clearway::detail {

/// A free position or pose, and its distance from the obstacles, or the target if that is less.
template <class Point>
struct Spot {
  Point position;
  double distance;
};

/// A space whose coordinates are in metres, as that for translation at one orientation is.
template <int N>
struct Surroundings {
  VecN<N> least;
  VecN<N> most;
  /// Gives the distance from the obstacles, or the limit if that is less, and its gradient.
  std::function<std::pair<double, VecN<N>>(const VecN<N>& position, double limit)> nearest;
  std::function<bool(const VecN<N>& from, const VecN<N>& to)> is_free;
  double reach = 1.5;  ///< A spot moves at most this many times the target.
};

/// A spot near the free `position` that reaches the distance `target`, or else one on the ridge
/// between the obstacles. It moves square to the unit vector `axis`, or in any direction for zero.
/// N is 3 or `any_count`.
template <int N>
Spot<VecN<N>> climb(const Surroundings<N>& space, const VecN<N>& position, const VecN<N>& axis,
                    double target);

}  // namespace clearway::detail
