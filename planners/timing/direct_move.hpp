// The quickest move to rest through empty space, for axes that each have limits of their own.
//
// An axis speeds toward its target as hard as it may, and begins its quickest stop at the one
// moment that ends there. The axes that would arrive early cruise more slowly.
#pragma once

#include "planners/timing/piece_limits.hpp"
#include "trajectory/velocity_change.hpp"

namespace clearway::detail {

using AxisMove = std::array<Ramp<double>, 7>;

inline AxisMove move_axis(const MotionState<double>& state, double target,
                          const LineLimits& limits) {
  const auto rest_from = [&](const MotionState<double>& from) {
    return state_at(from, change_axis(from, 0, limits)).position;
  };
  const double gap = target - rest_from(state);
  const double sign = gap >= 0 ? 1 : -1;
  const VelocityChange<double> rise = change_axis(state, sign * limits.velocity, limits);
  const auto left_after = [&](double time) {
    return sign * (target - rest_from(state_at(state, rise, time)));
  };
  double time = gap == 0 ? 0 : duration_of(rise);
  const double cruise = gap == 0 ? 0 : greater(left_after(time), 0.0) / limits.velocity;
  double low = 0;
  for (int step = 0; step < 52 && cruise == 0; ++step) {
    const double middle = (low + time) / 2;
    (left_after(middle) > 0 ? low : time) = middle;
  }
  const MotionState<double> braking = state_at(state, rise, time);
  AxisMove move{};
  for (std::size_t i = 0; i < rise.size() && time > 0; time -= rise[i++].duration)
    move[i] = time < rise[i].duration ? Ramp<double>{time, braking.acceleration} : rise[i];
  move[3] = {cruise, 0};
  std::ranges::copy(change_axis(braking, 0, limits), move.begin() + 4);
  return move;
}

/// With the lowest cruise that takes no longer than `duration`.
inline AxisMove move_axis_within(const MotionState<double>& state, double target, LineLimits limits,
                                 double duration) {
  AxisMove move = move_axis(state, target, limits);
  double low = 0;
  double high = limits.velocity;
  for (int step = 0; step < 20 && duration_of(move) < 0.999 * duration; ++step) {
    limits.velocity = (low + high) / 2;
    const AxisMove slower = move_axis(state, target, limits);
    const bool is_in_time = duration_of(slower) <= duration;
    (is_in_time ? high : low) = limits.velocity;
    if (is_in_time) move = slower;
  }
  return move;
}

/// Adds two slow waves to the accelerations, so that ramps that nearly end at rest at `goal` do.
template <int N>
void correct_ramps(const MotionState<VecN<N>>& start, const VecN<N>& goal,
                   std::span<Ramp<VecN<N>>> ramps) {
  const double duration = duration_of(ramps);
  std::array<Vector<Ramp<double>>, 2> waves;
  double time = 0;
  for (const Ramp<VecN<N>>& ramp : ramps) {
    time += ramp.duration;
    const double arch = time / duration * (1 - time / duration);
    waves[0].push_back({ramp.duration, arch});
    waves[1].push_back({ramp.duration, arch * (1 - 2 * time / duration)});
  }
  const MotionState<double> a = state_at(MotionState<double>{}, waves[0]);
  const MotionState<double> b = state_at(MotionState<double>{}, waves[1]);
  const MotionState<VecN<N>> end = state_at(start, ramps);
  const double determinant = a.position * b.velocity - b.position * a.velocity;
  const VecN<N> miss = goal - end.position;
  const VecN<N> first = (miss * b.velocity + end.velocity * b.position) / determinant;
  const VecN<N> second = (miss * a.velocity + end.velocity * a.position) / -determinant;
  for (std::size_t i = 0; i < ramps.size(); ++i)
    ramps[i].acceleration += first * waves[0][i].acceleration + second * waves[1][i].acceleration;
}

template <int N>
bool are_all_by_axis(const AxisLimits<N>& limits) {
  return limits.velocity.is_by_axis() && limits.acceleration.is_by_axis() &&
         limits.jerk.is_by_axis();
}

/// Empty if the limits are not all by axis, if the start forces an axis past one, or if it would
/// take as long as `to_beat`.
template <int N>
TimedPieces<N> direct_move(const MotionState<VecN<N>>& start, const VecN<N>& goal,
                           const AxisLimits<N>& given, double to_beat = infinity) {
  if (!are_all_by_axis(given)) return {};
  const std::array reached{start.position, goal,
                           state_at(start, quickest_stop_ramps(start, given)).position};
  // Corners that are put off for the sake of rounding call for a correction, and that for a spare.
  for (const double spare : {WorkingLimits<N>::usual_spare, 1e-3, 2e-2}) {
    const WorkingLimits<N> limits(given, reached, spare);
    const auto line = [&](int axis) { return limits.held.of_axis(axis); };
    double duration = 0;
    for (int i = 0; i < given.count(); ++i)
      duration = greater(duration, duration_of(move_axis(axis_of(start, i), goal[i], line(i))));
    if (duration >= to_beat) return {};
    std::array<AxisMove, std::size_t{most_axes<N>}> axes{};
    for (int i = 0; i < given.count(); ++i)
      axes[i] = move_axis_within(axis_of(start, i), goal[i], line(i), duration);
    auto ramps = merged_ramps<N>(axes, start.acceleration, limits.least_phase);
    // The correction needs two corners between the ends.
    for (std::size_t i = 0; i < 3; ++i)
      ramps[i].duration = greater(ramps[i].duration, limits.least_phase);
    correct_ramps<N>(start, goal, ramps);
    TimedPieces<N> pieces = pieces_of<N>(start, ramps, at_rest(goal), limits);
    if (pieces.empty()) continue;
    return duration_of(pieces) < to_beat ? std::move(pieces) : TimedPieces<N>{};
  }
  return {};
}

}  // namespace clearway::detail
