// The broad phase for a whole robot: the ball around each group of links, then that around each
// link, then the link's own balls. What they leave in doubt goes to `Findings`. Highway includes
// this file once for each instruction set.
#if defined(CLEARWAY_ROBOT_SCREEN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CLEARWAY_ROBOT_SCREEN_INL
#undef CLEARWAY_ROBOT_SCREEN_INL
#else
#define CLEARWAY_ROBOT_SCREEN_INL
#endif

#include "kinematics/float_kinematics-inl.hpp"
#include "robot/query/link_screen-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {

class RobotScreen {
 public:
  RobotScreen(const RobotView& view, Findings& findings)
      : view_(view), model_(view.model), findings_(findings) {}

  /// A state counts as step 0.
  void screen(const double* state) const {
    const StatePoses poses(model_.tree.joints, model_.origins, state);
    // The outer links are the likeliest to be blocked.
    for (Index g = size_of(model_.groups); g-- > 0 && findings_.step_limit() > 0;) {
      if (view_.reachable[g] == 0) continue;
      const LinkGroup& group = model_.groups[g];
      const std::array centre{poses[group.frame](group.bound.centre)};
      const Index lanes = top_lanes_near(g, centre, group.bound.radius + obstacle_reach());
      if (lanes != 0) among_obstacles<1>(group, lanes, 0, {{poses[group.frame]}, 0});
    }
    if (findings_.step_limit() == 0) return;
    for (const SelfCheck& check : view_.self_contacts) {
      if (check.table && check.table->is_free_at(state)) continue;
      const LinkGroup& group = model_.groups[check.group];
      const MountedLink& other = model_.links[check.other];
      const FloatPose& own = poses[group.frame];
      const FloatPose& fixed = poses[other.place.frame];
      const Vec3f gap = own(group.bound.centre) - fixed(other.bound.centre);
      const float reach = group.bound.radius + other.bound.radius + view_.self_reach();
      if (dot(gap, gap) > reach * reach) continue;
      against_other<1>(check, 0, {{fixed.sees(own)}, 0});
      if (findings_.step_limit() == 0) return;
    }
    find_groups_near_solids([&](Index frame) { return poses[frame]; });
  }

  /// Cuts the curve into `steps`, which are fewer than the lanes of a block.
  void screen(const JointCurve& curve, Index steps) const {
    const CurvePoses poses(model_.tree.joints, model_.origins, curve, steps);
    const double scale = float_round_up / (8.0 * steps * steps);
    const auto deviation_along = [&](const Chain& chain) {
      return static_cast<float>(chain.acceleration(model_.tree, curve) * scale);
    };
    find_groups_near_solids([&](Index frame) { return poses[frame][0]; });
    for (Index g = size_of(model_.groups); g-- > 0 && findings_.step_limit() > 0;) {
      if (view_.reachable[g] != 0)
        among_obstacles(g, poses[model_.groups[g].frame], deviation_along(model_.groups[g].chain));
    }
    for (const SelfCheck& check : view_.self_contacts) {
      if (findings_.step_limit() == 0) return;
      if (check.table && (check.table->is_all_free() || check.table->is_free_along(curve, {0, 1})))
        continue;
      const PoseLanes& own = poses[model_.groups[check.group].frame];
      const PoseLanes& fixed = poses[model_.links[check.other].place.frame];
      const float deviation = deviation_along(check.chain);
      for (Index rest = steps_near(check, own, fixed, deviation); rest != 0; rest &= rest - 1) {
        const Index step = lowest_bit(rest);
        if (step >= findings_.step_limit()) break;
        if (check.table && check.table->is_free_along(curve, step_span(step, steps))) continue;
        against_other<2>(
            check, step,
            {{fixed[step].sees(own[step]), fixed[step + 1].sees(own[step + 1])}, deviation});
      }
    }
  }

 private:
  float obstacle_reach() const { return static_cast<float>(view_.clearance) + view_.rounding; }

  /// The lanes of the top block that a group's ball may get within `reach` of.
  template <std::size_t Count>
  Index top_lanes_near(Index g, const Ends<Vec3f, Count>& centre, float reach) const {
    Index lanes = view_.reachable[g] & boxes_near(view_.top, centre, reach);
    for (Index rest = lanes & view_.image_lanes; rest != 0; rest &= rest - 1) {
      const Index image = view_.obstacles.nodes[view_.top.nodes[lowest_bit(rest)]].block;
      if (!view_.images[image].is_ball_near(centre[0], centre.back(), reach))
        lanes ^= 1U << lowest_bit(rest);
    }
    return lanes;
  }

  template <class PoseOf>
  void find_groups_near_solids(const PoseOf& pose_of) const {
    if (view_.solid_lanes == 0) return;
    for (Index g = 0; g < model_.groups.size(); ++g) {
      const LinkGroup& group = model_.groups[g];
      const std::array centre{pose_of(group.frame)(group.bound.centre)};
      if ((view_.solid_lanes &
           boxes_near(view_.solid_boxes, centre, group.bound.radius + view_.rounding)) != 0)
        findings_.add_frame_near_solid(group.frame);
    }
  }

  /// The steps in which the group's ball may get near the other link's box.
  Index steps_near(const SelfCheck& check, const PoseLanes& own, const PoseLanes& fixed,
                   float deviation) const {
    const FloatBall& bound = model_.groups[check.group].bound;
    const FloatBox& box = model_.links[check.other].box;
    // Each step reads its end from the next lane, so there is a spare one.
    std::array<std::array<float, block_width + 1>, 3> places;
    for (auto& row : places) row.back() = 0;
    for (Index i = 0; i < block_width; i += lanes_at_once) {
      const Vectors centre = lanes_from(own, i)(in_all(bound.centre));
      store(in_all(box.pose).undo(lanes_from(fixed, i).undo(centre)), places, i);
    }
    const Floats reach = in_all(bound.radius + deviation + view_.self_reach());
    return lanes_near([&](Index i) {
      return room_to_box(std::array{lanes_from(places, i), lanes_from(places, i + 1)},
                         in_all(box.half), reach);
    });
  }

  void among_obstacles(Index g, const PoseLanes& poses, float deviation) const {
    const LinkGroup& group = model_.groups[g];
    alignas(64) std::array<Lanes, 3> centres;
    for (Index i = 0; i < block_width; i += lanes_at_once)
      store(lanes_from(poses, i)(in_all(group.bound.centre)), centres, i);
    const float reach = group.bound.radius + obstacle_reach() + deviation;
    // All steps come first, so that no branch stands between these tests.
    std::array<Index, block_width> lanes;
    Index steps = 0;
    for (Index step = 0; step < findings_.step_limit(); ++step) {
      const std::array ends{in_lane(centres, step), in_lane(centres, step + 1)};
      lanes[step] = top_lanes_near(g, ends, reach);
      steps |= Index{lanes[step] != 0} << step;
    }
    for (; steps != 0 && lowest_bit(steps) < findings_.step_limit(); steps &= steps - 1) {
      const Index step = lowest_bit(steps);
      among_obstacles<2>(group, lanes[step], step, {{poses[step], poses[step + 1]}, deviation});
    }
  }

  template <std::size_t Count>
  void among_obstacles(const LinkGroup& group, Index lanes, Index step,
                       const LinkStep<Count>& motion) const {
    std::array<std::uint16_t, block_width> lanes_by_link{static_cast<std::uint16_t>(lanes)};
    Index links = 1;
    if (group.link_bounds.lanes > 1) {
      const PlacedBalls<Count> bounds(group.link_bounds, motion.poses);
      links = lanes_by_link[0] = 0;
      for (Index rest = lanes; rest != 0; rest &= rest - 1) {
        const Index near = bounds.near(box_in_lane(view_.top, lowest_bit(rest)),
                                       obstacle_reach() + motion.deviation);
        links |= near;
        for (Index own = near; own != 0; own &= own - 1)
          lanes_by_link[lowest_bit(own)] |= 1U << lowest_bit(rest);
      }
    }
    for (; links != 0 && step < findings_.step_limit(); links &= links - 1) {
      const Index link = group.first_link + lowest_bit(links);
      Index obstacle = no_index;
      const BallVerdict verdict = LinkScreen<Count>(view_, link, motion)
                                      .among_obstacles(lanes_by_link[lowest_bit(links)], obstacle);
      report(verdict, {link}, step, motion, obstacle);
    }
  }

  template <std::size_t Count>
  void against_other(const SelfCheck& check, Index step, const LinkStep<Count>& motion) const {
    const LinkGroup& group = model_.groups[check.group];
    const MountedLink& other = model_.links[check.other];
    Index links = check.lanes;
    if (!std::has_single_bit(links))
      links &= PlacedBalls<Count>(group.link_bounds, motion.poses)
                   .near(other.box, motion.deviation + view_.self_reach());
    for (; links != 0 && step < findings_.step_limit(); links &= links - 1) {
      const Index link = group.first_link + lowest_bit(links);
      report(LinkScreen<Count>(view_, link, motion).against(other), {link, &check}, step, motion,
             no_index);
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

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
