// The nearest pair of pieces, and the points at which they are nearest.
#pragma once

#include "collision/descent.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

struct NearestPair {
  double distance;  ///< Not above 0 where they overlap.
  NodePair leaves{no_index, no_index};
};

/// The keys are lower bounds on the distance.
class NearestSearch {
 public:
  CLEARWAY_HD NearestSearch(Vec3 position, double slack, double limit, double share)
      : position_(position),
        slack_(slack),
        share_(share),
        best_{limit},
        key_error_(8 * box_rounding_share * (sum_of_absolutes(position) + 1)) {}

  CLEARWAY_HD const NearestPair& best() const { return best_; }
  CLEARWAY_HD float key_limit() const {
    return static_cast<float>(lesser<double>(best_.distance * float_round_up, far_away));
  }

  CLEARWAY_HD void set_keys(const TreeItem& item, const NodeBlock& block, Vec3 shift,
                            Lanes& keys) const {
    const OrientedBox box = item.box();
    BoxSums(box, block, position_ - shift, 0)
        .distances(to_float(hint_), static_cast<float>(item.height(hint_) - dot(box.centre, hint_)),
                   keys);
  }

  CLEARWAY_HD Visit visit(NodePair pair, const NodeSum& sum, float key) {
    // Between parallel faces many pairs are as near as the best, which float cannot tell.
    if (key + key_error_ >= best_.distance && !sum.has_member() &&
        sum.box_distance(position_) >= best_.distance)
      return Visit::pass;
    if (!sum.is_leaf() && !sum.is_lopsided()) {
      hint_ = normal_;
      return Visit::open;
    }
    const Separation gap = sum.separation(position_, slack_, best_.distance, last_normal_);
    last_normal_ = gap.normal;
    if (gap.at_least >= best_.distance) return Visit::pass;
    hint_ = gap.normal;
    if (!sum.is_leaf()) return Visit::open;
    best_ = {gap.at_least * share_, pair};
    normal_ = gap.normal;
    return best_.distance > 0 ? Visit::pass : Visit::stop;
  }

 private:
  Vec3 position_;
  double slack_;
  double share_;
  NearestPair best_;
  Vec3 normal_{1, 0, 0};  ///< Of the best pair.
  Vec3 last_normal_{};    ///< Of the last pair that GJK measured.
  Vec3 hint_{};  ///< For the pair that is being opened: its own normal if GJK gave one, or that.
  double key_error_;  ///< An estimate, which only decides when a key is worth checking in double.
};

/// Too small by at most `slack`. Without a pair that is nearer than `limit`, the distance is that
/// limit. Ignores containment. With a `share` below 1, it is that share of the
/// pair's distance, and still no pair is nearer. Far fewer pairs are then measured.
inline NearestPair nearest_pair(const BodyPair& bodies, Vec3 position, double slack, double limit,
                                double share) {
  NearestSearch search(position, slack, limit, share);
  if (!bodies.obstacles.nodes.empty()) descend(bodies, search);
  return search.best();
}

struct Witness {
  Vec3 on_obstacle;
  Vec3 on_gripper;  ///< With the gripper at the position.
  Vec3 normal;      ///< Unit, from the obstacle toward the gripper.
};

/// Of two leaves that are apart.
Witness witness_of(const BodyPair& bodies, NodePair leaves, Vec3 position,
                   const Rotation& turn = {});

}  // namespace clearway::detail
