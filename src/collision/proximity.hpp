// The nearest pair of pieces of two bodies.
#pragma once

#include "collision/traversal.hpp"
#include "collision/witness.hpp"

namespace clearway::detail {

struct NearestPair {
  double distance;  ///< It is not above 0 where they overlap.
  NodePair leaves{no_index, no_index};
};

/// How exactly to find the nearest pair.
struct NearestOptions {
  double slack;  ///< The distance is too small by at most this.
  double limit;  ///< Without a pair that is nearer, the distance is this.
  /// Below 1, the distance is this share of the pair's, and still no pair is nearer. Far fewer
  /// pairs are then measured.
  double share = 1;
};

/// Branch and bound. The keys are lower bounds on the distance.
template <class R, class Threads = OneThread>
class NearestSearch {
 public:
  CLEARWAY_HD NearestSearch(const Transform<R>& pose, const NearestOptions& options)
      : pose_(pose),
        options_(options),
        best_{options.limit},
        key_error_(8 * box_rounding_share * (sum_of_absolutes(pose.translation) + 1)) {}

  CLEARWAY_HD const NearestPair& best() const { return best_; }

  CLEARWAY_HD float key_limit() const {
    return static_cast<float>(lesser<double>(best_.distance * float_round_up, far_away));
  }

  template <class Keys>
  CLEARWAY_HD void set_keys(const Opening& opening, Keys& keys) const {
    const Vec3 toward_block = opening.is_block_moving ? hint_ : -pose_.rotation.undo(hint_);
    const double height =
        opening.item.height(toward_block) - dot(opening.item.box().centre, toward_block);
    opening.tests<true>(pose_.translation, pose_.rotation, 0)
        .distances(opening.relative(hint_, pose_.rotation), static_cast<float>(height), keys);
  }

  template <class Keys>
  CLEARWAY_HD void set_keys(const TileOpening& opening, Keys& keys) const {
    opening.tests(pose_.translation, pose_.rotation, Vec3{}, hint_).gaps(opening.block, keys);
  }

  CLEARWAY_HD Visit visit(NodePair pair, const NodeSum& sum, float key) {
    // Between parallel faces many pairs are as near as the best, which float cannot tell.
    if (key + key_error_ >= best_.distance && box_distance(sum) >= best_.distance)
      return Visit::pass;
    hint_ = normal_;
    if (!sum.is_worth_gjk()) return Visit::open;
    const Separation gap = sum.separation<Threads>(pose_.translation, pose_.rotation,
                                                   options_.slack, best_.distance, last_normal_);
    hint_ = last_normal_ = gap.normal;
    if (gap.at_least >= best_.distance) return Visit::pass;
    if (!sum.is_leaf()) return Visit::open;
    best_ = {gap.at_least * options_.share, pair};
    normal_ = gap.normal;
    return best_.distance > 0 ? Visit::pass : Visit::stop;
  }

 private:
  /// A lower bound on the distance between two boxes, in double.
  CLEARWAY_HD double box_distance(const NodeSum& sum) const {
    if (!sum.moving_item().is_node() || !sum.fixed_item().is_node()) return -infinity;
    const OrientedBox& a = sum.moving_item().node().box;
    const OrientedBox& b = sum.fixed_item().node().box;
    const auto along = [](const Frame& axes, Vec3 v) { return absolute(Rotation{axes}.undo(v)); };
    const Frame axes = pose_.rotation(a.axes);
    const Frame cosines{along(axes, b.axes[0]), along(axes, b.axes[1]), along(axes, b.axes[2])};
    const Vec3 offset = pose_(a.centre) - b.centre;
    const Vec3 gaps_a = along(axes, offset) - a.half - Rotation{cosines}(b.half);
    const Vec3 gaps_b = along(b.axes, offset) - b.half - along(cosines, a.half);
    const double square =
        greater(squared_norm(upper(gaps_a, Vec3{})), squared_norm(upper(gaps_b, Vec3{})));
    return square > 0 ? std::sqrt(square) : -infinity;
  }

  Transform<R> pose_;
  NearestOptions options_;
  NearestPair best_;
  double key_error_;      ///< This estimate only decides when a key is worth checking in double.
  Vec3 normal_{1, 0, 0};  ///< It parts the best pair.
  Vec3 last_normal_{};    ///< It parts the last pair that GJK measured.
  Vec3 hint_{};           ///< The pair that is being opened is likely to be parted along it.
};

}  // namespace clearway::detail
