// Path shortening: shortcuts between corners, partial shortcuts, and a pattern search on each
// corner. Gains are computed first, so that only a change that is worth it costs a query.
#pragma once

#include <Eigen/Geometry>

#include "planners/sampling/partial_shortcuts.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {

/// Leaves out the corners between any two that `can_join(first, last)`, given their numbers. It
/// needs no coordinates, and so also serves orientations.
template <class Point, class CanJoin>
void take_shortcuts(Vector<Point>& path, const CanJoin& can_join) {
  for (std::size_t i = 0; i + 2 < path.size(); ++i) {
    std::size_t seen = lesser(path.size() - 1, i + 32);
    while (seen > i + 1 && !can_join(i, seen)) --seen;
    path.erase(path.begin() + static_cast<long>(i) + 1, path.begin() + static_cast<long>(seen));
  }
}

template <class Point>
Point unit_or_zero(const Point& v) {
  const double length = v.norm();
  return v * (length > 1e-12 ? 1 / length : 0);
}

/// One corner cannot wrap both edges of a thick wall, so it may become two where that saves more
/// than `least_gain`. They lie on its segments, and `can_cut(corner, a, b)` tests them.
template <class Space, class CanCut>
void cut_corners_of(const Space& space, PathIn<Space>& path, double least_gain,
                    const CanCut& can_cut) {
  using Point = typename Space::Point;
  for (std::size_t i = 1; i + 1 < path.size(); ++i) {
    const Point corner = path[i];
    const Point back = path[i - 1] - corner;
    const Point ahead = path[i + 1] - corner;
    for (int halvings = 0;; ++halvings) {
      const double reach = std::ldexp(0.9 * lesser(back.norm(), ahead.norm()), -halvings);
      const Point a = clamped_to(space, corner + unit_or_zero(back) * reach);
      const Point b = clamped_to(space, corner + unit_or_zero(ahead) * reach);
      if (2 * reach - (a - b).norm() <= least_gain) break;
      if (!can_cut(i, a, b)) continue;
      path[i] = b;
      path.insert(path.begin() + static_cast<long>(i++), a);
      break;
    }
  }
}

/// The path is free in the space, and stays so, also where a step is stopped early.
template <class Space>
class Shortener {
 public:
  using Point = typename Space::Point;

  /// Each corner slows the trajectory, and must save this share of the length.
  Shortener(const Space& space, Vector<Point>& path, double worth_a_corner = 4e-3)
      : space_(space), path_(path), worth_a_corner_(worth_a_corner) {}

  /// Makes the path taut around the obstacles, with few corners and no needless turn.
  void pull_taut(const StopTest& stop) {
    if (path_.size() < 3) return;
    if (has_angles()) straighten();
    drop_corners();
    length_ = length_along(path_);
    for (int level = 0; first_step / (1 << level) >= last_step; ++level) {
      move_corners(length_ * first_step / (1 << level), stop);
      drop_corners();
      if (level == 1 || level == 2) cut_corners();
    }
    merge_corners();
    if (has_angles()) PartialShortcuts(space_, path_).unwind();
  }

  /// It comes within a few percent of that, with a third of the tests.
  void pull_briefly(const StopTest& stop) {
    constexpr int passes = 2;
    if (path_.size() < 3) return;
    straighten();
    length_ = length_along(path_);
    for (const double share : {1.0 / 12, 1.0 / 24}) move_corners(length_ * share, stop, passes);
    drop_corners();
    if (has_angles()) PartialShortcuts(space_, path_).unwind();
  }

  /// The first and quickest part of those: it drops corners, and slides them along edges.
  void straighten() {
    drop_and_merge();
    PartialShortcuts(space_, path_).shorten();
  }

  /// Only leaves out corners and turns, for a path that is nearly taut.
  void thin_out() {
    drop_and_merge();
    if (has_angles()) PartialShortcuts(space_, path_).unwind();
  }

  /// Only leaves out corners.
  void drop_and_merge() {
    drop_corners();
    length_ = length_along(path_);
    merge_corners();
  }

 private:
  // These three are fractions of the path's length.
  static constexpr double first_step = 1.0 / 32;
  static constexpr double last_step = 1.0 / 256;
  static constexpr double least_gain = 5e-4;
  static constexpr int passes_per_step = 8;

  bool has_angles() const { return space_.first_angle() < path_[0].size(); }

  /// The two points lie on one of the path's segments.
  bool part_is_free(const Point& from, const Point& to) const {
    return space_.keeps_parts_free() || space_.is_free(from, to);
  }

  struct CornerBounds {
    Point least;
    Point most;

    Point clamped(const Point& point) const { return point.cwiseMax(least).cwiseMin(most); }
  };

  /// A corner stays within the bounds, and no angle begins to turn there and back only to cut it
  /// closer.
  CornerBounds bounds_of(const Point& corner, const Point& before, const Point& after) const {
    CornerBounds bounds{space_.least(), space_.most()};
    const Point least = clamped_to(space_, before.cwiseMin(after));
    const Point most = clamped_to(space_, before.cwiseMax(after));
    for (Eigen::Index i = space_.first_angle(); i < corner.size(); ++i) {
      if (corner[i] < least[i] || corner[i] > most[i]) continue;
      bounds.least[i] = least[i];
      bounds.most[i] = most[i];
    }
    return bounds;
  }

  void drop_corners() {
    take_shortcuts(path_, [&](std::size_t from, std::size_t to) {
      return !is_plainly_blocked(from, to) && space_.is_free(path_[from], path_[to]);
    });
  }

  /// A shortcut is mostly blocked where it passes the corner that it cuts the most.
  bool is_plainly_blocked(std::size_t from, std::size_t to) const {
    if (!space_.has_wide_margin()) return false;
    const Point step = path_[to] - path_[from];
    Point likeliest = path_[from];
    double deepest = 0;
    for (std::size_t i = from + 1; i < to; ++i) {
      const double share = step.dot(path_[i] - path_[from]) / (step.squaredNorm() + 1e-300);
      const Point foot = path_[from] + step * std::clamp(share, 0.0, 1.0);
      if (const double depth = (path_[i] - foot).squaredNorm(); depth > deepest) {
        deepest = depth;
        likeliest = foot;
      }
    }
    return !space_.is_free(likeliest, likeliest);
  }

  void cut_corners() {
    cut_corners_of(space_, path_, worth_a_corner_ * length_,
                   [&](std::size_t i, const Point& a, const Point& b) {
                     return space_.is_free(a, b) && part_is_free(path_[i - 1], a) &&
                            part_is_free(b, path_[i + 1]);
                   });
  }

  /// Two corners become one, farther out, where that costs next to no length.
  void merge_corners() {
    for (std::size_t i = 1; i + 2 < path_.size();) {
      if (!merge_with_next(i)) ++i;
    }
  }

  bool merge_with_next(std::size_t i) {
    const Point before = path_[i - 1];
    const Point after = path_[i + 2];
    const Point middle = (path_[i] + path_[i + 1]) / 2;
    const Point outward =
        unit_or_zero<Point>(path_[i] - before) + unit_or_zero<Point>(path_[i + 1] - after);
    const double gap = (path_[i + 1] - path_[i]).norm();
    const double allowed =
        length_along(std::span(path_).subspan(i - 1, 4)) + worth_a_corner_ * length_;
    const CornerBounds bounds = bounds_of(middle, before, after);
    for (const double push : {0.3, 0.5, 0.8, 1.5}) {
      const Point corner = bounds.clamped(middle + outward * (push * gap));
      if ((corner - before).norm() + (after - corner).norm() > allowed) break;
      if (!space_.is_free(before, corner) || !space_.is_free(corner, after)) continue;
      path_[i] = corner;
      path_.erase(path_.begin() + static_cast<long>(i) + 1);
      return true;
    }
    return false;
  }

  /// What is remembered of a corner within one size of step.
  struct CornerState {
    bool stuck = false;  ///< It could not move, and neither neighbour has moved since.
    bool blocked_ahead = false;
    Eigen::Index direction = 0;  ///< This one worked last.
  };

  void move_corners(double step, const StopTest& stop, int passes = passes_per_step) {
    states_.assign(path_.size(), {});
    for (int pass = 0, moved = 1; pass < passes && moved > 0 && !stop(); ++pass) {
      moved = 0;
      for (std::size_t i = 1; i + 1 < path_.size(); ++i) {
        if (states_[i].stuck) continue;
        states_[i].stuck = !move(i, step);
        if (states_[i].stuck) continue;
        ++moved;
        states_[i - 1].stuck = states_[i + 1].stuck = false;
      }
    }
  }

  static Point normal_of_positions(const Point& a, const Point& b) {
    Point normal = Point::Zero(a.size());
    Eigen::Vector3d::Map(normal.data()) =
        Eigen::Vector3d::Map(a.data()).cross(Eigen::Vector3d::Map(b.data()));
    return unit_or_zero<Point>(normal);
  }

  /// The ways in which a corner may move: straight downhill, along either segment, and then to
  /// either side, which slides it along an edge that holds it. A position in space has one such
  /// side, and every other coordinate is one too.
  struct Directions {
    Point back;
    Point ahead;
    bool has_position;
    Point down = unit_or_zero<Point>(back + ahead);
    Point across = has_position ? normal_of_positions(back, ahead) : down;

    Eigen::Index count() const { return 3 + 2 * (back.size() - (has_position ? 2 : 0)); }

    Point operator[](Eigen::Index number) const {
      if (number < 3) return number == 0 ? down : number == 1 ? back : ahead;
      const Eigen::Index axis = (number - 3) / 2 + (has_position ? 2 : 0);
      const double sign = number % 2 == 1 ? 1 : -1;
      if (has_position && axis == 2) return down * 0.4 + across * sign;
      return down * 0.4 + Point::Unit(back.size(), axis) * sign;
    }
  };

  bool move(std::size_t i, double step) {
    const Point before = path_[i - 1];
    const Point after = path_[i + 1];
    const CornerBounds bounds = bounds_of(path_[i], before, after);
    const Directions directions{unit_or_zero<Point>(before - path_[i]),
                                unit_or_zero<Point>(after - path_[i]), space_.first_angle() == 3};
    const auto span = [&](const Point& corner) {
      return (corner - before).norm() + (after - corner).norm();
    };
    const double limit = span(path_[i]) - least_gain * length_;
    CornerState& state = states_[i];
    const auto joins = [&](bool is_ahead, const Point& corner) {
      const Point& end = is_ahead ? after : before;
      return (space_.keeps_parts_free() &&
              corner == path_[i] + directions[is_ahead ? 2 : 1] * step &&
              step * step < (end - path_[i]).squaredNorm()) ||
             space_.is_free(end, corner);
    };
    const auto is_free = [&](const Point& corner) {
      // The segment that was last blocked most likely is again.
      if (!joins(state.blocked_ahead, corner)) return false;
      if (joins(!state.blocked_ahead, corner)) return true;
      state.blocked_ahead = !state.blocked_ahead;
      return false;
    };
    for (Eigen::Index tried = 0; tried < directions.count(); ++tried) {
      const Point corner = bounds.clamped(path_[i] + directions[state.direction] * step);
      if (span(corner) <= limit && is_free(corner)) {
        path_[i] = corner;
        return true;
      }
      if (++state.direction == directions.count()) state.direction = 0;
    }
    return false;
  }

  const Space& space_;
  Vector<Point>& path_;
  double worth_a_corner_;
  double length_ = 0;
  Vector<CornerState> states_;
};

}  // namespace clearway::detail
