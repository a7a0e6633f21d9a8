// Joins a moving start to a timed course. Three cubics match any two states, so it searches where
// to leave the start's escape, where to meet the course, and how long to take between.
#pragma once

#include "planners/timing/escapes.hpp"

namespace clearway::detail {

/// Whether pieces may lead from the start onto the course, up to one of its segments.
template <int N>
bool may_lead_onto(const Course<N>& course, Index segment, const TimedPieces<N>& pieces,
                   const CurveTest<N>& is_free, double distance) {
  if (course.keeps_to_lines) {
    return segment < course.segment_count() &&
           std::ranges::all_of(pieces, [&](const TimedPiece<N>& piece) {
             return course.test(piece.points, {0, segment + 1}, 0);
           });
  }
  if (!course.pin_first) return are_free(pieces, is_free, distance);
  for (const TimedPiece<N>& piece : pieces) {
    for (const VecN<N>& point : piece.points) {
      if (distance_from_segment<N>(point, course.waypoints[0], course.waypoints[1]) > 1e-9)
        return false;
    }
  }
  return course.contact_at_start || are_free(pieces, is_free, 0);
}

/// A moving start joins the course before this waypoint.
template <int N>
Index first_fixed_waypoint(const Course<N>& course) {
  Index fixed = course.vias.empty() ? no_index : course.vias[0];
  if (!course.pinned.empty()) fixed = lesser(fixed, course.pinned[0]);
  if (course.pin_last) fixed = lesser(fixed, course.segment_count() - 1);
  return course.pin_first ? lesser(fixed, 1U) : fixed;
}

template <int N>
class Joining {
 public:
  using Vec = VecN<N>;
  using State = MotionState<Vec>;

  /// `lead` begins in the start state, or is empty. The references outlive it.
  Joining(const State& start, TimedPieces<N> lead, const WorkingLimits<N>& limits,
          const CurveTest<N>& is_free)
      : limits_(limits), is_free_(is_free), lead_(std::move(lead)) {
    for (int i = 0; i < limits.held.count(); ++i) {
      const LineLimits line = limits.held.of_axis(i);
      ramp_time_ = greater(ramp_time_, line.acceleration / line.jerk);
      horizon_ = greater(horizon_, 3 * (line.velocity / line.acceleration + ramp_time_));
    }
    exits_.push_back({0, 0, 0, start});
    if (lead_.empty()) return;
    for (const Moment& moment : moments(lead_, 6, infinity, no_index, true)) {
      if (moment.time > 0 && are_free(before(lead_, moment), is_free_, 0)) exits_.push_back(moment);
    }
  }

  /// Empty until a join is found.
  const TimedPieces<N>& best() const { return best_; }

  /// No slower join counts.
  void must_beat(double duration) { least_duration_ = duration; }

  /// Takes these pieces if they are quicker than the best so far.
  void offer(TimedPieces<N> pieces) {
    if (duration_of(pieces) >= least_duration_) return;
    least_duration_ = duration_of(pieces);
    best_ = std::move(pieces);
  }

  /// `timed` follows the course to rest. It is met before its first via point and its approach, and
  /// on its retreat if it has one.
  void try_course(const Course<N>& course, const TimedPieces<N>& timed, bool keeps_distance) {
    // A start that was over a limit has gone some way along the course.
    const Vec ahead = exits_[0].state.position - course.waypoints[0];
    const double stretch =
        1 + (course.fixes_first_move() ? limits_.full.velocity(ahead) / horizon_ : 0);
    const Vector<Moment> entries =
        timed.empty() ? Vector<Moment>{{0, 0, 0, at_rest(course.waypoints[0])}}
                      : moments(timed, static_cast<int>(24 * lesser(stretch, 40.0)),
                                stretch * horizon_, first_fixed_waypoint(course), false);
    const double whole = duration_of(timed);
    double distance = keeps_distance ? course.distance(0) : 0;
    for (const Moment& entry : entries) {
      if (entry.piece < timed.size())
        distance = lesser(distance, course.distance(timed[entry.piece].segment));
      const Index last = entry.share > 0 || entry.piece == 0 ? entry.piece : entry.piece - 1;
      const Index segment = timed.empty() ? 0 : timed[last].segment;
      for (const Moment& exit : exits_) {
        const TimedPieces<N> bridge =
            quickest_bridge(exit.state, entry.state,
                            least_duration_ * (1 - 1e-3) - exit.time - (whole - entry.time));
        if (bridge.empty() || !may_lead_onto(course, segment, bridge, is_free_, distance)) continue;
        TimedPieces<N> rest(timed.begin() + entry.piece, timed.end());
        if (entry.share > 0) {
          rest[0] = stretch_of(rest[0], entry.share, 1);
          if (!rest[0].is_contact && !course.keeps_to_lines && !is_free_(rest[0].points, 0))
            continue;
        }
        TimedPieces<N> pieces = before(lead_, exit);
        append(pieces, bridge);
        for (TimedPiece<N>& piece : pieces) piece.is_contact = course.contact_at_start;
        append(pieces, rest);
        offer(std::move(pieces));
      }
    }
  }

 private:
  /// A share of one piece's duration, or the end of all as the share 0 of one piece more.
  struct Moment {
    Index piece;
    double share;
    double time;
    State state;
  };

  /// About `count` of them, up to the time `until` and the waypoint `fixed`. Each has the state of
  /// what comes before it, or after it, so that the joint is exact.
  Vector<Moment> moments(const TimedPieces<N>& pieces, int count, double until, Index fixed,
                         bool looks_back) const {
    Index end = 0;
    double span = 0;
    for (; end < pieces.size() && pieces[end].segment < fixed && span < until; ++end)
      span += pieces[end].duration;
    const double spacing = greater(lesser(span, until) / count, 4 * limits_.least_phase);
    const auto state = [&](Index i, double share) {
      if (share > 0)
        return state_of(
            looks_back ? stretch_of(pieces[i], 0, share) : stretch_of(pieces[i], share, 1),
            looks_back);
      const bool at_end = i == pieces.size() || (looks_back && i > 0);
      return state_of(pieces[at_end ? i - 1 : i], at_end);
    };
    Vector<Moment> found;
    double time = 0;
    for (Index i = 0; i < end; time += pieces[i++].duration) {
      const double parts = greater(std::round(pieces[i].duration / spacing), 1.0);
      for (int k = 0; k < parts; ++k) {
        const double now = time + pieces[i].duration * k / parts;
        if (now > until) break;
        if (found.empty() || now - found.back().time >= spacing / 3)
          found.push_back({i, k / parts, now, state(i, k / parts)});
      }
    }
    found.push_back({end, 0, time, state(end, 0)});
    return found;
  }

  static TimedPieces<N> before(const TimedPieces<N>& pieces, const Moment& moment) {
    TimedPieces<N> part(pieces.begin(), pieces.begin() + moment.piece);
    if (moment.share > 0) part.push_back(stretch_of(pieces[moment.piece], 0, moment.share));
    return part;
  }

  /// Two ramps of `edge` seconds, and one between them.
  static std::array<Ramp<Vec>, 3> bridge_ramps(const State& from, const State& to, double duration,
                                               double edge) {
    // Each corner's acceleration adds its hat's area to the velocity. It adds that times the time
    // from the hat's centroid to the end to the position.
    const double area = (duration - edge) / 2;
    const Vec sum =
        (to.velocity - from.velocity - (from.acceleration + to.acceleration) * (edge / 2)) / area;
    const Vec moment =
        (to.position - from.position - from.velocity * duration -
         (from.acceleration * (duration - edge / 3) + to.acceleration * (edge / 3)) * (edge / 2)) /
        area;
    const Vec first = moment * (3 / duration) - sum;
    return {{{edge, first}, {duration - 2 * edge, sum - first}, {edge, to.acceleration}}};
  }

  bool keeps_limits(State state, const std::array<Ramp<Vec>, 3>& ramps, const State& to) const {
    const AxisLimits<N>& held = limits_.held;
    // Either end may itself use the spare.
    const double top =
        (1 + 1e-9) * std::max({1.0, held.velocity(state.velocity), held.velocity(to.velocity)});
    for (const Ramp<Vec>& ramp : ramps) {
      if (ramp.duration < limits_.least_phase ||
          held.jerk(ramp.acceleration - state.acceleration) > ramp.duration ||
          (&ramp != &ramps.back() && held.acceleration(ramp.acceleration) > 1) ||
          held.velocity(state.velocity + state.acceleration * (ramp.duration / 2)) > top)
        return false;
      state = after(state, ramp);
    }
    return true;
  }

  /// Empty if none takes less than `to_beat`.
  TimedPieces<N> quickest_bridge(const State& from, const State& to, double to_beat) const {
    const AxisLimits<N>& full = limits_.full;
    const Vec way = to.position - from.position;
    const double least =
        std::max({full.velocity(way), full.acceleration(to.velocity - from.velocity),
                  full.jerk(to.acceleration - from.acceleration), 3.01 * limits_.least_phase});
    TimedPieces<N> best;
    const auto attempt = [&](double duration) {
      if (!(duration >= least && duration < to_beat)) return false;
      for (const double edge : {duration / 3, ramp_time_, 2 * ramp_time_, duration / 10}) {
        const std::array ramps = bridge_ramps(from, to, duration, edge);
        if (edge > duration / 3 || !keeps_limits(from, ramps, to)) continue;
        TimedPieces<N> pieces = pieces_of<N>(from, ramps, to, limits_);
        if (pieces.empty()) continue;
        best = std::move(pieces);
        to_beat = duration;
        return true;
      }
      return false;
    };
    // A short bridge works only very near the duration in which one cubic would do.
    double natural = 0;
    for (int round = 0; round < 4; ++round)
      natural = way.squaredNorm() / way.dot((from.velocity + to.velocity) / 2 +
                                            (from.acceleration - to.acceleration) * (natural / 12));
    for (const double stretch : {1.0, 1.001, 1.004, 1.015}) attempt(natural * stretch);
    constexpr double growth = 1.08;
    for (double duration = least; duration < lesser(to_beat, least + 2 * horizon_);
         duration *= growth) {
      if (attempt(duration)) attempt(duration / std::sqrt(growth));
    }
    return best;
  }

  const WorkingLimits<N>& limits_;
  const CurveTest<N>& is_free_;
  TimedPieces<N> lead_;
  Vector<Moment> exits_;
  double ramp_time_ = 0;  ///< The acceleration takes this long to reach its limit.
  double horizon_ = 0;    ///< A course is met within this time of its start.
  TimedPieces<N> best_;
  double least_duration_ = infinity;
};

}  // namespace clearway::detail
