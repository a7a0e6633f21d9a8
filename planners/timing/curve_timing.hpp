// Times waypoints that describe a curve: a spline through them, and one speed law along it.
#pragma once

#include "planners/timing/speed_law.hpp"

namespace clearway::detail {

template <int N>
class CurveTiming {
 public:
  using Vec = VecN<N>;

  /// There are three or more waypoints.
  CurveTiming(View<Vec> waypoints, const WorkingLimits<N>& limits) : limits_(limits) {
    limits_.least_phase *= 2;  // A quintic's derivatives magnify rounding more than a cubic's.
    add_point(waypoints[0], 0);
    for (Index i = 0; i + 1 < waypoints.size(); ++i) {
      const Vec step = waypoints[i + 1] - waypoints[i];
      const double length = step.norm();
      for (double s = lead_in(waypoints, i, -1); s < 0.4 * length; s *= 2)
        add_point(waypoints[i] + step * (s / length), i);
      double s = lead_in(waypoints, i, 1);
      while (s < 0.2 * length) s *= 2;
      for (; s < 0.4 * length && s >= lead_in(waypoints, i, 1); s /= 2)
        add_point(waypoints[i + 1] - step * (s / length), i);
      add_point(waypoints[i + 1], i);
    }
    place_points();
  }

  /// Within the limits, but not known to be free. Empty if it finds none.
  TimedPieces<N> pieces(double entry_speed) const {
    // In metres. The second lets a spline pass between points that were rounded to micrometres,
    // which it could otherwise follow only at a crawl.
    constexpr double exact_miss = 5e-10;
    constexpr double rounded_miss = 2e-6;
    constexpr double worth_missing = 0.8;
    const PathSpline<N> exact(points_, places_, exact_miss);
    TimedPieces<N> best = pieces_along(exact, entry_speed);
    const double spacing = places_.back() / exact.span_count();
    const double speed = limits_.full.velocity.least();
    if (limits_.full.jerk.least() * std::pow(spacing / speed, 3) > 10 * rounded_miss) return best;
    const PathSpline<N> smooth(points_, places_, rounded_miss);
    if (2 * smooth.span_count() > exact.span_count()) return best;
    TimedPieces<N> other = pieces_along(smooth, entry_speed);
    const bool is_better =
        !other.empty() && (best.empty() || duration_of(other) < worth_missing * duration_of(best));
    return is_better ? other : best;
  }

 private:
  void add_point(const Vec& point, Index segment) {
    points_.push_back(point);
    segments_.push_back(segment);
  }

  /// Spaces the points by the lengths of circular arcs. Those of the chords would make the speed
  /// ripple where the spacing is uneven.
  void place_points() {
    const Index last = size_of(points_) - 1;
    const auto curvature = [&](Index point) {
      const Index i = std::clamp(point, 1U, last - 1);
      const Vec before = points_[i] - points_[i - 1];
      const Vec beyond = points_[i + 1] - points_[i];
      return 2 * (beyond.normalized() - before.normalized()).norm() /
             (before.norm() + beyond.norm());
    };
    places_.assign(1, 0);
    for (Index i = 0; i < last; ++i) {
      const double chord = (points_[i + 1] - points_[i]).norm();
      const double turn = chord * lesser(curvature(i), curvature(i + 1));
      places_.push_back(places_.back() + chord * (1 + turn * turn / 24));
    }
  }

  /// A long straight beside dense points would bow out, so it gets points of its own, at doubling
  /// distances from that side. Returns the first distance, or infinity. `side` is -1 or 1.
  static double lead_in(View<Vec> waypoints, Index segment, int side) {
    constexpr int neighbours = 3;
    const auto step = [&](int away) {
      const Index i = segment + side * away;
      return Vec(waypoints[i + 1] - waypoints[i]);
    };
    if (side < 0 ? segment < neighbours : segment + neighbours + 1 >= waypoints.size())
      return infinity;
    double spacing = 0;
    for (int i = 1; i <= neighbours; ++i) spacing += step(i).norm() / neighbours;
    if (step(0).norm() < 6 * spacing) return infinity;
    // A long chord of the same bend needs none.
    const auto curvature = [&](int away) {
      return Vec((step(away).normalized() - step(away + 1).normalized()) /
                 (step(away).norm() + step(away + 1).norm()));
    };
    return (curvature(0) - curvature(1)).norm() < curvature(1).norm() / 2 ? infinity : spacing;
  }

  /// Quintics that match the motion's position, velocity and acceleration wherever a phase ends or
  /// a point is passed. Of points that follow each other too quickly, only some end a piece.
  TimedPieces<N> pieces_along(const PathSpline<N>& spline, double entry_speed) const {
    const Vector<LawPhase> phases = SpeedLaw<N>(spline, limits_).phases(entry_speed);
    if (phases.empty()) return {};
    TimedPieces<N> pieces;
    Index span = 0;
    const auto state_on_spline = [&](const MotionState<double>& law) {
      while (span + 1 < spline.span_count() && spline.knot(span + 1) <= law.position) ++span;
      const auto q = spline.at(span, law.position);
      return MotionState<Vec>{
          q.position, q.first * law.velocity,
          q.second * (law.velocity * law.velocity) + q.first * law.acceleration};
    };
    MotionState<Vec> state = state_on_spline(phases[0].start);
    const auto add = [&](double duration, const MotionState<Vec>& end, Index point) {
      pieces.push_back({duration, quintic(state, end, duration), segments_[point]});
      state = end;
    };
    const double margin = limits_.least_phase / 2;
    Index point = 1;
    for (Index i = 0; i < phases.size(); ++i) {
      const LawPhase& phase = phases[i];
      const bool is_last = i + 1 == phases.size();
      const double end = is_last ? places_.back() : phases[i + 1].start.position;
      double time = 0;
      for (; point + 1 < places_.size() && places_[point] < end; ++point) {
        const double passed = time_at(phase, places_[point]);
        if (passed < (time == 0 ? margin : time + 2 * limits_.least_phase) ||
            passed > phase.ramp.duration - margin)
          continue;
        MotionState<double> law = state_at(phase.start, std::array{phase.ramp}, passed);
        law.position = places_[point];
        add(passed - time, state_on_spline(law), point);
        time = passed;
      }
      add(phase.ramp.duration - time,
          is_last ? at_rest<N>(points_.back()) : state_on_spline(phases[i + 1].start), point);
    }
    slow_to_limits(pieces, limits_.full);
    return pieces;
  }

  static double time_at(const LawPhase& phase, double place) {
    double low = 0;
    double high = phase.ramp.duration;
    for (int step = 0; step < 54; ++step) {
      const double middle = (low + high) / 2;
      (state_at(phase.start, std::array{phase.ramp}, middle).position < place ? low : high) =
          middle;
    }
    return high;
  }

  static Vector<Vec> quintic(const MotionState<Vec>& from, const MotionState<Vec>& to, double t) {
    return {from.position,
            from.position + from.velocity * (t / 5),
            from.position + (from.velocity * 8 + from.acceleration * t) * (t / 20),
            to.position - (to.velocity * 8 - to.acceleration * t) * (t / 20),
            to.position - to.velocity * (t / 5),
            to.position};
  }

  WorkingLimits<N> limits_;
  Vector<Vec> points_;
  Vector<double> places_;
  Vector<Index> segments_;  ///< For each point, the segment that leads to it.
};

}  // namespace clearway::detail
