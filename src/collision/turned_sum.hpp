// The two hull trees with the gripper turned about its origin. The stored gripper stays as it is:
// the support point of the turned one along d is R s(R^T d).
#pragma once

#include <optional>

#include "collision/proximity.hpp"
#include "collision/tree_sweep.hpp"
#include "collision/turned_boxes.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

/// As `Mirror`, for a body that is also turned: a point a of it lies at `origin - turn(a)`.
struct TurnedMirror {
  Vec3 origin;
  Rotation turn;

  CLEARWAY_HD Vec3 in_holder(Vec3 point) const { return origin - turn(point); }
  CLEARWAY_HD Aabb in_holder(const Aabb& box) const {
    return Mirror{origin}.in_holder(turn.around(box));
  }
  CLEARWAY_HD Aabb in_held(const Aabb& box) const {
    return turn.inverse().around(Mirror{origin}.in_held(box));
  }
};

CLEARWAY_HD inline Hit containment_hit(const BodyPair& bodies, Vec3 position,
                                       const Rotation& turn) {
  if (!bodies.has_solids()) return {};
  return containment_hit(bodies, TurnedMirror{position, turn},
                         TurnedMirror{turn.undo(position), turn.inverse()});
}

/// No point of the item is farther from the line along the unit vector `axis` through the origin.
CLEARWAY_HD inline double radius_about(const TreeItem& item, Vec3 axis) {
  const OrientedBox box = item.box();
  return norm_across(box.centre, axis) + norm(box.half);
}

/// The normal of the face of a box about the origin that a point lies farthest beyond.
CLEARWAY_HD inline Vec3 face_toward(Vec3 point, Vec3 half) {
  const Vec3 gaps = absolute(point) - half;
  const bool is_x = gaps.x >= greater(gaps.y, gaps.z);
  const bool is_y = !is_x & (gaps.y >= gaps.z);
  return {std::copysign(static_cast<double>(is_x), point.x),
          std::copysign(static_cast<double>(is_y), point.y),
          std::copysign(static_cast<double>(!is_x & !is_y), point.z)};
}

/// Whether a segment meets a box about the origin: none of six axes parts them.
CLEARWAY_HD inline bool crosses_box(Vec3 from, Vec3 to, Vec3 half) {
  const Vec3 middle = (from + to) * 0.5;
  const Vec3 leg = absolute(to - middle);
  const Vec3 across{leg.y * half.z + leg.z * half.y, leg.z * half.x + leg.x * half.z,
                    leg.x * half.y + leg.y * half.x};
  return largest(upper(absolute(middle) - leg - half,
                       absolute(cross(middle, to - middle)) - across)) <= 0;
}

/// The support function of a sum whose gripper item is turned. Both arguments outlive it.
struct TurnedSum {
  const NodeSum& sum;
  const Rotation& turn;

  CLEARWAY_HD Vec3 gripper_point(Vec3 direction) const {
    return turn(sum.gripper_item().support_point(turn.undo(direction)));
  }
  CLEARWAY_HD Vec3 operator()(Vec3 direction) const {
    return gripper_point(direction) + sum.obstacle_item().support_point(direction);
  }
  CLEARWAY_HD Vec3 middle() const {
    return turn(sum.gripper_item().centre()) + sum.obstacle_item().centre();
  }

  /// Whether a sweep with no step meets it. `guess` is as that of `first_touch`.
  CLEARWAY_HD bool meets(const Sweep& sweep, Vec3& guess) const {
    const std::optional<bool> plain = plainly_meets(sweep, guess);
    return plain ? *plain : first_touch(sweep, {0, 0}, guess) == 0;
  }

  /// Takes up to two support points of the gripper, toward the obstacle's box. A plane may part
  /// them from it, or the line between them may pass through a box that is filled. That settles
  /// most pairs at a fraction of the cost of GJK, which can else go on from `guess`.
  CLEARWAY_HD std::optional<bool> plainly_meets(const Sweep& sweep, Vec3& guess) const {
    const TreeItem& obstacle = sum.obstacle_item();
    if (obstacle.is_member()) return std::nullopt;
    const OrientedBox& box = obstacle.node().box;
    const Rotation axes{box.axes};
    const Vec3 offset = sweep.from - box.centre;
    const double reach = sweep.reach + sum.gripper_item().rounding();
    const bool is_filled =
        obstacle.node().fill == Fill::wholly && sweep.slack >= 2 * whole_fill_error;
    // The points of the gripper, in the frame of the box.
    Vec3 former{};
    Vec3 normal = face_toward(axes.undo(offset - turn(sum.gripper_item().centre())), box.half);
    for (int round = 0;; ++round) {
      guess = axes(normal);
      const Vec3 point = axes.undo(offset - gripper_point(guess));
      if (dot(normal, point) - dot(absolute(normal), box.half) >
          reach + sweep.slack * slack_share::standoff)
        return false;
      const Vec3 beyond = point - lower(upper(point, -box.half), box.half);
      const double squared_gap = squared_norm(beyond);
      if (squared_gap <= reach * reach) return is_filled ? std::optional(true) : std::nullopt;
      if (round == 1)
        return is_filled && crosses_box(former, point, box.half) ? std::optional(true)
                                                                 : std::nullopt;
      former = point;
      normal = beyond * (1 / std::sqrt(squared_gap));
    }
  }

  /// As `NodeSum::first_touch`.
  CLEARWAY_HD CLEARWAY_FLATTENED double first_touch(Sweep sweep, Interval span, Vec3& guess) const {
    sweep.reach += sum.rounding();
    if (guess == Vec3{}) guess = first_direction(middle(), sweep.at(span.begin));
    return detail::first_touch(*this, sweep, span, guess);
  }

  /// As `NodeSum::separation`. It also ends once the bounds are within `share` of the lower one.
  CLEARWAY_HD CLEARWAY_FLATTENED Separation separation(Vec3 point, double slack, double limit,
                                                       Vec3 guess, double share = 0,
                                                       double floor = 0) const {
    const Vec3 away = guess == Vec3{} ? first_direction(middle(), point) : guess;
    const double rounding = sum.rounding();
    const Separation bare = detail::separation(
        *this, away, point,
        [&](double at_least) { return slack + share * greater(at_least - rounding - floor, 0.0); },
        limit + rounding);
    return {bare.at_least - rounding, bare.at_most - rounding, bare.normal};
  }
};

/// Takes one item's box, and the points and directions of a query, into the frame in which the
/// other body's blocks are stored.
class BlockFrame {
 public:
  CLEARWAY_HD BlockFrame(const BodyPair& bodies, const TreeItem& item, const Rotation& turn)
      : turn_(turn), is_grippers_(!item.is_in(bodies.gripper)), box_(item.box()) {
    const auto moved = [&](Vec3 v) { return is_grippers_ ? turn.undo(v) : turn(v); };
    box_ = {moved(box_.centre),
            {moved(box_.axes[0]), moved(box_.axes[1]), moved(box_.axes[2])},
            box_.half};
  }

  CLEARWAY_HD bool is_grippers() const { return is_grippers_; }
  CLEARWAY_HD const OrientedBox& box() const { return box_; }
  CLEARWAY_HD Vec3 operator()(Vec3 v) const { return is_grippers_ ? turn_.undo(v) : v; }

 private:
  const Rotation& turn_;
  bool is_grippers_;
  OrientedBox box_;
};

/// Calls `take(pair, sum)` for each pair of leaves below `root` that the turned gripper has within
/// the reach of a sweep with no step, until it returns false.
template <class Stack = OwnStack, class Take>
CLEARWAY_HD void visit_turned_contacts(const BodyPair& bodies, NodePair root, const Sweep& sweep,
                                       const Rotation& turn, const Take& take) {
  struct Search {
    const BodyPair& bodies;
    const Sweep& sweep;
    const Rotation& turn;
    const Take& take;
    Vec3 last_normal{};
    std::array<Index, 2> lanes{};  ///< Of the gripper's and the obstacle's node that came last.

    CLEARWAY_HD float key_limit() const { return float_reach_of(sweep); }

    CLEARWAY_HD void set_keys(const TreeItem& item, const NodeBlock& block, Vec3 shift,
                              Lanes& keys) const {
      const BlockFrame frame(bodies, item, turn);
      TurnedBoxSums(frame.box(), block, frame(sweep.from) - shift, sweep.reach,
                    lanes[frame.is_grippers() ? 0 : 1])
          .gaps(keys);
    }

    CLEARWAY_HD Visit visit(NodePair pair, const NodeSum& sum, float /*key*/) {
      lanes = {sum.gripper_item().node().lanes, sum.obstacle_item().node().lanes};
      if (!sum.is_leaf() && !sum.is_lopsided()) return Visit::open;
      if (!TurnedSum{sum, turn}.meets(sweep, last_normal)) return Visit::pass;
      if (!sum.is_leaf()) return Visit::open;
      return take(pair, sum) ? Visit::pass : Visit::stop;
    }
  };
  Search search{bodies, sweep, turn, take};
  if (!bodies.obstacles.nodes.empty()) descend<Stack>(bodies, search, root);
}

/// Any of those.
template <class Stack = OwnStack>
CLEARWAY_HD Hit turned_contact(const BodyPair& bodies, NodePair root, const Sweep& sweep,
                               const Rotation& turn) {
  Hit hit;
  visit_turned_contacts<Stack>(bodies, root, sweep, turn,
                               [&](NodePair /*pair*/, const NodeSum& sum) {
                                 hit = sum.hit_at(0);
                                 return false;
                               });
  return hit;
}

/// As `NearestSearch`.
class TurnedNearestSearch {
 public:
  TurnedNearestSearch(const BodyPair& bodies, Vec3 position, const Rotation& turn, double slack,
                      double limit)
      : bodies_(bodies), position_(position), turn_(turn), slack_(slack), best_{limit} {}

  const NearestPair& best() const { return best_; }
  float key_limit() const {
    return static_cast<float>(lesser<double>(best_.distance * float_round_up, far_away));
  }

  void set_keys(const TreeItem& item, const NodeBlock& block, Vec3 shift, Lanes& keys) const {
    const BlockFrame frame(bodies_, item, turn_);
    const double height = item.height(frame.is_grippers() ? hint_ : turn_.undo(hint_));
    BoxSums(frame.box(), block, frame(position_) - shift, 0)
        .distances(to_float(frame(hint_)),
                   static_cast<float>(height - dot(frame.box().centre, frame(hint_))), keys);
  }

  Visit visit(NodePair pair, const NodeSum& sum, float /*key*/) {
    hint_ = normal_;
    if (!sum.is_leaf() && !sum.is_lopsided()) return Visit::open;
    const Separation gap =
        TurnedSum{sum, turn_}.separation(position_, slack_, best_.distance, last_normal_);
    hint_ = last_normal_ = gap.normal;
    if (gap.at_least >= best_.distance) return Visit::pass;
    if (!sum.is_leaf()) return Visit::open;
    best_ = {gap.at_least, pair};
    normal_ = gap.normal;
    return best_.distance > 0 ? Visit::pass : Visit::stop;
  }

 private:
  const BodyPair& bodies_;
  Vec3 position_;
  const Rotation& turn_;
  double slack_;
  NearestPair best_;
  Vec3 normal_{1, 0, 0};
  Vec3 last_normal_{};
  Vec3 hint_{};
};

}  // namespace clearway::detail
