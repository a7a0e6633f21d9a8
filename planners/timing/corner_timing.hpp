// Times a course as straights and blends. It picks the quickest blends as if there were no
// obstacles, then mends those that are not free.
#pragma once

#include "planners/timing/blended_path.hpp"

namespace clearway::detail {

template <int N>
class CornerTiming {
 public:
  /// The course has two or more waypoints. All arguments outlive it.
  CornerTiming(const Course<N>& course, const WorkingLimits<N>& limits, const CurveTest<N>& is_free,
               double entry_speed, Blending blending = Blending::exact)
      : course_(course),
        limits_(limits),
        is_free_(is_free),
        is_averaged_(blending == Blending::averaged),
        path_(course.waypoints, limits, entry_speed, blending),
        reaches_(course.waypoints.size(), 0),
        halvings_(course.waypoints.size(), 0) {
    if (course.pin_first) path_.pin(0);
    if (course.pin_last) path_.pin(course.segment_count() - 1);
    for (const Index segment : course.pinned) path_.pin(segment);
    stopping_ = path_.set_reaches(reaches_);
    choose_reaches();
  }

  /// It takes about this long if no blend is blocked.
  double unhindered_duration() { return lesser(stopping_, fit_reaches()); }

  /// It is empty if an averaged path would pass a limit or the bounds.
  TimedPieces<N> pieces() {
    Vector<Piece> pieces;
    do {
      if (!(fit_reaches() <= stopping_)) {
        std::ranges::fill(reaches_, 0);
        path_.set_reaches(reaches_);
      }
      pieces = path_.pieces();
    } while (mend_blocked_pieces(pieces));
    // An average reaches a stop only to within rounding, which may be beyond a joint's range.
    const auto is_amiss = [&](const Piece& piece) {
      return lies_between_stops(piece) && !is_clear(piece);
    };
    if (is_averaged_ && std::ranges::any_of(pieces, is_amiss)) return {};

    TimedPieces<N> timed(std::make_move_iterator(pieces.begin()),
                         std::make_move_iterator(pieces.end()));
    for (TimedPiece<N>& piece : timed) piece.is_contact = course_.is_contact(piece.segment);
    slow_to_limits(timed, limits_.full);
    return timed;
  }

 private:
  using Piece = typename BlendedPath<N>::Piece;

  /// A blend that is still blocked after this many halvings has no room, and becomes a stop.
  static constexpr int halving_limit = 5;

  double room_on(Index segment) const {
    return std::ranges::binary_search(course_.pinned, segment) ? infinity
                                                               : course_.step(segment).norm();
  }

  /// Coordinate descent on the duration.
  void choose_reaches() {
    const Vector<VecN<N>>& waypoints = course_.waypoints;
    for (Index i = 1; i + 1 < waypoints.size(); ++i) {
      if (path_.is_pinned(i - 1) && path_.is_pinned(i)) continue;
      const double room = lesser(room_on(i - 1), room_on(i));
      reaches_[i] = lesser(path_.full_speed_reach(i), 0.45 * room);
    }
    for (Index i = 1; i + 1 < waypoints.size(); ++i) {
      const double reach = reaches_[i];
      reaches_[i] =
          path_.quickest_reach(reaches_, i, {reach, 1.4 * reach, 0.75 * reach, 0.5 * reach, 0});
    }
  }

  /// Shrinks the blends at the ends of each straight that they leave no room, as after a pin has
  /// moved one. Returns the duration, or infinity if that does not help.
  double fit_reaches() {
    double duration = path_.set_reaches(reaches_);
    for (std::size_t tries = 0;
         duration == infinity && tries < lesser<std::size_t>(4 * reaches_.size(), 64); ++tries) {
      for (const Index waypoint : {path_.crowded(), path_.crowded() + 1})
        reaches_[waypoint] *= 0.75;
      duration = path_.set_reaches(reaches_);
    }
    return duration;
  }

  /// Returns whether it changed anything. A straight between two stops is part of a segment that is
  /// already proved free, whatever a query within the tolerance may say of it.
  bool mend_blocked_pieces(const Vector<Piece>& pieces) {
    bool changed = false;
    Index next_straight = 0;
    for (const Piece& piece : pieces) {
      const Index s = piece.straight;
      if (s < next_straight || course_.is_contact(piece.segment) || lies_between_stops(piece))
        continue;
      if (is_clear(piece)) continue;
      changed = true;
      next_straight = s + 1;
      // An averaged blend is wide, and mostly has room once it is a little smaller.
      if (is_averaged_ && piece.blended != no_index && halvings_[piece.blended] < 3) {
        ++halvings_[piece.blended];
        reaches_[piece.blended] *= 0.7;
        continue;
      }
      // In a narrow passage, the blends can only lie before and beyond it.
      if (!path_.is_pinned(s - 1) && !path_.is_pinned(s) && !path_.is_pinned(s + 1)) {
        path_.pin(s);
        continue;
      }
      halve(piece.blended == no_index ? s : piece.blended);
      if (piece.blended == no_index) halve(s + 1);
    }
    return changed;
  }

  bool lies_between_stops(const Piece& piece) const {
    return reaches_[piece.straight] == 0 && reaches_[piece.straight + 1] == 0;
  }

  /// An exact straight is asked for its distance as a whole, with its first piece.
  bool is_clear(const Piece& piece) const {
    const double distance = course_.distance(piece.segment);
    const auto allows = [&](View<VecN<N>> points, double own_distance) {
      return course_.allows(points, piece.segment, own_distance, is_free_);
    };
    if (piece.blended != no_index || is_averaged_) return allows(piece.points, distance);
    const std::array ends = path_.straight_ends(piece.straight);
    return allows(piece.points, 0) &&
           (distance == 0 || piece.points[0] != ends[0] || allows(ends, distance));
  }

  /// A blend that is small enough is slower than a stop.
  void halve(Index waypoint) {
    if (reaches_[waypoint] == 0) return;
    const double half = ++halvings_[waypoint] > halving_limit ? 0 : reaches_[waypoint] / 2;
    reaches_[waypoint] = path_.quickest_reach(reaches_, waypoint, {0, half});
  }

  const Course<N>& course_;
  const WorkingLimits<N>& limits_;
  const CurveTest<N>& is_free_;
  bool is_averaged_;
  BlendedPath<N> path_;
  Vector<double> reaches_;
  Vector<int> halvings_;
  double stopping_;  ///< It takes this long with a stop at each waypoint.
};

}  // namespace clearway::detail
