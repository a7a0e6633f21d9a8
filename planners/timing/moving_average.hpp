// Limits the jerk of a motion whose acceleration jumps, by a moving average over time. An average
// keeps within the limits on velocity and acceleration, and adds its window to the duration once,
// however many jumps there are.
#pragma once

#include "planners/timing/piece_limits.hpp"

namespace clearway::detail {

/// A time of constant acceleration.
template <int N>
struct SteadyPhase {
  double duration;  ///< It is 0 for a stop, which must last for a whole window to stay one.
  VecN<N> acceleration;
};

template <int N>
class MovingAverage {
 public:
  using Vec = VecN<N>;

  /// The phases begin and end at rest. The limits outlive it.
  MovingAverage(Vector<SteadyPhase<N>> phases, const WorkingLimits<N>& limits)
      : phases_(std::move(phases)), limits_(limits), window_(limits.least_phase) {
    // The jerk is the difference between two accelerations that are a window apart, over that.
    for (double former = 0; former < window_;) {
      former = window_;
      place_phases();
      window_ = greater(window_, time_of_largest_jump());
    }
    // A piece must not be so short that its derivatives drown in rounding.
    for (int tries = 0; tries < 16 && has_short_piece(); ++tries) {
      window_ += 2 * limits.least_phase;
      place_phases();
    }
  }

  double window() const { return window_; }
  double duration() const { return begins_.back() + window_; }

  /// Calls `take(piece, first, last)` for each piece, with the phases that it averages. Returns
  /// false if one would pass a limit.
  template <class Take>
  bool for_each_piece(const Vec& start, const Vec& goal, const Take& take) const {
    MotionState<Vec> state = at_rest(start);
    const Vector<double> times = piece_ends();
    TimedPieces<N> parts;
    double begin = 0;
    for (const double end : times) {
      const double middle = (begin + end) / 2;
      const Index entering = phase_at(middle);
      const Index leaving = phase_at(middle - window_);
      const Vec jerk = (acceleration_of(entering) - acceleration_of(leaving)) / window_;
      const Ramp<Vec> ramp{end - begin, state.acceleration + jerk * (end - begin)};
      const std::array points = control_points(state, ramp);
      TimedPiece<N> piece{ramp.duration, {points.begin(), points.end()}, 0};
      if (end == times.back()) std::fill(piece.points.begin() + 1, piece.points.end(), goal);
      parts.clear();
      if (!append_within_limits(std::move(piece), limits_, parts)) return false;
      for (TimedPiece<N>& part : parts)
        take(std::move(part), leaving == no_index ? 0 : leaving,
             lesser(entering, size_of(phases_) - 1));
      state = after(state, ramp);
      begin = end;
    }
    return true;
  }

 private:
  void place_phases() {
    begins_.assign(1, 0);
    for (const SteadyPhase<N>& phase : phases_)
      begins_.push_back(begins_.back() +
                        (phase.duration > 0 ? phase.duration : window_ + 2 * limits_.least_phase));
  }

  /// It is `no_index` before the first, and their count after the last.
  Index phase_at(double time) const {
    return static_cast<Index>(std::ranges::upper_bound(begins_, time) - begins_.begin()) - 1;
  }

  Vec acceleration_of(Index phase) const {
    return phase < phases_.size() ? phases_[phase].acceleration
                                  : zero_like(phases_[0].acceleration);
  }

  double time_of_largest_jump() const {
    // The window may yet grow a little, to avoid a short piece.
    const double reach = window_ + 32 * limits_.least_phase;
    double time = 0;
    for (Index i = 0; i < phases_.size(); ++i) {
      const Vec& own = phases_[i].acceleration;
      time = greater(time, limits_.held.jerk(own));
      for (Index k = i + 1;
           k < phases_.size() && begins_[k] - begins_[i + 1] < reach && phases_[k].duration > 0;
           ++k)
        time = greater(time, limits_.held.jerk(phases_[k].acceleration - own));
    }
    return time;
  }

  /// The jerk changes when a jump enters the window, and when it leaves.
  Vector<double> piece_ends() const {
    Vector<double> ends(begins_.begin() + 1, begins_.end());
    for (const double begin : begins_) ends.push_back(begin + window_);
    std::ranges::inplace_merge(ends, ends.begin() + static_cast<long>(phases_.size()));
    return ends;
  }

  bool has_short_piece() const {
    const Vector<double> ends = piece_ends();
    const auto are_close = [&](double a, double b) { return b - a < 0.9 * limits_.least_phase; };
    return std::ranges::adjacent_find(ends, are_close) != ends.end();
  }

  Vector<SteadyPhase<N>> phases_;
  const WorkingLimits<N>& limits_;
  double window_;
  Vector<double> begins_;  ///< There is one for each phase, and one for the end.
};

}  // namespace clearway::detail
