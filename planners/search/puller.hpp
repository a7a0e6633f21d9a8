// A pattern search. Corners move downhill in length by steps that halve, and a move stands if its
// segments are free. Gains are computed first, so that only a move that is worth it costs a query.
#pragma once

#include "math/rotation.hpp"
#include "planners/search/path.hpp"

namespace clearway::detail {

/// A point is a Vec3 or a Vec4. The space has the tests and the clamp of a `FreeSpace`.
template <class Space, class Point>
class Puller {
 public:
  Puller(const Space& space, Vector<Point>& path) : space_(space), path_(path) {}

  void pull(const StopTest& stop) {
    drop_corners();
    length_ = length_of(path_);
    for (int level = 0; first_step / (1 << level) >= last_step; ++level) {
      move_corners(length_ * first_step / (1 << level), stop);
      drop_corners();
      if (level == 1 || level == 2) cut_corners();
    }
    merge_corners();
  }

  void thin_out() {
    drop_corners();
    length_ = length_of(path_);
    merge_corners();
  }

 private:
  // As fractions of the path's length.
  static constexpr double first_step = 1.0 / 32;
  static constexpr double last_step = 1.0 / 256;
  static constexpr double least_gain = 5e-4;
  static constexpr double worth_a_corner = 4e-3;  // Each corner slows the trajectory.

  static constexpr int passes_per_step = 8;

  /// Of a part of one of the path's segments. A wrist's space may vouch for it without a query.
  bool part_is_free(Point from, Point to) const {
    if constexpr (requires { space_.keeps_parts_free(); }) {
      if (space_.keeps_parts_free()) return true;
    }
    return space_.is_free(from, to);
  }

  static Point unit_or_zero(Point v) { return norm(v) > 1e-12 ? v * (1 / norm(v)) : Point{}; }

  static Vec3 without_new_turn(Vec3 corner, Vec3 /*former*/, Vec3 /*before*/, Vec3 /*after*/) {
    return corner;
  }

  /// A wrist does not begin to turn there and back only to cut a corner closer.
  static Vec4 without_new_turn(Vec4 corner, Vec4 former, Vec4 before, Vec4 after) {
    const double least = lesser(before.angle, after.angle);
    const double most = greater(before.angle, after.angle);
    if (former.angle >= least && former.angle <= most)
      corner.angle = lesser(greater(corner.angle, least), most);
    return corner;
  }

  void drop_corners() {
    for (std::size_t i = 0; i + 2 < path_.size(); ++i) {
      for (std::size_t j = lesser(path_.size() - 1, i + 32); j > i + 1; --j) {
        if (is_plainly_blocked(i, j) || !space_.is_free(path_[i], path_[j])) continue;
        path_.erase(path_.begin() + static_cast<long>(i) + 1, path_.begin() + static_cast<long>(j));
        break;
      }
    }
  }

  /// The grid cannot rule a shortcut out for a margin. But it is mostly blocked where it passes the
  /// corner that it cuts the most, and that position is far quicker to test than the segment.
  bool is_plainly_blocked(std::size_t from, std::size_t to) const {
    if (!space_.has_margin()) return false;
    const Point step = path_[to] - path_[from];
    Point probe = path_[from];
    double deepest = 0;
    for (std::size_t i = from + 1; i < to; ++i) {
      const double share = dot(path_[i] - path_[from], step) / (squared_norm(step) + 1e-300);
      const Point foot = lerp(path_[from], path_[to], lesser(greater(share, 0.0), 1.0));
      if (const double depth = squared_norm(path_[i] - foot); depth > deepest) {
        deepest = depth;
        probe = foot;
      }
    }
    return !space_.is_free(probe);
  }

  /// One corner cannot wrap both edges of a thick wall, so it may become two.
  void cut_corners() {
    for (std::size_t i = 1; i + 1 < path_.size(); ++i) {
      const Point corner = path_[i];
      const Point back = path_[i - 1] - corner;
      const Point ahead = path_[i + 1] - corner;
      for (int halvings = 0;; ++halvings) {
        const double reach = std::ldexp(0.9 * lesser(norm(back), norm(ahead)), -halvings);
        const Point a = space_.clamped(corner + unit_or_zero(back) * reach);
        const Point b = space_.clamped(corner + unit_or_zero(ahead) * reach);
        if (2 * reach - norm(a - b) <= worth_a_corner * length_) break;
        if (!space_.is_free(a, b) || !part_is_free(path_[i - 1], a) ||
            !part_is_free(b, path_[i + 1]))
          continue;
        path_[i] = b;
        path_.insert(path_.begin() + static_cast<long>(i++), a);
        break;
      }
    }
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
    const Point middle = lerp(path_[i], path_[i + 1], 0.5);
    const Point outward = unit_or_zero(path_[i] - before) + unit_or_zero(path_[i + 1] - after);
    const double gap = norm(path_[i + 1] - path_[i]);
    const double allowed =
        norm(path_[i] - before) + gap + norm(after - path_[i + 1]) + worth_a_corner * length_;
    for (const double push : {0.3, 0.5, 0.8, 1.5}) {
      const Point corner =
          space_.clamped(without_new_turn(middle + outward * (push * gap), middle, before, after));
      if (norm(corner - before) + norm(after - corner) > allowed) break;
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
    std::size_t direction = 0;  ///< That last worked.
  };

  void move_corners(double step, const StopTest& stop) {
    states_.assign(path_.size(), {});
    for (int pass = 0, moved = 1; pass < passes_per_step && moved > 0 && !stop(); ++pass) {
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

  static std::array<Vec3, 5> downhill(Vec3 down, Vec3 back, Vec3 ahead) {
    const Vec3 side = unit_or_zero(cross(back, ahead));
    return {down, back, ahead, down * 0.4 + side, down * 0.4 - side};
  }

  /// A turn to either side may free the way too.
  static std::array<Vec4, 7> downhill(Vec4 down, Vec4 back, Vec4 ahead) {
    const Vec4 side = unit_or_zero({cross(back.position, ahead.position), 0});
    const Vec4 turn{{}, 1};
    return {down,
            back,
            ahead,
            down * 0.4 + side,
            down * 0.4 - side,
            down * 0.4 + turn,
            down * 0.4 - turn};
  }

  /// Tries straight downhill, then along either segment, then sideways, which slides the corner
  /// along an edge that holds it.
  bool move(std::size_t i, double step) {
    const Point before = path_[i - 1];
    const Point after = path_[i + 1];
    const Point back = unit_or_zero(before - path_[i]);
    const Point ahead = unit_or_zero(after - path_[i]);
    const Point down = unit_or_zero(back + ahead);
    const std::array directions = downhill(down, back, ahead);
    const auto span = [&](Point corner) { return norm(corner - before) + norm(after - corner); };
    const double limit = span(path_[i]) - least_gain * length_;
    CornerState& state = states_[i];
    const auto joins = [&](bool is_ahead, Point corner) {
      const Point end = is_ahead ? after : before;
      const bool is_part = corner == path_[i] + (is_ahead ? ahead : back) * step &&
                           step * step < squared_norm(end - path_[i]);
      return is_part ? part_is_free(end, corner) : space_.is_free(end, corner);
    };
    const auto is_free = [&](Point corner) {
      // The segment that was last blocked most likely is again.
      if (!joins(state.blocked_ahead, corner)) return false;
      if (joins(!state.blocked_ahead, corner)) return true;
      state.blocked_ahead = !state.blocked_ahead;
      return false;
    };
    for (std::size_t tried = 0; tried < directions.size(); ++tried) {
      const Point corner = space_.clamped(
          without_new_turn(path_[i] + directions[state.direction] * step, path_[i], before, after));
      if (span(corner) <= limit && is_free(corner)) {
        path_[i] = corner;
        return true;
      }
      state.direction = (state.direction + 1) % directions.size();
    }
    return false;
  }

  const Space& space_;
  Vector<Point>& path_;
  double length_ = 0;
  Vector<CornerState> states_;
};

}  // namespace clearway::detail
