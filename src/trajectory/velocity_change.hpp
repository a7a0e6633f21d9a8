// Jerk-limited changes from any velocity and acceleration to a steady velocity. The acceleration
// ramps to a peak, holds it, and ramps to zero. Nothing here allocates.
#pragma once

#include "trajectory/ramps.hpp"

namespace clearway::detail {

template <class Value>
using VelocityChange = std::array<Ramp<Value>, 3>;

/// The quickest one for one axis.
inline VelocityChange<double> change_axis(const MotionState<double>& state, double target,
                                          const LineLimits& limits) {
  const double jerk = limits.jerk;
  const double coasting =
      state.velocity + state.acceleration * std::fabs(state.acceleration) / (2 * jerk);
  const double sign = target >= coasting ? 1 : -1;
  const double first = sign * state.acceleration;
  const double gain = sign * (target - state.velocity);
  const double peak =
      lesser(std::sqrt(greater(jerk * gain + first * first / 2, 0.0)), limits.acceleration);
  const double rise = std::fabs(peak - first) / jerk;
  const double fall = peak / jerk;
  const double hold = peak == limits.acceleration
                          ? greater((gain - (first + peak) * rise / 2) / peak - fall / 2, 0.0)
                          : 0;
  return {{{rise, sign * peak}, {hold, sign * peak}, {fall, 0}}};
}

/// All axes ramp together, so motion along a line stays on it, and is then the quickest. No ramp is
/// shorter than `least_phase`, unless it is absent.
template <int N>
VelocityChange<VecN<N>> change_together(const MotionState<VecN<N>>& state, const VecN<N>& target,
                                        const AxisLimits<N>& limits, double least_phase) {
  // The first ramp's duration fixes the peak's direction, and the limits fix its size.
  const auto with_rise = [&](double rise) {
    const VecN<N> gain = target - state.velocity - state.acceleration * (rise / 2);
    const double weight =
        std::max({limits.acceleration(gain), (rise + least_phase) / 2,
                  rise / 4 + std::sqrt(rise * rise / 16 + limits.jerk(gain) / 2)});
    const VecN<N> peak = gain / weight;
    const double fall = greater(limits.jerk(peak), least_phase);
    double hold = weight - (rise + fall) / 2;
    if (hold < least_phase) hold = 0;
    return VelocityChange<VecN<N>>{
        {{rise, peak}, {hold, peak}, {2 * (weight - hold) - rise, zero_like(peak)}}};
  };
  const auto is_slow_enough = [&](double rise) {
    return limits.jerk(with_rise(rise)[0].acceleration - state.acceleration) <= rise;
  };
  // The least rise that is slow enough, by a scan and then by bisection.
  constexpr int most_scan_steps = 200;
  constexpr int bisections = 40;
  double low = least_phase;
  double high = low;
  double step =
      (limits.jerk(state.acceleration) + limits.jerk(with_rise(low)[0].acceleration)) / 16;
  for (int i = 0; i < most_scan_steps && !is_slow_enough(high); ++i, step *= 1.1) {
    low = high;
    high += step;
  }
  for (int i = 0; i < bisections && low < high; ++i) {
    const double middle = (low + high) / 2;
    (is_slow_enough(middle) ? high : low) = middle;
  }
  return with_rise(high);
}

template <int N>
MotionState<double> axis_of(const MotionState<VecN<N>>& state, int axis) {
  return {state.position[axis], state.velocity[axis], state.acceleration[axis]};
}

template <int N>
using StopRamps = std::array<Ramp<VecN<N>>, std::size_t{3} * most_axes<N>>;

/// Axes with limits of their own brake on their own, where that is quicker than together.
template <int N>
StopRamps<N> quickest_stop_ramps(const MotionState<VecN<N>>& state, const AxisLimits<N>& limits) {
  constexpr double least_phase = 1e-9;  // In seconds. It keeps a state at rest from dividing by 0.
  constexpr double worth_leaving_the_line = 1e-4;
  StopRamps<N> together;
  together.fill({0, zero_like(state.velocity)});
  if (state.velocity.isZero(0) && state.acceleration.isZero(0)) return together;
  std::ranges::copy(change_together<N>(state, zero_like(state.velocity), limits, least_phase),
                    together.begin());
  if (!limits.acceleration.is_by_axis() || !limits.jerk.is_by_axis()) return together;

  std::array<VelocityChange<double>, std::size_t{most_axes<N>}> axes{};
  for (int i = 0; i < limits.count(); ++i)
    axes[i] = change_axis(axis_of(state, i), 0, limits.of_axis(i));
  const StopRamps<N> alone = merged_ramps<N>(axes, state.acceleration, least_phase);
  return duration_of(alone) < (1 - worth_leaving_the_line) * duration_of(together) ? alone
                                                                                   : together;
}

}  // namespace clearway::detail
