// Brings a start that is over a limit back within it, as soon as the jerk and the acceleration
// allow. A start whose acceleration takes it right up to the velocity limit needs the same steps.
#pragma once

#include "planners/timing/direct_move.hpp"

namespace clearway::detail {

template <int N>
struct Recovery {
  TimedPieces<N> pieces;
  MotionState<VecN<N>> end;  ///< It can go on from here within the limits.
};

template <int N>
class Recovering {
 public:
  using Vec = VecN<N>;
  using Ramps = Vector<Ramp<Vec>>;

  /// With `keeps_line`, a motion along a line stays on it. The arguments outlive it.
  Recovering(const MotionState<Vec>& start, const WorkingLimits<N>& limits, bool keeps_line)
      : start_(start),
        limits_(limits),
        is_by_axis_(!keeps_line && limits.full.acceleration.is_by_axis() &&
                    limits.full.jerk.is_by_axis()) {}

  /// The first settles at the limit, which suits a goal far ahead. The second goes on braking.
  std::array<Recovery<N>, 2> ways() const {
    return {recovery_of(ramps_to(cruise_share)), recovery_of(until_within(ramps_to(0)))};
  }

 private:
  /// The spare covers the corners that `merged_ramps` puts off.
  static constexpr double cruise_share = 1 - 1e-4;
  static constexpr double rounding = 1e-9;

  /// The seconds in which the acceleration is first taken back, or 0 if it does not push on a
  /// limit. Only a start that needs all of the jerk to keep the velocity limit gets it.
  template <class Value, class Share>
  double coasting_time(const MotionState<Value>& state, double least_time,
                       const Share& share_of_limit) const {
    const auto share_after = [&](double time) {
      return share_of_limit(state.velocity + state.acceleration * (time / 2));
    };
    const double gentle = least_time / (1 - WorkingLimits<N>::usual_spare);
    const bool pushes =
        share_after(gentle) > cruise_share && share_after(gentle) > share_after(0.999 * gentle);
    if (!pushes || least_time < limits_.least_phase) return 0;
    return share_after(gentle) > 1 && share_after(least_time) <= 1 + rounding
               ? least_time * (1 + rounding / 10)
               : gentle;
  }

  /// They end at a steady velocity, which takes at most this share of its limit.
  Ramps ramps_to(double share) const { return is_by_axis_ ? by_axis(share) : together(share); }

  Vec scaled_to(double share, const Vec& velocity) const {
    return velocity * lesser(share / (limits_.full.velocity(velocity) + 1e-300), 1.0);
  }

  Ramps together(double share) const {
    const AxisLimits<N>& full = limits_.full;
    Ramps ramps{{coasting_time(start_, full.jerk(start_.acceleration), full.velocity),
                 zero_like(start_.velocity)}};
    const MotionState<Vec> state = state_at(start_, ramps);
    const Vec coasting =
        state.velocity + state.acceleration * (limits_.held.jerk(state.acceleration) / 2);
    append(ramps, change_together<N>(state, scaled_to(share, coasting), limits_.held,
                                     limits_.least_phase));
    return ramps;
  }

  Ramps by_axis(double share) const {
    std::array<std::array<Ramp<double>, 4>, std::size_t{most_axes<N>}> axes{};
    MotionState<Vec> state = start_;
    Vec target = start_.velocity;
    for (int i = 0; i < limits_.full.count(); ++i) {
      const LineLimits full = limits_.full.of_axis(i);
      const MotionState<double> first = axis_of(start_, i);
      axes[i][0].duration =
          coasting_time(first, std::fabs(first.acceleration) / full.jerk,
                        [&](double velocity) { return std::fabs(velocity) / full.velocity; });
      const auto [position, velocity, acceleration] = after(first, axes[i][0]);
      state.velocity[i] = velocity;
      state.acceleration[i] = acceleration;
      const double coasting =
          velocity + acceleration * std::fabs(acceleration) / (2 * limits_.held.of_axis(i).jerk);
      target[i] = std::clamp(coasting, -share * full.velocity, share * full.velocity);
    }
    target = scaled_to(share, target);
    for (int i = 0; i < limits_.full.count(); ++i)
      std::ranges::copy(change_axis(axis_of(state, i), target[i], limits_.held.of_axis(i)),
                        axes[i].begin() + 1);
    const auto merged = merged_ramps<N>(axes, start_.acceleration, limits_.least_phase);
    return {merged.begin(), merged.end()};
  }

  bool is_within(const MotionState<Vec>& state) const {
    const AxisLimits<N>& held = limits_.held;
    const Vec coasting = state.velocity + state.acceleration * (held.jerk(state.acceleration) / 2);
    return held.acceleration(state.acceleration) <= 1 + rounding &&
           greater(limits_.full.velocity(state.velocity), limits_.full.velocity(coasting)) <=
               cruise_share;
  }

  /// Cuts the ramps off soon after they are within the limits.
  Ramps until_within(Ramps ramps) const {
    MotionState<Vec> state = start_;
    for (std::size_t i = 0; i < ramps.size(); state = after(state, ramps[i++])) {
      if (!(ramps[i].duration > 0) || !is_within(after(state, ramps[i]))) continue;
      const std::array ramp{ramps[i]};
      double low = 0;
      double high = ramps[i].duration;
      while (high - low > 4 * limits_.least_phase + 1e-3 * high) {
        const double middle = (low + high) / 2;
        (is_within(state_at(state, ramp, middle)) ? high : low) = middle;
      }
      ramps[i] = {high, state_at(state, ramp, high).acceleration};
      ramps.resize(i + 1, ramps[i]);
      break;
    }
    return ramps;
  }

  Recovery<N> recovery_of(const Ramps& ramps) const {
    Recovery<N> recovery{{}, start_};
    for (const Ramp<Vec>& ramp : ramps) {
      if (!(ramp.duration > 0)) continue;
      const std::array points = control_points(recovery.end, ramp);
      recovery.pieces.push_back({ramp.duration, {points.begin(), points.end()}, 0});
      recovery.end = after(recovery.end, ramp);
    }
    return recovery;
  }

  const MotionState<Vec>& start_;
  const WorkingLimits<N>& limits_;
  bool is_by_axis_;
};

}  // namespace clearway::detail
