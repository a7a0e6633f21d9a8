// Motion whose acceleration is a polyline in time. `Value` is a double for one axis, or a VecN.
#pragma once

#include <algorithm>

#include "trajectory/axis_limits.hpp"

namespace clearway::detail {

template <class Value>
struct MotionState {
  Value position;
  Value velocity;
  Value acceleration;
};

/// The acceleration changes evenly from what it was. One that takes no time is absent.
template <class Value>
struct Ramp {
  double duration;
  Value acceleration;  ///< It has this acceleration at its end.
};

template <class Value>
MotionState<Value> after(const MotionState<Value>& state, const Ramp<Value>& ramp) {
  const double t = ramp.duration;
  if (!(t > 0)) return state;
  return {state.position +
              (state.velocity + (state.acceleration * 2 + ramp.acceleration) * (t / 6)) * t,
          state.velocity + (state.acceleration + ramp.acceleration) * (t / 2), ramp.acceleration};
}

/// The state `time` seconds into a list of ramps, or at their end.
template <class Value, class Ramps>
MotionState<Value> state_at(MotionState<Value> state, const Ramps& ramps, double time = infinity) {
  for (const Ramp<Value>& ramp : ramps) {
    if (time < ramp.duration) {
      const Value change = ramp.acceleration - state.acceleration;
      return after(state, {time, state.acceleration + change * (time / ramp.duration)});
    }
    state = after(state, ramp);
    time -= ramp.duration;
  }
  return state;
}

/// The list has ramps or pieces.
template <class List>
double duration_of(const List& list) {
  double sum = 0;
  for (const auto& item : list) sum += item.duration;
  return sum;
}

template <class Value>
std::array<Value, 4> control_points(const MotionState<Value>& state, const Ramp<Value>& ramp) {
  const double t = ramp.duration;
  return {state.position, state.position + state.velocity * (t / 3),
          state.position + (state.velocity * 4 + state.acceleration * t) * (t / 6),
          after(state, ramp).position};
}

/// The ramps of all axes at once, from those of each, which end with no acceleration. A corner of
/// the polylines that comes less than `least_phase` after the last one is put off until then.
template <int N, std::size_t Count>
std::array<Ramp<VecN<N>>, most_axes<N> * Count> merged_ramps(
    const std::array<std::array<Ramp<double>, Count>, std::size_t{most_axes<N>}>& axes,
    const VecN<N>& acceleration, double least_phase) {
  std::array<double, most_axes<N> * Count> corners{};
  for (std::size_t i = 0; i < corners.size(); ++i)
    corners[i] = (i % Count == 0 ? 0 : corners[i - 1]) + axes[i / Count][i % Count].duration;
  std::sort(corners.begin(), corners.end());
  std::array<Ramp<VecN<N>>, most_axes<N> * Count> ramps;
  ramps.fill({0, zero_like(acceleration)});
  double time = 0;
  std::size_t count = 0;
  for (const double corner : corners) {
    if (corner <= time) continue;
    Ramp<VecN<N>>& ramp = ramps[count++];
    ramp.duration = greater(corner - time, least_phase);
    time = greater(corner, time + least_phase);
    for (int i = 0; i < acceleration.size() && time < corners.back(); ++i)
      ramp.acceleration[i] =
          state_at(MotionState<double>{0, 0, acceleration[i]}, axes[i], time).acceleration;
  }
  return ramps;
}

}  // namespace clearway::detail
