// Times a course that must keep to its lines. A spline goes through the waypoints between two
// stops, and where the course's own test refuses that, there is one more stop.
#pragma once

#include "planners/timing/corner_timing.hpp"
#include "planners/timing/curve_timing.hpp"

namespace clearway::detail {

template <int N>
class LineTiming {
 public:
  /// The course has two or more waypoints, and a test. The arguments outlive it.
  LineTiming(const Course<N>& course, const WorkingLimits<N>& limits)
      : course_(course), limits_(limits), is_stop_(course.waypoints.size(), false) {
    constexpr double gentle_cosine = 0.7;
    for (const Index stop : course.vias) is_stop_[stop] = true;
    for (Index i = 1; i < course.segment_count(); ++i) {
      if (course.step(i - 1).normalized().dot(course.step(i).normalized()) < gentle_cosine)
        is_stop_[i] = true;
    }
    is_stop_.back() = true;
  }

  TimedPieces<N> pieces(double entry_speed) {
    TimedPieces<N> all;
    for (Index first = 0; first < course_.segment_count();) {
      check_interruption();
      Index last = first + 1;
      while (!is_stop_[last]) ++last;
      TimedPieces<N> own = run_between(first, last, first == 0 ? entry_speed : 0);
      if (own.empty()) continue;
      for (TimedPiece<N>& piece : own) {
        piece.segment += first;
        piece.is_contact = course_.is_contact(piece.segment);
        all.push_back(std::move(piece));
      }
      first = last;
    }
    return all;
  }

 private:
  /// It is empty if it has added a stop between the two.
  TimedPieces<N> run_between(Index first, Index last, double entry_speed) {
    const View<VecN<N>> waypoints = slice<VecN<N>>(course_.waypoints, {first, last - first + 1});
    if (last == first + 1) {
      // Between two stops, it lies on a segment that is proved.
      const Course<N> segment{{waypoints.begin(), waypoints.end()}};
      return CornerTiming<N>(segment, limits_, {}, entry_speed).pieces();
    }
    TimedPieces<N> pieces = CurveTiming<N>(waypoints, limits_).pieces(entry_speed);
    if (pieces.empty()) is_stop_[(first + last) / 2] = true;
    bool are_all_kept = true;
    bool follows_stop = false;
    Index before = first;
    for (const TimedPiece<N>& piece : pieces) {
      const Index segment = first + piece.segment;
      const bool is_kept = course_.test(piece.points, {before, segment - before + 1}, 0);
      // One stop often mends the pieces after it too.
      if (!is_kept && !follows_stop) is_stop_[lesser(segment + 1, last - 1)] = true;
      follows_stop = !is_kept;
      are_all_kept = are_all_kept && is_kept;
      before = segment;
    }
    if (!are_all_kept) pieces.clear();
    return pieces;
  }

  const Course<N>& course_;
  const WorkingLimits<N>& limits_;
  Vector<bool> is_stop_;  ///< It has one entry for each waypoint.
};

}  // namespace clearway::detail
