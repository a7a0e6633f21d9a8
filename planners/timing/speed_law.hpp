// How fast to go along a spline, with look-ahead over all of it.
//
// Each bend caps the speed. The law starts as one run, which rises, cruises under the lowest cap
// and falls. Wherever the caps leave room above a cruise, that stretch becomes a run of its own,
// and so on. Every step keeps the limits, as far as samples in each slice of the spline tell.
#pragma once

#include <optional>

#include "planners/timing/path_spline.hpp"
#include "planners/timing/piece_limits.hpp"
#include "planners/timing/speed_profile.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {

/// One phase of how the spline's parameter advances in time.
struct LawPhase {
  MotionState<double> start;
  Ramp<double> ramp;
};

template <int N>
class SpeedLaw {
 public:
  SpeedLaw(const PathSpline<N>& spline, const WorkingLimits<N>& limits)
      : spline_(spline), limits_(limits), length_(spline.knot(spline.span_count())) {
    constexpr double least_slice_count = 128;
    for (Index span = 0; span < spline.span_count(); ++span) {
      const double width = spline.knot(span + 1) - spline.knot(span);
      const auto count = static_cast<int>(std::ceil(least_slice_count * width / length_));
      for (int i = 0; i < count; ++i) {
        const double begin = spline.knot(span) + width * i / count;
        const double end = i + 1 < count ? begin + width / count : spline.knot(span + 1);
        slices_.push_back({begin, end, span, lesser(cap_at(span, begin), cap_at(span, end))});
      }
    }
  }

  /// It begins at up to `entry_speed`, and ends at rest. Empty if even a crawl passes a limit.
  Vector<LawPhase> phases(double entry_speed) const {
    Vector<LawPhase> phases;
    for (const double share : {1.0, 0.95, 0.8, 0.5, 0.0}) {
      const double speed = share * lesser(entry_speed, slices_[0].cap);
      if (const std::optional<Run> run = quickest_run({0, length_, speed, 0}, 0)) {
        add_raised(*run, phases);
        break;
      }
      if (speed == 0) break;
    }
    return phases;
  }

 private:
  using Change = SpeedProfile::Change;

  /// Caps within this factor of each other count as level, and a run must gain as much in speed.
  static constexpr double level = 1.04;
  /// Samples may pass a limit by this factor, which slowing the whole then makes up for.
  static constexpr double leeway = 1.001;

  struct Slice {
    double begin;
    double end;
    Index span;
    double cap;  ///< The highest steady speed.
  };
  /// Two places, and the speeds there.
  struct Stretch {
    double begin, end, first_speed, last_speed;
  };
  struct Run : Stretch, SpeedProfile::Run {
    double cruise_begin() const { return this->begin + rise.distance(this->first_speed, peak); }
    double cruise_end() const { return this->end - fall.distance(peak, this->last_speed); }
  };
  /// A change of speed that begins at a place, or ends there.
  struct Anchor {
    double place, from, to;
    bool is_end;

    MotionState<double> start(const Change& change) const {
      return {is_end ? place - change.distance(from, to) : place, from, 0};
    }
  };

  double cap_at(Index span, double place) const {
    const auto local = spline_.at(span, place);
    const AxisLimits<N>& limits = limits_.held;
    return 1 / std::max({limits.velocity(local.first), std::sqrt(limits.acceleration(local.second)),
                         std::cbrt(limits.jerk(local.third))});
  }

  Index slice_at(double place) const {
    const auto is_before = [&](const Slice& slice) { return slice.end <= place; };
    return static_cast<Index>(std::partition_point(slices_.begin(), slices_.end() - 1, is_before) -
                              slices_.begin());
  }

  /// The lowest and the highest cap between two places.
  std::pair<double, double> caps_between(double begin, double end) const {
    std::pair<double, double> caps{infinity, 0};
    for (Index i = slice_at(begin), last = slice_at(end); i <= last; ++i)
      caps = {lesser(caps.first, slices_[i].cap), greater(caps.second, slices_[i].cap)};
    return caps;
  }

  /// Whether `holds(slice, state, jerk)` does at samples in each slice that a change passes.
  template <class Test>
  bool holds_along(const Anchor& anchor, const Change& change, const Test& holds) const {
    MotionState<double> state = anchor.start(change);
    Index i = slice_at(state.position);
    const Index last = size_of(slices_) - 1;
    for (const Ramp<double>& ramp : change.ramps(anchor.from, anchor.to)) {
      const double jerk = (ramp.acceleration - state.acceleration) / ramp.duration;
      for (double t = 0; t < ramp.duration;) {
        const MotionState<double> now = after(state, {t, state.acceleration + jerk * t});
        while (i < last && slices_[i].end <= now.position) ++i;
        if (!holds(slices_[i], now, jerk)) return false;
        const double next = (slices_[lesser(i + 1, last)].end + slices_[i].end) / 2;
        const double step = i < last ? (next - now.position) / greater(anchor.from, anchor.to) : 1;
        t += lesser(greater(step, ramp.duration * 1e-4), ramp.duration * 0.2499);
      }
      state = after(state, ramp);
    }
    return true;
  }

  bool stays_under_caps(const Anchor& anchor, const Change& change) const {
    return holds_along(anchor, change,
                       [](const Slice& slice, const MotionState<double>& state, double /*jerk*/) {
                         return state.velocity <= leeway * slice.cap;
                       });
  }

  bool keeps_limits(const Anchor& anchor, const Change& change) const {
    return holds_along(
        anchor, change, [&](const Slice& slice, const MotionState<double>& state, double jerk) {
          const auto [place, v, a] = state;
          const auto q = spline_.at(slice.span, place);
          return v <= leeway * slice.cap &&
                 limits_.held.acceleration(q.second * (v * v) + q.first * a) <= leeway &&
                 limits_.held.jerk(q.third * (v * v * v) + q.second * (3 * v * a) +
                                   q.first * jerk) <= leeway;
        });
  }

  /// With these shares of the acceleration and the jerk that a straight at the anchor allows.
  Change change_at(const Anchor& anchor, double acceleration_share, double jerk_share) const {
    LineLimits line =
        limits_.held.along(spline_.at(slices_[slice_at(anchor.place)].span, anchor.place).first);
    line.acceleration *= acceleration_share;
    line.jerk *= jerk_share;
    return SpeedProfile(line, limits_.least_phase).change(anchor.from, anchor.to);
  }

  /// The quickest that it finds within the limits and within `room`. A bend takes its share of the
  /// limits, and leaves the change the rest.
  std::optional<Change> quickest_change(const Anchor& anchor, double room) const {
    std::optional<Change> best;
    const auto take = [&](const Change& change) {
      if (!keeps_limits(anchor, change)) return false;
      best = change;
      room = change.distance(anchor.from, anchor.to);
      return true;
    };
    const auto fits = [&](const Change& change) {
      return change.distance(anchor.from, anchor.to) < room;
    };
    for (const double jerk_share : {1.0, 0.9, 0.75, 0.6, 0.4, 0.2, 0.05}) {
      const Change steepest = change_at(anchor, 1, jerk_share);
      if (!fits(steepest) || take(steepest)) break;
      double low = 1.0 / 32;
      double high = 1;
      for (int step = 0; step < 6; ++step) {
        const double share = std::sqrt(low * high);
        const Change change = change_at(anchor, share, jerk_share);
        (!fits(change) || take(change) ? low : high) = share;
      }
    }
    return best;
  }

  std::optional<Run> run_at(const Stretch& stretch, double peak) const {
    const Anchor start{stretch.begin, stretch.first_speed, peak, false};
    const Anchor finish{stretch.end, peak, stretch.last_speed, true};
    Run run{stretch, {change_at(start, 1, 1), peak, 0, change_at(finish, 1, 1)}};
    const double least_cruise = peak * limits_.least_phase;
    // The steepest changes must stay under the caps. A gentle one that creeps past a low cap would
    // leave no cruise there to raise.
    if (run.cruise_end() - run.cruise_begin() < least_cruise ||
        caps_between(run.cruise_begin(), run.cruise_end()).first * leeway < peak ||
        !stays_under_caps(start, run.rise) || !stays_under_caps(finish, run.fall))
      return std::nullopt;
    const auto rise = quickest_change(start, run.cruise_end() - least_cruise - stretch.begin);
    if (!rise) return std::nullopt;
    run.rise = *rise;
    const auto fall = quickest_change(finish, stretch.end - least_cruise - run.cruise_begin());
    if (!fall) return std::nullopt;
    run.fall = *fall;
    run.cruise = (run.cruise_end() - run.cruise_begin()) / peak;
    return run;
  }

  /// Only runs with a peak above `least_peak` count.
  std::optional<Run> quickest_run(const Stretch& stretch, double least_peak) const {
    std::optional<Run> best;
    const auto attempt = [&](double peak) {
      const std::optional<Run> run = run_at(stretch, peak);
      if (run && (!best || run->duration() < best->duration())) best = run;
      return run.has_value();
    };
    const auto [lowest, highest] = caps_between(stretch.begin, stretch.end);
    const double floor = greater(least_peak, 1e-9 * lowest);
    double low = highest;
    double high = highest;
    while (low > floor && !attempt(low)) {
      high = low;
      low = greater(0.7 * low, floor);
    }
    if (!best && !attempt(floor) && !(least_peak == 0 && stretch.first_speed > 0)) return best;
    while (high > 1.01 * low) {
      const double peak = (low + high) / 2;
      (attempt(peak) ? low : high) = peak;
    }
    // Right under a cap, the bend leaves little for the changes.
    for (const double peak : {lowest, 0.96 * low, 0.9 * low, stretch.first_speed}) {
      const bool may_win = !best || stretch.end - stretch.begin < peak * best->duration();
      if (peak > floor && may_win) attempt(peak);
    }
    return best;
  }

  /// The stretches of a run's cruise on which the caps leave room.
  Vector<Stretch> hills_of(const Run& run) const {
    constexpr double well_above = 1.15;
    const double begin = run.cruise_begin();
    const double end = run.cruise_end();
    const double lowest = caps_between(begin, end).first;
    if (lowest > well_above * run.peak) return {{begin, end, run.peak, run.peak}};
    Vector<Stretch> hills;
    const double flat = run.peak * limits_.least_phase;
    const Index last = slice_at(end);
    for (Index i = slice_at(begin); i <= last; ++i) {
      const Index first = i;
      while (i <= last && slices_[i].cap > level * lowest) ++i;
      if (i == first) continue;
      const Stretch hill{slices_[first].begin > begin ? slices_[first].begin + flat : begin,
                         i <= last ? slices_[i].begin - flat : end, run.peak, run.peak};
      if (hill.begin < hill.end) hills.push_back(hill);
    }
    return hills;
  }

  /// Adds the phases of a run, with quicker runs in place of its hills.
  void add_raised(const Run& run, Vector<LawPhase>& phases) const {
    const Anchor start{run.begin, run.first_speed, run.peak, false};
    const Anchor finish{run.end, run.peak, run.last_speed, true};
    double place = run.begin;
    const auto cruise_to = [&](double end) {
      if (place == run.begin && end > place) place = add_change(start, run.rise, phases);
      if (end > place) phases.push_back({{place, run.peak, 0}, {(end - place) / run.peak, 0}});
    };
    for (const Stretch& hill : hills_of(run)) {
      check_interruption();
      const std::optional<Run> raised = raised_over(hill, run);
      if (!raised) continue;
      if (raised->begin > run.begin) cruise_to(raised->begin);
      add_raised(*raised, phases);
      place = raised->end;
    }
    if (place == run.end) return;
    cruise_to(run.cruise_end());
    add_change(finish, run.fall, phases);
  }

  /// A hill that adjoins the run's rise or fall takes that over, if one change is quicker than two.
  std::optional<Run> raised_over(const Stretch& hill, const Run& run) const {
    Stretch wide = hill;
    double to_beat = (hill.end - hill.begin) / run.peak;
    const bool is_first = hill.begin == run.cruise_begin();
    const bool is_last = hill.end == run.cruise_end();
    std::optional<Run> plain = quickest_run(hill, level * run.peak);
    if (plain && plain->duration() >= to_beat) plain.reset();
    if (is_first == is_last) return plain;
    if (plain) to_beat = plain->duration();
    if (is_first) wide = {run.begin, hill.end, run.first_speed, run.peak};
    if (is_last) wide = {hill.begin, run.end, run.peak, run.last_speed};
    to_beat += (is_first ? run.rise : run.fall).duration();
    const std::optional<Run> merged = quickest_run(wide, level * run.peak);
    return merged && merged->duration() < to_beat ? merged : plain;
  }

  /// Returns the place where it ends.
  static double add_change(const Anchor& anchor, const Change& change, Vector<LawPhase>& phases) {
    MotionState<double> state = anchor.start(change);
    for (const Ramp<double>& ramp : change.ramps(anchor.from, anchor.to)) {
      if (ramp.duration > 0) phases.push_back({state, ramp});
      state = after(state, ramp);
    }
    return anchor.start(change).position + change.distance(anchor.from, anchor.to);
  }

  const PathSpline<N>& spline_;
  const WorkingLimits<N>& limits_;
  double length_;
  Vector<Slice> slices_;
};

}  // namespace clearway::detail
