// Within the box, no point of a link's piece leaves a box of displacements about where it is at the
// centre. So no plane parts that piece from another at any of those states, if their Minkowski sum
// holds all of the displacements.
#include "robot/planning/blocked_boxes.hpp"

#include "collision/cpu_bvh.hpp"
#include "collision/overlaps.hpp"
#include "math/eigen.hpp"

namespace clearway::detail {
namespace {

/// How one link moves within the box, as seen from the body that it is tested against.
class BoxMotion {
 public:
  BoxMotion(const RobotView& view, LinkTest test, const FramePoses& poses, const Joints& centre,
            const Joints& half)
      : pose_(view.pose_of(test, poses)) {
    const JointTree& tree = view.model.tree;
    const LinkPlace& other = view.fixed_place_of(test);
    const Transform<> fixed = poses.of(other);
    const Jacobian own =
        tree.jacobian(poses, view.model.links[test.link].place.frame, fixed.translation);
    const Jacobian relative = own - tree.jacobian(poses, other.frame, fixed.translation);
    for (Eigen::Index j = 0; j < half.size(); ++j) {
      twists_.push_back(
          {fixed.rotation.undo(from_eigen(relative.col(j).head<3>().eval())) * half[j],
           fixed.rotation.undo(from_eigen(relative.col(j).tail<3>().eval())) * half[j]});
      turning_ += norm(twists_.back().angular);
    }
    const Joints corner = centre + half;
    const JointCurve diagonal(tree, {{centre.data(), corner.data()}, 2}, {0, 1});
    const Chain& chain = view.chain_of(test);
    remainder_ = chain.acceleration(tree, diagonal) / 2 + chain.rounding(tree, diagonal);
  }

  /// Bounds the displacement of any point of a piece along a unit vector.
  double extent(const BvhItem& piece, Vec3 axis) const {
    double sum = remainder_;
    for (const Twist& twist : twists_) sum += linear_extent(twist, piece, axis);
    return sum;
  }

  /// The joint with the largest share in that, unless its share is below `least`.
  int main_joint(const BvhItem& piece, Vec3 axis, double least) const {
    int main = -1;
    for (Index j = 0; j < twists_.size(); ++j) {
      const double own = linear_extent(twists_[j], piece, axis) +
                         (turning_ > 0 ? remainder_ * norm(twists_[j].angular) / turning_ : 0);
      if (own <= least) continue;
      least = own;
      main = static_cast<int>(j);
    }
    return main;
  }

 private:
  /// To first order, half of a joint's width moves the point x by `linear + cross(angular, x)`.
  struct Twist {
    Vec3 linear;
    Vec3 angular;
  };

  double linear_extent(const Twist& twist, const BvhItem& piece, Vec3 axis) const {
    const Vec3 slope = cross(axis, twist.angular);
    const double at_origin = dot(axis, twist.linear) + dot(slope, pose_.translation);
    const double length = norm(slope);
    if (length == 0) return std::fabs(at_origin);
    const Vec3 own = pose_.rotation.undo(slope * (1 / length));
    return greater(at_origin + length * piece.height(own), length * piece.height(-own) - at_origin);
  }

  Transform<> pose_;
  Vector<Twist> twists_;
  double turning_ = 0;
  double remainder_;  ///< Bounds all that is beyond the first order, by Taylor's theorem.
};

class BoxProver {
 public:
  BoxProver(const RobotView& view, const Joints& centre, const Joints& half)
      : view_(view), poses_(view.model.tree.joints, centre.data()), centre_(centre), half_(half) {}

  /// The inner links go first, since they depend on the fewest joints.
  BoxProof run() {
    const RobotModel& model = view_.model;
    for (Index link = 0; link < model.links.size(); ++link) {
      if (model.links[link].group != no_index && proves({link})) return proof_;
    }
    for (const SelfCheck& check : model.self_checks) {
      for (Index rest = check.lanes; rest != 0; rest &= rest - 1) {
        if (proves({model.groups[check.group].first_link + lowest_bit(rest), &check}))
          return proof_;
      }
    }
    return proof_;
  }

 private:
  bool proves(LinkTest test) {
    constexpr int most_pairs = 16;
    const BodyPair bodies = view_.bodies_of(test.link, test.check);
    const RotatedSweep rest =
        resting_at(view_.pose_of(test, poses_), view_.threshold_of(test.check));
    std::optional<BoxMotion> motion;
    int pairs = 0;
    for_each_touched_pair(bodies, rest, [&](NodePair pair, double /*t*/) {
      if (!motion) motion.emplace(view_, test, poses_, centre_, half_);
      const NodeSum sum(bodies, pair);
      if (holds_displacements(sum, rest, *motion))
        proof_.blocker = contact_of(view_.model, {0, test, sum.fixed_part()});
      return !proof_.blocker.blocked() && ++pairs < most_pairs;
    });
    return proof_.blocker.blocked();
  }

  /// The box of displacements may be square to the fixed piece, or to the fixed body.
  bool holds_displacements(const NodeSum& sum, const RotatedSweep& rest, const BoxMotion& motion) {
    const BvhItem& piece = sum.moving_item();
    for (const Frame& axes : {sum.fixed_item().box().axes, world_frame()}) {
      const Vec3 half{motion.extent(piece, axes[0]), motion.extent(piece, axes[1]),
                      motion.extent(piece, axes[2])};
      Vec3 normal{};
      // A member's axes are square only to within the rounding of a float.
      if (blocks_corners(sum, rest, axes, half + splat(1e-6 * largest(half)), normal)) return true;
      if (proof_.joint < 0 && norm(normal) > 0)
        proof_.joint = motion.main_joint(piece, normalized(normal), view_.slack);
    }
    return false;
  }

  const RobotView& view_;
  FramePoses poses_;
  const Joints& centre_;
  const Joints& half_;
  BoxProof proof_;
};

}  // namespace

BoxProof prove_blocked(const JointSpace& space, const Joints& centre, const Joints& half) {
  return BoxProver(Workcell::of(space.whole()).view, centre, half).run();
}

}  // namespace clearway::detail
