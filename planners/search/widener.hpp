// Each segment that is too near an obstacle is halved, and its middle climbs away. That leaves wide
// stretches, which are thinned out, and tight ones, which follow the ridge of a passage. A
// search looks for a wide way round each of those.
#pragma once

#include <algorithm>

#include "planners/search/climbing.hpp"
#include "planners/search/widening.hpp"

namespace clearway::detail {

/// A room measures the positions, poses or states of one kind. Its margins add to the clearance. It
/// has
///   gap(a, b), between(a, b, share), distance(point, limit), climb(point, axis, target)
///   position_of(point)            in the coordinates that it climbs in
///   is_free(a, b)                 with the planner's margin
///   has_margin(a, b, margin)      quickly, by the obstacles that could block the bounds
///   is_wide(a, b, margin)         by all obstacles
///   wide_path(a, b, margin)       from a bounded search, or empty
///   thin_out(path, margin)
template <class Room>
class Widener {
 public:
  using Point = typename Room::Point;

  /// A spot climbs until it is this far from the obstacles.
  static double climb_target(double preferred, double tolerance) {
    return climb_share * preferred + 4 * tolerance;
  }

  template <class Space>
  Widener(Room room, const Space& space, double preferred, const StopTest& stop)
      : room_(std::move(room)),
        stop_(stop),
        clearance_(space.clearance()),
        preferred_(preferred),
        wide_distance_(wide_share * preferred + space.tolerance()),
        wide_margin_(wide_distance_ - clearance_),
        target_(climb_target(preferred, space.tolerance())) {}

  WidePathOf<Point> run(const Vector<Point>& path) {
    // Spots lie no closer than this, so that a tiny preference does not chart a whole passage.
    step_ = greater(tight_step * preferred_, length_along(path) / 256);
    nodes_.push_back({spot_at(path[0]), false});
    for (Index i = 1; i < path.size(); ++i) {
      Spot<Point> corner = i + 1 < path.size() ? climb_freely(path[i]) : spot_at(path[i]);
      if (differ(corner.position, path[i]) &&
          !(room_.is_free(nodes_.back().position, corner.position) &&
            room_.is_free(corner.position, path[i + 1])))
        corner = spot_at(path[i]);
      extend_to(corner);
    }
    take_detours();

    WidePathOf<Point> result{{path[0]}, {}};
    for_each_stretch([&](Index first, Index last) {
      nodes_[last].is_wide ? add_wide(first, last, result) : add_tight(first, last, result);
    });
    return result;
  }

 private:
  // These are shares of the preferred distance.
  static constexpr double wide_share =
      1.04;  ///< What a wide segment keeps, so that its blends have room.
  static constexpr double climb_share =
      1.35;  ///< What a spot climbs to, so that its segments are wide.
  static constexpr double tight_step = 1.0;  ///< A longer tight segment is halved.
  /// So is one that does not keep this share of the room at its ends.
  static constexpr double kept_share = 0.8;
  /// A tight stretch is simplified by up to this share of the room at each of its spots.
  static constexpr double ridge_error = 0.15;
  /// Motion along a tight segment keeps the first of these shares of its room that it has to spare.
  static constexpr std::array tight_shares{0.8, 0.6, 0.3};

  double length_along(const Vector<Point>& path) const {
    double length = 0;
    for (std::size_t i = 1; i < path.size(); ++i) length += room_.gap(path[i - 1], path[i]);
    return length;
  }

  bool differ(const Point& a, const Point& b) const { return room_.gap(a, b) > 0; }

  struct Node : Spot<Point> {
    bool is_wide;  ///< The segment that leads to it.
  };

  Spot<Point> spot_at(const Point& position) const {
    return {position, room_.distance(position, target_)};
  }

  auto step_between(const Point& from, const Point& to) const {
    return (room_.position_of(to) - room_.position_of(from)).eval();
  }

  Spot<Point> climb_freely(const Point& point) const {
    return room_.climb(point, step_between(point, point), target_);
  }

  /// The segment from the last node to `to` is free.
  void extend_to(const Spot<Point>& to) {
    const Spot<Point> from = nodes_.back();
    const bool is_wide = lesser(from.distance, to.distance) >= wide_distance_ &&
                         room_.is_wide(from.position, to.position, wide_margin_);
    const double length = room_.gap(from.position, to.position);
    const auto is_short_enough = [&] {
      const double room = lesser(from.distance, to.distance) - clearance_;
      return length < step_ / 8 ||
             (length < step_ && room_.has_margin(from.position, to.position, kept_share * room));
    };
    if (is_wide || is_short_enough() || depth_ > most_depth || stop_()) {
      if (length > 0) nodes_.push_back({to, is_wide});
      return;
    }
    const Point halfway = room_.between(from.position, to.position, 0.5);
    Spot<Point> middle =
        room_.climb(halfway, step_between(from.position, to.position).normalized(), target_);
    // Each half must be shorter than the whole, or the halving would never end.
    if (differ(middle.position, halfway) && (room_.gap(middle.position, halfway) > 0.75 * length ||
                                             !room_.is_free(from.position, middle.position) ||
                                             !room_.is_free(middle.position, to.position)))
      middle = spot_at(halfway);
    ++depth_;
    extend_to(middle);
    extend_to(to);
    --depth_;
  }

  /// Calls `visit(first, last)` with the nodes that bound each run of wide or of tight segments.
  template <class Visit>
  void for_each_stretch(const Visit& visit) const {
    for (Index first = 0, last = 1; last < nodes_.size(); first = last++) {
      while (last + 1 < nodes_.size() && nodes_[last + 1].is_wide == nodes_[last].is_wide) ++last;
      visit(first, last);
    }
  }

  Vector<Point> positions(Index first, Index last) const {
    Vector<Point> path;
    for (Index i = first; i <= last; ++i) path.push_back(nodes_[i].position);
    return path;
  }

  void take_detours() {
    Vector<Node> nodes{nodes_[0]};
    for_each_stretch([&](Index first, Index last) {
      const Vector<Node> detour = nodes_[last].is_wide ? Vector<Node>{} : detour_round(first, last);
      append(nodes, detour.empty() ? slice<Node>(nodes_, {first + 1, last - first}) : detour);
    });
    nodes_ = std::move(nodes);
  }

  /// The nodes that take the place of those after `first`, or none.
  Vector<Node> detour_round(Index first, Index last) const {
    const auto way_out = [&](const Spot<Point>& end) {
      return end.distance >= wide_distance_ ? end : climb_freely(end.position);
    };
    const double length = length_along(positions(first, last));
    const bool is_inner = first > 0 && last + 1 < nodes_.size();
    // At an end of the path, a short stretch is the way out of there already.
    if (!is_inner && length < 3 * step_) return {};
    const Spot<Point> from = way_out(nodes_[first]);
    const Spot<Point> to = way_out(nodes_[last]);
    if (lesser(from.distance, to.distance) < wide_distance_ ||
        !room_.is_wide(from.position, from.position, wide_margin_) ||
        !room_.is_wide(to.position, to.position, wide_margin_))
      return {};
    const Vector<Point> path = room_.wide_path(from.position, to.position, wide_margin_);
    if (path.empty()) return {};
    Vector<Node> nodes;
    if (differ(from.position, nodes_[first].position)) nodes.push_back({from, false});
    for (Index i = 1; i + 1 < path.size(); ++i) nodes.push_back({{path[i], wide_distance_}, true});
    nodes.push_back({to, true});
    if (differ(to.position, nodes_[last].position)) nodes.push_back({nodes_[last], false});
    return nodes;
  }

  void add_wide(Index first, Index last, WidePathOf<Point>& result) const {
    Vector<Point> path = positions(first, last);
    room_.thin_out(path, wide_margin_);
    result.points.insert(result.points.end(), path.begin() + 1, path.end());
    result.distances.resize(result.points.size() - 1, preferred_);
  }

  /// Leaves out the nodes that lie near the segment between the ends, as Douglas and Peucker do.
  void add_tight(Index first, Index last, WidePathOf<Point>& result) const {
    const Point from = nodes_[first].position;
    const auto step = step_between(from, nodes_[last].position);
    Index farthest = first + 1;
    double worst = 0;
    double least = lesser(nodes_[first].distance, nodes_[last].distance);
    for (Index i = first + 1; i < last; ++i) {
      const auto offset = step_between(from, nodes_[i].position);
      const double share = std::clamp(offset.dot(step) / (step.squaredNorm() + 1e-300), 0.0, 1.0);
      const double error =
          room_.gap(nodes_[i].position, room_.between(from, nodes_[last].position, share)) /
          greater(nodes_[i].distance - clearance_, 1e-9);
      least = lesser(least, nodes_[i].distance);
      if (error <= worst) continue;
      worst = error;
      farthest = i;
    }
    if (last > first + 1 && (worst > ridge_error || !room_.is_free(from, nodes_[last].position))) {
      add_tight(first, farthest, result);
      add_tight(farthest, last, result);
      return;
    }
    result.points.push_back(nodes_[last].position);
    result.distances.push_back(0);
    for (const double share : tight_shares) {
      const double margin = lesser(share * (least - clearance_), preferred_ - clearance_);
      if (!room_.has_margin(from, nodes_[last].position, 1.1 * margin)) continue;
      result.distances.back() = clearance_ + margin;
      break;
    }
  }

  static constexpr int most_depth = 12;

  Room room_;
  const StopTest& stop_;
  double clearance_;
  double preferred_;
  double wide_distance_;
  double wide_margin_;
  double target_;
  double step_ = 0;
  Vector<Node> nodes_;
  int depth_ = 0;
};

}  // namespace clearway::detail
