// One link at a state or over a step, by its balls and its hulls. Highway includes this file once
// for each instruction set.
#if defined(CLEARWAY_LINK_SCREEN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CLEARWAY_LINK_SCREEN_INL
#undef CLEARWAY_LINK_SCREEN_INL
#else
#define CLEARWAY_LINK_SCREEN_INL
#endif

#include "collision/traversal.hpp"
#include "robot/query/ball_tests-inl.hpp"
#include "robot/query/image_screen.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {

template <std::size_t Count>
class LinkScreen {
 public:
  LinkScreen(const RobotView& view, Index link, const LinkStep<Count>& step)
      : balls_(view.model.links[link].balls, step.poses),
        view_(view),
        link_(view.model.links[link]),
        allowed_(view.allowed_by_link[link]),
        step_(step),
        reach_(static_cast<float>(view.clearance) + step.deviation + view.rounding) {}

  /// Tests the balls against the obstacles below these lanes of the top block. If they prove the
  /// last pose blocked, it sets the obstacle.
  BallVerdict among_obstacles(Index lanes, Index& obstacle) const {
    const auto inner_reach =
        static_cast<float>(view_.clearance - whole_fill_error) - view_.rounding;
    BallVerdict verdict = BallVerdict::free;
    search(lanes, [&](Index item, const FloatBox& box) {
      // Once it is in doubt, only the inner balls can add anything.
      if (verdict == BallVerdict::free && balls_.near(box, reach_) == 0) return Visit::pass;
      const BvhNode& node = view_.obstacles.nodes[node_of(view_.obstacles, item)];
      if (is_allowed(node)) return Visit::pass;
      if (node.is_image()) [[unlikely]] {
        verdict = greater(verdict, before_image(node.block));
        obstacle = node.part;
        return verdict == BallVerdict::blocked ? Visit::stop : Visit::pass;
      }
      const bool is_leaf = node.is_leaf() || item >= most_nodes;
      if (is_leaf || is_small(box)) verdict = BallVerdict::doubt;
      if (verdict == BallVerdict::free) return Visit::open;
      const Index inner = balls_.inner_near(box, inner_reach);
      if (inner == 0) return Visit::pass;
      if (!is_leaf) return Visit::open;
      if (!(node.is_leaf() && node.fill == Fill::wholly) && !inner_meets(item, inner, inner_reach))
        return Visit::pass;
      verdict = BallVerdict::blocked;
      obstacle = node.part;
      return Visit::stop;
    });
    return verdict;
  }

  BallVerdict against(const MountedLink& other) const {
    const float reach = step_.deviation + view_.self_reach();
    BallVerdict verdict = BallVerdict::free;
    for (Index rest = balls_.near(other.box, reach); rest != 0; rest &= rest - 1) {
      if (balls_.others_near(lowest_bit(rest), other.balls, reach) == 0) continue;
      if (balls_.is_inner_near(lowest_bit(rest), other.balls, -view_.model.self_rounding))
        return BallVerdict::blocked;
      verdict = BallVerdict::doubt;
    }
    return verdict;
  }

  /// Whether the balls and the hulls together prove it free of the other link.
  bool avoids(const MountedLink& other) const {
    const float reach = step_.deviation + view_.self_reach();
    NearBalls near{};
    for (Index rest = balls_.near(other.box, reach); rest != 0; rest &= rest - 1)
      near[lowest_bit(rest)] =
          static_cast<std::uint16_t>(balls_.others_near(lowest_bit(rest), other.balls, reach));
    return SweptHull<Count>(link_, step_.poses).avoids(other, reach, near);
  }

  /// The same for all pieces of the obstacles.
  bool avoids_obstacles() const {
    const SweptHull<Count> hull(link_, step_.poses);
    const Index lanes = view_.top_lanes & boxes_near_bound(view_.top, {});
    return !search(lanes, [&](Index number, const FloatBox& box) {
      const Index near = balls_.near(box, reach_);
      if (near == 0) return Visit::pass;
      const BvhItem item(view_.obstacles, number);
      if (is_allowed(item.node())) return Visit::pass;
      if (item.node().is_image()) [[unlikely]] {
        const ImageScreen<Count> image(view_.obstacles, item.node().block, link_, step_, reach_);
        return image.is_clear(hull, near) ? Visit::pass : Visit::stop;
      }
      if (!item.is_leaf() && !is_small(box)) return Visit::open;
      if (hull.avoids(item, reach_, item.is_leaf() ? near : 0, away_from(box, near)))
        return Visit::pass;
      return item.is_leaf() ? Visit::stop : Visit::open;
    });
  }

 private:
  BallVerdict before_image(Index number) const {
    using Screen = ImageScreen<Count>;
    const ImageInView& image = view_.images[number];
    if (Screen::is_box_in_front(image, link_, step_, reach_)) return BallVerdict::free;
    // The tiles can wait, since a contact elsewhere often settles the query first.
    return Screen::holds_inner_ball(image, link_, step_.poses.back(), view_.rounding)
               ? BallVerdict::blocked
               : BallVerdict::doubt;
  }

  bool is_allowed(const BvhNode& node) const {
    return is_listed(allowed_, part_pair(0, node.part));
  }
  bool is_small(const FloatBox& box) const {
    return box.half.x + box.half.y + box.half.z < link_.bound.radius;
  }

  /// The shortest way from the box to one of these balls, or from its centre if that is inside.
  Vec3 away_from(const FloatBox& box, Index lanes) const {
    const Ends<Vec3f, Count> ends = balls_.centre(lowest_bit(lanes));
    const Vec3 own = to_double(box.pose.undo((ends[0] + ends.back()) * 0.5F));
    const Vec3 beyond = own - lower(upper(own, -to_double(box.half)), to_double(box.half));
    return to_double(box.pose.turn(to_float(beyond == Vec3{} ? own : beyond)));
  }

  /// Tries the largest of these inner balls against the item's own piece.
  bool inner_meets(Index item, Index lanes, float reach) const {
    Index best = lowest_bit(lanes);
    for (; lanes != 0; lanes &= lanes - 1) {
      if (link_.balls.inner[lowest_bit(lanes)] > link_.balls.inner[best]) best = lowest_bit(lanes);
    }
    return ball_meets(view_.obstacles, item,
                      {to_double(balls_.centre(best).back()), link_.balls.inner[best] + reach});
  }

  Index boxes_near_bound(const NodeBlock& block, Vec3f shift) const {
    const auto centre = map_ends(
        step_.poses, [&](const FloatPose& pose) { return pose(link_.bound.centre) - shift; });
    return boxes_near(block, centre, link_.bound.radius + reach_);
  }

  /// A block that the search has opened.
  struct Level {
    const NodeBlock* block;
    Index cluster_node;  ///< It is `no_index` unless the block is that of a cluster.
    Vec3f shift;
    Index lanes;
  };

  Level opened(Index item) const {
    const BodyView& body = view_.obstacles;
    const BvhNode& node = body.nodes[item];
    Level level = node.is_cluster() ? Level{&body.cluster_blocks[node.block], item,
                                            to_float(body.clusters[node.cluster].shift), 0}
                                    : Level{&body.node_blocks[node.block], no_index, {}, 0};
    level.lanes = node.lanes & boxes_near_bound(*level.block, level.shift);
    return level;
  }

  /// Calls `visit(item, box)` for the items that the ball around the link gets near. Returns
  /// whether that stopped it.
  template <class Visitor>
  bool search(Index top_lanes, const Visitor& visit) const {
    std::array<Level, bvh_depth_limit + 2> stack;
    Level level{&view_.top, no_index, {}, top_lanes};
    for (int depth = 0;;) {
      while (level.lanes == 0) {
        if (depth == 0) return false;
        level = stack[--depth];
      }
      const Index lane = lowest_bit(level.lanes);
      level.lanes &= level.lanes - 1;
      FloatBox box = box_in_lane(*level.block, lane);
      box.pose.origin = box.pose.origin + level.shift;
      const Index item = level.cluster_node != no_index ? member_of(level.cluster_node, lane)
                                                        : level.block->nodes[lane];
      const Visit wish = visit(item, box);
      if (wish == Visit::stop) return true;
      if (wish == Visit::open) {
        stack[depth++] = level;
        level = opened(item);
      }
    }
  }

  PlacedBalls<Count> balls_;
  const RobotView& view_;
  const MountedLink& link_;
  View<PartPair> allowed_;
  const LinkStep<Count>& step_;
  float reach_;  ///< An obstacle that is farther from the balls is free.
};

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
