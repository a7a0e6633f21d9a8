// Ways to come to rest from a moving start: braking at once, or after a swerve.
#pragma once

#include "planners/timing/direct_move.hpp"

namespace clearway::detail {

template <int N>
struct Escape {
  /// The first way that is free, or else the first within the limits. Empty if there is neither.
  TimedPieces<N> pieces;
  bool is_free = false;
};

/// The velocities that a swerve may change to, the gentlest first.
template <int N>
Vector<VecN<N>> swerve_velocities(const VecN<N>& coasting, const AxisLimits<N>& limits) {
  const VecN<N> ahead = coasting.normalized();
  const auto unit = [&](int axis) { return VecN<N>::Unit(limits.count(), axis); };
  Vector<VecN<N>> sides;
  for (int i = 0; i < limits.count(); ++i) {
    sides.push_back(unit(i));
    for (int j = 0; j < i; ++j) {
      sides.push_back(unit(i) + unit(j));
      sides.push_back(unit(i) - unit(j));
    }
  }
  Vector<VecN<N>> velocities{coasting};
  for (const double angle : {0.1, 0.25, 0.5, 0.9, 1.4}) {
    for (const VecN<N>& side : sides) {
      const VecN<N> across = side - ahead * ahead.dot(side);
      if (across.norm() < 0.3) continue;
      for (const double share : {0.5, -0.5, 1.0, -1.0}) {
        const VecN<N> velocity = (ahead * (std::cos(angle) * std::fabs(share)) +
                                  across.normalized() * (std::sin(angle) * share)) *
                                 coasting.norm();
        velocities.push_back(velocity / greater(limits.velocity(velocity), 1.0));
      }
    }
  }
  return velocities;
}

template <int N>
Escape<N> find_escape(const MotionState<VecN<N>>& start, const WorkingLimits<N>& limits,
                      const CurveTest<N>& is_free) {
  Escape<N> escape;
  const auto take = [&](TimedPieces<N> pieces) {
    escape.is_free = !pieces.empty() && are_free(pieces, is_free, 0);
    if (escape.is_free || escape.pieces.empty()) escape.pieces = std::move(pieces);
    return escape.is_free;
  };
  const auto braking_after = [&](Vector<Ramp<VecN<N>>> ramps) {
    append(ramps, change_together<N>(state_at(start, ramps), zero_like(start.velocity), limits.held,
                                     limits.least_phase));
    return pieces_of<N>(start, ramps, at_rest(state_at(start, ramps).position), limits);
  };
  const VecN<N> rest = state_at(start, quickest_stop_ramps(start, limits.held)).position;
  if (take(braking_after({})) || take(direct_move(start, rest, limits.full))) return escape;

  const VecN<N> coasting =
      start.velocity + start.acceleration * (limits.held.jerk(start.acceleration) / 2);
  for (const VecN<N>& velocity : swerve_velocities(coasting, limits.held)) {
    const auto swerve = change_together<N>(start, velocity, limits.held, limits.least_phase);
    if (take(braking_after({swerve.begin(), swerve.end()}))) break;
  }
  return escape;
}

}  // namespace clearway::detail
