// Jerk-limited motion along a line, between two speeds with no acceleration at either. It is the
// double S profile, of seven phases of constant jerk, in section 3.4 of "Trajectory Planning for
// Automatic Machines and Robots" (2008).
#pragma once

#include "trajectory/ramps.hpp"

namespace clearway::detail {

class SpeedProfile {
 public:
  /// The share by which a speed that is searched for may be too low.
  static constexpr double fine_error = 1e-3;

  /// Acceleration rises for `ramp` seconds, stays for `hold`, and falls for `ramp`.
  struct Change {
    double ramp = 0;
    double hold = 0;

    double duration() const { return 2 * ramp + hold; }
    double distance(double from, double to) const { return duration() * (from + to) / 2; }
    std::array<Ramp<double>, 3> ramps(double from, double to) const {
      const double peak = ramp > 0 ? (to - from) / (ramp + hold) : 0;
      return {{{ramp, peak}, {hold, peak}, {ramp, 0}}};
    }
  };

  /// A change to a peak speed, a cruise, and a change to the end speed.
  struct Run {
    Change rise;
    double peak;
    double cruise;
    Change fall;

    double duration() const { return rise.duration() + cruise + fall.duration(); }
  };

  /// No phase is shorter than `least_phase`, unless it is absent: the derivatives of a shorter
  /// piece would drown in the rounding of its control points.
  SpeedProfile(const LineLimits& limits, double least_phase)
      : limits_(limits),
        least_phase_(least_phase),
        per_acceleration_(1 / limits.acceleration),
        per_jerk_(1 / limits.jerk),
        ramp_(greater(limits.acceleration / limits.jerk, least_phase)) {}

  /// The quickest between two speeds.
  Change change(double from, double to) const {
    if (from == to) return {};
    const double at_full_acceleration = std::fabs(to - from) * per_acceleration_;
    if (at_full_acceleration >= ramp_ + least_phase_) return {ramp_, at_full_acceleration - ramp_};
    return {greater(greater(std::sqrt(std::fabs(to - from) * per_jerk_), at_full_acceleration),
                    least_phase_),
            0};
  }
  /// Whether one speed can change to the other within `length`.
  bool fits(double slow, double fast, double length) const {
    return distance(slow, fast) + fast * least_phase_ <= length;
  }
  /// Nearly the highest speed below `fast` that fits with `slow`.
  double reachable(double slow, double fast, double length) const;
  /// The quickest run between two speeds that can be reached from each other. Its peak may be too
  /// low by a share `error`, which lengthens it by about the square of that.
  Run run(double from, double to, double length, double error = fine_error) const;

 private:
  double distance(double from, double to) const { return change(from, to).distance(from, to); }

  LineLimits limits_;
  double least_phase_;
  double per_acceleration_;
  double per_jerk_;
  double ramp_;  ///< To the full acceleration, in seconds.
};

}  // namespace clearway::detail
