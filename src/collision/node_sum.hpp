// The narrow phase on one pair of BVH items.
#pragma once

#include "body/bvh_item.hpp"
#include "collision/body_pair.hpp"
#include "collision/gjk.hpp"

namespace clearway::detail {

/// Runs GJK on one thread. On a GPU, the lanes of a warp share its steps.
struct OneThread {
  using Simplex = detail::Simplex;

  template <class Sum, class R>
  CLEARWAY_HD static auto support_function(const Sum& sum, const R& rotation) {
    return [&](Vec3 direction) { return sum.support_point(direction, rotation); };
  }
};

/// The Minkowski sum of the fixed item and the reflected moving one. The two meet exactly when the
/// moving body's origin lies in it. A leaf stands for its convex piece, and any other item for its
/// bound. Each call takes the moving body's rotation, which translation leaves out at no cost.
class NodeSum {
 public:
  CLEARWAY_HD NodeSum(const BodyPair& bodies, NodePair pair)
      : bodies_(bodies),
        pair_(pair),
        moving_(bodies.moving, pair.moving),
        fixed_(bodies.fixed, pair.fixed) {}

  CLEARWAY_HD const BodyPair& bodies() const { return bodies_; }
  CLEARWAY_HD NodePair pair() const { return pair_; }
  CLEARWAY_HD const BvhItem& moving_item() const { return moving_; }
  CLEARWAY_HD const BvhItem& fixed_item() const { return fixed_; }
  CLEARWAY_HD bool is_leaf() const { return moving_.is_leaf() && fixed_.is_leaf(); }
  CLEARWAY_HD Index fixed_part() const { return fixed_.part(); }
  CLEARWAY_HD Hit hit_at(double t) const { return {t, fixed_.part(), moving_.part()}; }
  CLEARWAY_HD bool is_allowed() const { return bodies_.allows(moving_.part(), fixed_.part()); }
  CLEARWAY_HD double size() const { return moving_.size() + fixed_.size(); }
  CLEARWAY_HD double rounding() const { return moving_.rounding() + fixed_.rounding(); }

  /// Two leaves need GJK. It also pays for a large leaf and a node of many small pieces: those can
  /// all lie in an empty corner of the leaf's box, and then one call rules them all out.
  CLEARWAY_HD bool is_worth_gjk() const {
    if (is_leaf()) return true;
    if (fixed_.is_tile()) [[unlikely]] {
      return moving_.is_leaf() && fixed_.size() < moving_.size();
    }
    return dwarfs(moving_, fixed_) || dwarfs(fixed_, moving_);
  }

  /// Leaves out the rounding.
  template <class R>
  CLEARWAY_HD Vec3 support_point(Vec3 direction, const R& rotation) const {
    return fixed_.support_point(direction) -
           rotation(moving_.support_point(-rotation.undo(direction)));
  }

  template <class R>
  CLEARWAY_HD Vec3 middle(const R& rotation) const {
    return fixed_.centre() - rotation(moving_.centre());
  }

  /// How far the sum reaches along a unit vector.
  template <class Threads = OneThread, class R = NoRotation>
  CLEARWAY_HD double height(Vec3 direction, const R& rotation = {}) const {
    return dot(Threads::support_function(*this, rotation)(direction), direction) + rounding();
  }

  /// The first parameter within `span` at which the two meet, or infinity. `guess` is a direction
  /// to try first, or zero. A miss sets it to the normal that proved it.
  template <class Threads = OneThread, class R>
  CLEARWAY_HD CLEARWAY_FLATTENED double first_touch(Sweep sweep, const R& rotation, Interval span,
                                                    Vec3& guess) const {
    sweep.reach += rounding();
    if (guess == Vec3{}) guess = first_direction(middle(rotation), sweep.at(span.begin));
    return detail::first_touch<typename Threads::Simplex>(
        Threads::support_function(*this, rotation), sweep, span, guess);
  }

  CLEARWAY_HD double first_touch(const Sweep& sweep, Interval span) const {
    Vec3 guess{};
    return first_touch(sweep, NoRotation{}, span, guess);
  }

  /// Bounds the distance between the two, to within `slack`. That is a length, or a function of the
  /// lower bound. It ends early once the distance is proved to exceed `limit`.
  template <class Threads = OneThread, class R, class Slack>
  CLEARWAY_HD CLEARWAY_FLATTENED Separation separation(Vec3 position, const R& rotation,
                                                       const Slack& slack, double limit = infinity,
                                                       Vec3 guess = {}) const {
    return detail::separation<typename Threads::Simplex>(
        Threads::support_function(*this, rotation), rounding(),
        guess == Vec3{} ? first_direction(middle(rotation), position) : guess, position, slack,
        limit);
  }

 private:
  CLEARWAY_HD static bool dwarfs(const BvhItem& leaf, const BvhItem& other) {
    if (!leaf.is_leaf() || leaf.node().fill != Fill::partly) return false;
    // A cloud's ball leaves half of its box empty, and its support point is cheap, so it pays
    // sooner.
    const Index least_pieces = leaf.is_member() && leaf.rounding() > 0 ? 4 : block_width + 1;
    return other.piece_count() >= least_pieces && other.node().size() < leaf.size();
  }

  const BodyPair& bodies_;
  NodePair pair_;
  BvhItem moving_;
  BvhItem fixed_;
};

}  // namespace clearway::detail
