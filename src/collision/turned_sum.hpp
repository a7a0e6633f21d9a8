// The two hull trees with the gripper turned about its origin. The stored gripper stays as it is:
// the support point of the turned one along d is R s(R^T d).
#pragma once

#include "collision/proximity.hpp"
#include "collision/tree_sweep.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

/// As `Mirror`, for a body that is also turned: a point a of it lies at `origin - turn(a)`.
struct TurnedMirror {
  Vec3 origin;
  Rotation turn;

  Vec3 in_holder(Vec3 point) const { return origin - turn(point); }
  Aabb in_holder(const Aabb& box) const { return Mirror{origin}.in_holder(turn.around(box)); }
  Aabb in_held(const Aabb& box) const { return turn.inverse().around(Mirror{origin}.in_held(box)); }
};

inline Hit containment_hit(const BodyPair& bodies, Vec3 position, const Rotation& turn) {
  if (!bodies.has_solids()) return {};
  return containment_hit(bodies, TurnedMirror{position, turn},
                         TurnedMirror{turn.undo(position), turn.inverse()});
}

/// No point of the item is farther from the line along the unit vector `axis` through the origin.
inline double radius_about(const TreeItem& item, Vec3 axis) {
  const OrientedBox box = item.box();
  return norm_across(box.centre, axis) + norm(box.half);
}

/// The support function of a sum whose gripper item is turned. Both arguments outlive it.
struct TurnedSum {
  const NodeSum& sum;
  const Rotation& turn;

  Vec3 gripper_point(Vec3 direction) const {
    return turn(sum.gripper_item().support_point(turn.undo(direction)));
  }
  Vec3 operator()(Vec3 direction) const {
    return gripper_point(direction) + sum.obstacle_item().support_point(direction);
  }
  Vec3 middle() const { return turn(sum.gripper_item().centre()) + sum.obstacle_item().centre(); }

  /// As `NodeSum::first_touch`.
  CLEARWAY_FLATTENED double first_touch(Sweep sweep, Interval span, Vec3& guess) const {
    sweep.reach += sum.rounding();
    if (guess == Vec3{}) guess = first_direction(middle(), sweep.at(span.begin));
    return detail::first_touch(*this, sweep, span, guess);
  }

  /// As `NodeSum::separation`. It also ends once the bounds are within `share` of the lower one.
  CLEARWAY_FLATTENED Separation separation(Vec3 point, double slack, double limit, Vec3 guess,
                                           double share = 0, double floor = 0) const {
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
  BlockFrame(const BodyPair& bodies, const TreeItem& item, const Rotation& turn)
      : turn_(turn), is_grippers_(!item.is_in(bodies.gripper)), box_(item.box()) {
    const auto moved = [&](Vec3 v) { return is_grippers_ ? turn.undo(v) : turn(v); };
    box_ = {moved(box_.centre),
            {moved(box_.axes[0]), moved(box_.axes[1]), moved(box_.axes[2])},
            box_.half};
  }

  bool is_grippers() const { return is_grippers_; }
  const OrientedBox& box() const { return box_; }
  Vec3 operator()(Vec3 v) const { return is_grippers_ ? turn_.undo(v) : v; }

 private:
  const Rotation& turn_;
  bool is_grippers_;
  OrientedBox box_;
};

/// Calls `take(pair, sum)` for each pair of leaves below `root` that the turned gripper has within
/// the reach of a sweep with no step, until it returns false.
template <class Take>
void visit_turned_contacts(const BodyPair& bodies, NodePair root, const Sweep& sweep,
                           const Rotation& turn, const Take& take) {
  struct Search {
    const BodyPair& bodies;
    const Sweep& sweep;
    const Rotation& turn;
    const Take& take;
    Vec3 last_normal{};

    float key_limit() const { return float_reach_of(sweep); }

    void set_keys(const TreeItem& item, const NodeBlock& block, Vec3 shift, Lanes& keys) const {
      const BlockFrame frame(bodies, item, turn);
      BoxSums(frame.box(), block, frame(sweep.from) - shift, sweep.reach).gaps(keys);
    }

    Visit visit(NodePair pair, const NodeSum& sum, float /*key*/) {
      if (!sum.is_leaf() && !sum.is_lopsided()) return Visit::open;
      if (TurnedSum{sum, turn}.first_touch(sweep, {0, 0}, last_normal) > 0) return Visit::pass;
      if (!sum.is_leaf()) return Visit::open;
      return take(pair, sum) ? Visit::pass : Visit::stop;
    }
  };
  Search search{bodies, sweep, turn, take};
  if (!bodies.obstacles.nodes.empty()) descend_whole(bodies, search, root);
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
