#include "cspace/planning/obstructions.hpp"

#include <algorithm>

#include "collision/inner_balls.hpp"
#include "cspace/query/cell_query.hpp"
#include "cspace/simd/simd_kernels.hpp"

namespace clearway::detail {
namespace {

/// An obstruction is the deepest among the cells of this many pairs. Any of them would serve, only
/// more slowly.
constexpr int pairs_to_compare = 12;
/// So many of the blockers that were last the deepest are tried again.
constexpr std::size_t recent_blocker_count = 256;
/// This is in tolerances. A smaller ball is no thicker than the polygons' own cells.
constexpr double least_ball_radius = 4;

/// The support function of a blocker, and GJK on it.
class BlockerShape {
 public:
  BlockerShape(const BodyPair& bodies, const ConvexBlocker& blocker)
      : gripper_(bodies.moving, blocker.gripper_node),
        obstacle_(bodies.fixed, blocker.obstacle_node),
        blocker_(blocker),
        middle_(blocker.centre),
        rounding_(blocker.radius) {
    for_each_leaf([&](const BvhItem& leaf, double sign) {
      middle_ = middle_ + leaf.centre() * sign;
      rounding_ += leaf.rounding();
    });
  }

  Vec3 operator()(Vec3 direction) const {
    Vec3 point = blocker_.centre;
    for_each_leaf([&](const BvhItem& leaf, double sign) {
      point = point + leaf.support_point(direction * sign) * sign;
    });
    return point;
  }

  double height(Vec3 direction) const { return dot((*this)(direction), direction) + rounding_; }

  double first_touch(Sweep sweep) const {
    sweep.reach += rounding_;
    return detail::first_touch(*this, middle_, sweep, {0, 1});
  }

  Separation separation(Vec3 point, double slack) const {
    return detail::separation(*this, rounding_, first_direction(middle_, point), point, slack,
                              infinity);
  }

  /// An upper bound on how deep the point lies in it. It is negative outside.
  double depth(Vec3 point, double slack) const {
    double least = -separation(point, slack).at_least;
    for_each_leaf([&](const BvhItem& leaf, double /*sign*/) {
      const Frame axes = leaf.box().axes;
      for (const Vec3& axis : axes)
        least =
            std::min({least, height(axis) - dot(axis, point), height(-axis) + dot(axis, point)});
    });
    return least;
  }

 private:
  /// The sign is -1 for the gripper, which is reflected in the sum.
  template <class Visit>
  void for_each_leaf(const Visit& visit) const {
    if (!blocker_.has_gripper_ball) visit(gripper_, -1);
    if (!blocker_.has_obstacle_ball) visit(obstacle_, 1);
  }

  BvhItem gripper_;
  BvhItem obstacle_;
  const ConvexBlocker& blocker_;
  Vec3 middle_;
  double rounding_;
};

}  // namespace

std::pair<Vec3, double> ObstructionFinder::ball_of(bool in_gripper, Index leaf) {
  const BodyView& body = in_gripper ? view_.bodies.moving : view_.bodies.fixed;
  if (body.solids.empty()) return {};
  const auto [place, is_new] = balls_[in_gripper ? 0 : 1].try_emplace(leaf);
  if (is_new) {
    const Ball ball = ball_behind(body, leaf, least_ball_radius * view_.layout.tolerance);
    place->second = {in_gripper ? -ball.centre : ball.centre, ball.radius};
  }
  return place->second;
}

std::optional<Obstruction> ObstructionFinder::obstruction_of(Vec3 from, Vec3 to, double margin) {
  const Layout& layout = view_.layout;
  const double slack = contact_slack(layout);
  // The test that failed may have stopped a slack short of a cell, so this one reaches that far.
  const Sweep sweep{from - layout.centre, to - from, clearance_ + margin + slack, slack};
  const Sweep backward{sweep.at(1), -sweep.step, sweep.reach, slack};
  std::optional<Obstruction> deepest;
  const auto consider = [&](const ConvexBlocker& blocker, double enters) {
    const BlockerShape shape(view_.bodies, blocker);
    enters = enters <= 1 ? enters : shape.first_touch(sweep);
    if (enters > 1) return;
    const double middle = (enters + 1 - lesser(shape.first_touch(backward), 1 - enters)) / 2;
    const double depth = sweep.reach + slack + shape.depth(sweep.at(middle), slack);
    if (!deepest || depth > deepest->depth)
      deepest = {blocker, lerp(from, to, middle), greater(depth, 0.0)};
  };
  int seen = 0;
  const auto consider_pair = [&](NodePair pair, double enters) {
    consider({pair.moving, pair.fixed}, enters);
    for (const bool in_gripper : {true, false}) {
      const auto [centre, radius] = ball_of(in_gripper, in_gripper ? pair.moving : pair.fixed);
      if (radius > 0)
        consider({pair.moving, pair.fixed, in_gripper, !in_gripper, centre, radius}, infinity);
    }
    return ++seen < pairs_to_compare;
  };
  for_each_touched_pair(view_.bodies, sweep, consider_pair);
  if (seen < pairs_to_compare) return deepest;

  // Among many cells, those that the segment meets first may all be thin.
  for (const ConvexBlocker& blocker : recent_) consider(blocker, infinity);
  const auto is_same = [&](const ConvexBlocker& other) { return other == deepest->cell; };
  std::erase_if(recent_, is_same);
  if (recent_.size() == recent_blocker_count) recent_.erase(recent_.begin());
  recent_.push_back(deepest->cell);
  return deepest;
}

CellFit ObstructionFinder::fit(const ConvexBlocker& cell, View<Vec3> points, Vec3 origin) const {
  const Layout& layout = view_.layout;
  const BlockerShape shape(view_.bodies, cell);
  const double slack = contact_slack(layout);
  const Vec3 shift = origin - layout.centre;
  Separation worst{-infinity, -infinity, {}};
  for (const Vec3& point : points) {
    const Separation gap = shape.separation(point + shift, slack_share::corner_error * slack);
    if (gap.at_most > worst.at_most) worst = gap;
  }
  if (worst.at_most <= clearance_ + slack)
    return {BvhItem(view_.bodies.fixed, cell.obstacle_node).part(), {}};
  return {no_index,
          {worst.normal, shape.height(worst.normal) - dot(worst.normal, shift) + clearance_ +
                             slack_share::tangent_offset * slack}};
}

}  // namespace clearway::detail
