// The broad phase for a whole robot: the ball around each group of links, then that around each
// link, then the link's own balls. What they leave in doubt goes to `Findings`.
#pragma once

#include "robot/query/link_screen.hpp"

namespace clearway::detail {

/// `Simd` is as in ball_tests.hpp.
template <class Simd>
class RobotScreen {
 public:
  RobotScreen(const RobotView& view, Findings& findings)
      : view_(view), model_(view.model), findings_(findings) {}

  /// A state counts as step 0.
  void screen(const double* state) const {
    const StatePoses poses(model_.tree.joints, model_.origins, state);
    for (Index g = model_.groups.size(); g-- > 0 && findings_.step_limit() > 0;) {
      if (view_.reachable[g] != 0) among_obstacles<1>(g, 0, {{poses[model_.groups[g].frame]}, 0});
    }
    for (const SelfCheck& check : model_.self_checks) {
      const LinkGroup& group = model_.groups[check.group];
      const MountedLink& other = model_.links[check.other];
      const FloatPose& own = poses[group.frame];
      const FloatPose& fixed = poses[other.place.frame];
      const Vec3f centre = other.box.pose.undo(fixed.undo(own(group.bound.centre)));
      if (room_to_box(std::array{centre}, other.box.half,
                      group.bound.radius + model_.self_rounding) > 0)
        continue;
      if (findings_.step_limit() == 0) return;
      against_other<1>(check, 0, {{fixed.sees(own)}, 0});
    }
  }

  /// Cuts the curve into `steps`, which are fewer than the lanes of a block.
  void screen(const JointCurve& curve, Index steps) const {
    const CurvePoses poses(model_.tree.joints, model_.origins, curve, steps);
    const double scale = float_round_up / (8.0 * steps * steps);
    const auto deviation_along = [&](const Chain& chain) {
      return static_cast<float>(chain.acceleration(model_.tree, curve) * scale);
    };
    for (Index g = model_.groups.size(); g-- > 0;) {
      if (view_.reachable[g] == 0) continue;
      const PoseLanes& own = poses[model_.groups[g].frame];
      const float deviation = deviation_along(model_.groups[g].chain);
      for (Index step = 0; step < findings_.step_limit(); ++step)
        among_obstacles<2>(g, step, {{own[step], own[step + 1]}, deviation});
    }
    for (const SelfCheck& check : model_.self_checks) {
      if (findings_.step_limit() == 0) return;
      const PoseLanes& own = poses[model_.groups[check.group].frame];
      const PoseLanes& fixed = poses[model_.links[check.other].place.frame];
      const float deviation = deviation_along(check.chain);
      for (Index rest = steps_near(check, own, fixed, deviation); rest != 0; rest &= rest - 1) {
        const Index step = lowest_bit(rest);
        if (step >= findings_.step_limit()) break;
        against_other<2>(
            check, step,
            {{fixed[step].sees(own[step]), fixed[step + 1].sees(own[step + 1])}, deviation});
      }
    }
  }

 private:
  /// The steps in which the group's ball may get near the other link's box.
  Index steps_near(const SelfCheck& check, const PoseLanes& own, const PoseLanes& fixed,
                   float deviation) const {
    const FloatBall bound = model_.groups[check.group].bound;
    const FloatBox box = model_.links[check.other].box;
    // The spare lane lets each step read its end from the next one.
    std::array<std::array<float, block_width + 1>, 3> places;
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i) {
      const Vec3f centre = box.pose.undo(fixed[i].undo(own[i](bound.centre)));
      places[0][i] = centre.x;
      places[1][i] = centre.y;
      places[2][i] = centre.z;
    }
    for (auto& coordinates : places) coordinates.back() = 0;
    const auto at = [&](Index i) { return Vec3f{places[0][i], places[1][i], places[2][i]}; };
    const float reach = bound.radius + deviation + model_.self_rounding;
    return lanes_near<Simd>([&](Index i) {
      return room_to_box(Ends<Vec3f, 2>{at(i), at(i + 1)}, box.half, reach);
    });
  }

  template <std::size_t Count>
  void among_obstacles(Index g, Index step, const LinkStep<Count>& motion) const {
    const LinkGroup& group = model_.groups[g];
    const float reach = static_cast<float>(view_.clearance) + motion.deviation + view_.rounding;
    const auto centre =
        map_ends(motion.poses, [&](const FloatPose& pose) { return pose(group.bound.centre); });
    const Index lanes =
        view_.reachable[g] & boxes_near<Simd>(view_.top, centre, group.bound.radius + reach);
    if (lanes == 0) return;

    std::array<std::uint16_t, block_width> lanes_by_link{static_cast<std::uint16_t>(lanes)};
    Index links = 1;
    if (group.link_bounds.lanes > 1) {
      const PlacedBalls<Simd, Count> bounds(group.link_bounds, motion.poses);
      links = lanes_by_link[0] = 0;
      for (Index rest = lanes; rest != 0; rest &= rest - 1) {
        const Index near = bounds.near(box_in_lane(view_.top, lowest_bit(rest)), reach);
        links |= near;
        for (Index own = near; own != 0; own &= own - 1)
          lanes_by_link[lowest_bit(own)] |= 1U << lowest_bit(rest);
      }
    }
    for (; links != 0 && step < findings_.step_limit(); links &= links - 1) {
      const Index link = group.first_link + lowest_bit(links);
      Index obstacle = no_index;
      const BallVerdict verdict = LinkScreen<Simd, Count>(view_, link, motion)
                                      .among_obstacles(lanes_by_link[lowest_bit(links)], obstacle);
      report(verdict, {link}, step, motion, obstacle);
    }
  }

  template <std::size_t Count>
  void against_other(const SelfCheck& check, Index step, const LinkStep<Count>& motion) const {
    const LinkGroup& group = model_.groups[check.group];
    const MountedLink& other = model_.links[check.other];
    Index links = check.lanes;
    if (group.link_bounds.lanes > 1)
      links &= PlacedBalls<Simd, Count>(group.link_bounds, motion.poses)
                   .near(other.box, motion.deviation + model_.self_rounding);
    for (; links != 0 && step < findings_.step_limit(); links &= links - 1) {
      const Index link = group.first_link + lowest_bit(links);
      report(LinkScreen<Simd, Count>(view_, link, motion).against(other), {link, &check}, step,
             motion, no_index);
    }
  }

  template <std::size_t Count>
  void report(BallVerdict verdict, LinkTest test, Index step, const LinkStep<Count>& motion,
              Index obstacle) const {
    if (verdict == BallVerdict::blocked) findings_.add_contact(test, step, obstacle);
    // The first contact lies before the end of a blocked step.
    if (verdict != BallVerdict::free && step < findings_.step_limit())
      findings_.add_doubt(test, step, motion);
  }

  const RobotView& view_;
  const RobotModel& model_;
  Findings& findings_;
};

}  // namespace clearway::detail
