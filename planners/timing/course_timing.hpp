// Times a course to rest. Dense via points on a gentle bend are timed as a curve, and all others as
// corners.
#pragma once

#include "planners/timing/line_timing.hpp"

namespace clearway::detail {

template <int N>
class CourseTiming {
 public:
  /// All arguments outlive it.
  CourseTiming(const Course<N>& course, const WorkingLimits<N>& limits, const CurveTest<N>& is_free)
      : course_(course), limits_(limits), is_free_(is_free) {}

  /// It leaves the first waypoint at up to `entry_speed`. Empty for a single waypoint.
  TimedPieces<N> pieces(double entry_speed = 0) {
    const Index last = course_.segment_count();
    if (last == 0) return {};
    if (course_.keeps_to_lines) return LineTiming<N>(course_, limits_).pieces(entry_speed);
    const auto as_corners = [&] {
      return CornerTiming<N>(course_, limits_, is_free_, entry_speed).pieces();
    };
    if (course_.may_miss_corners && last > 1 && course_.vias.empty() && entry_speed == 0 &&
        !course_.pin_first && !course_.pin_last)
      return quicker_blends();
    // The corners of a taut path are few, and are meant as corners.
    if (course_.vias.empty()) return as_corners();
    is_gentle_.assign(last + 1, false);
    for (const Index i : course_.vias) {
      if (i > (course_.pin_first ? 1 : 0) && i + (course_.pin_last ? 1 : 0) < last)
        is_gentle_[i] = cosine_at(i) > gentle_cosine;
    }
    for (const Index segment : course_.pinned) make_corners(segment, segment + 1);

    TimedPieces<N> pieces;
    for (int round = 0; pieces.empty(); ++round) {
      const Vector<Range> curves = find_curves();
      if (curves.empty() || round == most_rounds) return as_corners();
      pieces = pieces_with(curves, entry_speed, round + 2 >= most_rounds);
    }
    // A curve begins and ends at rest, so blends can be quicker where it is a small part of all.
    const auto gentle = static_cast<Index>(std::ranges::count(is_gentle_, true));
    if (gentle >= 16 && 10 * gentle >= 9 * (last - 1)) return pieces;
    TimedPieces<N> blended = as_corners();
    return duration_of(blended) <= duration_of(pieces) ? blended : pieces;
  }

 private:
  static constexpr double gentle_cosine = 0.7;  ///< A turn of just over 45 degrees.
  static constexpr int most_rounds = 8;

  /// Averaging mostly wins. It loses where the jerk limits much more than the acceleration does.
  TimedPieces<N> quicker_blends() const {
    CornerTiming<N> exact(course_, limits_, is_free_, 0);
    CornerTiming<N> averaged(course_, limits_, is_free_, 0, Blending::averaged);
    const double to_beat = exact.unhindered_duration();
    if (averaged.unhindered_duration() >= to_beat) return exact.pieces();
    TimedPieces<N> best = averaged.pieces();
    if (!best.empty() && duration_of(best) <= to_beat) return best;
    TimedPieces<N> other = exact.pieces();
    return std::move(best.empty() || duration_of(other) < duration_of(best) ? other : best);
  }

  double cosine_at(Index waypoint) const {
    return course_.step(waypoint - 1).normalized().dot(course_.step(waypoint).normalized());
  }

  /// Whether a segment is too short for the speed to change fully between its blends.
  bool is_short(Index segment) const {
    const LineLimits line = limits_.held.along(course_.step(segment).normalized());
    return !SpeedProfile(line, 0).fits(0, line.velocity, course_.step(segment).norm() / 2);
  }

  /// Runs of segments that are joined gently, and of which one is short. One or two bends are no
  /// curve yet.
  Vector<Range> find_curves() {
    Vector<Range> curves;
    for (Index first = 0, end = 1; first < course_.segment_count(); first = end++) {
      bool has_short = is_short(first);
      bool is_straight = true;
      for (; is_gentle_[end]; ++end) {
        has_short = has_short || is_short(end);
        is_straight = is_straight && cosine_at(end) > 1 - 1e-9;
      }
      if (has_short && end - first > (is_straight ? 1 : 3)) {
        curves.push_back({first, end - first});
      } else {
        make_corners(first, end);
      }
    }
    return curves;
  }

  /// Empty if a curve is blocked. The waypoints there, or all of that curve, are then corners.
  TimedPieces<N> pieces_with(View<Range> curves, double entry_speed, bool gives_up_curves) {
    Vector<TimedPieces<N>> timed;
    bool are_all_free = true;
    for (const Range& curve : curves) {
      const View<VecN<N>> waypoints =
          View<VecN<N>>(course_.waypoints).subspan(curve.first, curve.count + 1);
      timed.push_back(
          CurveTiming<N>(waypoints, limits_).pieces(curve.first == 0 ? entry_speed : 0));
      if (!timed.back().empty() && keeps_gentle_only_where_free(timed.back(), curve.first))
        continue;
      are_all_free = false;
      if (timed.back().empty() || gives_up_curves) make_corners(curve.first, curve.end());
    }
    if (!are_all_free) return {};

    TimedPieces<N> pieces;
    Index reached = 0;
    const auto add = [&](TimedPieces<N> section, Index end) {
      for (TimedPiece<N>& piece : section) {
        piece.segment += reached;
        pieces.push_back(std::move(piece));
      }
      reached = end;
    };
    const auto add_corners = [&](Index end) {
      if (reached == end) return;
      const Course<N> section = course_.section(reached, end);
      add(CornerTiming<N>(section, limits_, is_free_, reached == 0 ? entry_speed : 0).pieces(),
          end);
    };
    for (Index i = 0; i < curves.size(); ++i) {
      add_corners(curves[i].first);
      add(std::move(timed[i]), curves[i].end());
    }
    add_corners(course_.segment_count());
    return pieces;
  }

  /// Returns whether all pieces are free.
  bool keeps_gentle_only_where_free(const TimedPieces<N>& pieces, Index first_segment) {
    bool are_all_free = true;
    Index before = first_segment;
    for (const TimedPiece<N>& piece : pieces) {
      const Index segment = first_segment + piece.segment;
      if (!course_.allows(piece.points, segment, course_.distance(segment), is_free_)) {
        make_corners(lesser(before + 1, segment), segment + 1);
        are_all_free = false;
      }
      before = segment;
    }
    return are_all_free;
  }

  void make_corners(Index first, Index last) {
    std::fill(is_gentle_.begin() + first, is_gentle_.begin() + last + 1, false);
  }

  const Course<N>& course_;
  const WorkingLimits<N>& limits_;
  const CurveTest<N>& is_free_;
  Vector<bool> is_gentle_;  ///< It has one entry for each waypoint.
};

}  // namespace clearway::detail
