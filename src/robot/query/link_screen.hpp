// One link at a state or over a step, by its balls and its hull.
#pragma once

#include "collision/traversal.hpp"
#include "robot/query/hull_tests.hpp"

namespace clearway::detail {

enum class BallVerdict { free, doubt, blocked };

/// `Simd` is as in ball_tests.hpp.
template <class Simd, std::size_t Count>
class LinkScreen {
 public:
  LinkScreen(const RobotView& view, Index link, const LinkStep<Count>& step)
      : view_(view),
        link_(view.model.links[link]),
        allowed_(view.allowed_by_link[link]),
        step_(step),
        balls_(link_.balls, step.poses) {}

  /// Tests the balls against the box of each obstacle below these lanes of the top block. If they
  /// prove the last pose blocked, it sets the obstacle.
  BallVerdict among_obstacles(Index lanes, Index& obstacle) const {
    const auto inner_reach =
        static_cast<float>(view_.clearance - whole_fill_error) - view_.rounding;
    BallVerdict verdict = BallVerdict::free;
    search(lanes, [&](Index item, const FloatBox& box) {
      const BvhNode& node = view_.obstacles.nodes[item];
      if (node.part == no_index) return Visit::open;
      verdict = BallVerdict::doubt;
      if (!node.is_leaf() || node.fill != Fill::wholly || !balls_.inner_meets(box, inner_reach))
        return Visit::pass;
      verdict = BallVerdict::blocked;
      obstacle = node.part;
      return Visit::stop;
    });
    return verdict;
  }

  BallVerdict against(const MountedLink& other) const {
    const float rounding = view_.model.self_rounding;
    BallVerdict verdict = BallVerdict::free;
    for (Index rest = balls_.near(other.box, step_.deviation + rounding); rest != 0;
         rest &= rest - 1) {
      if (!balls_.is_near(lowest_bit(rest), other.balls, step_.deviation + rounding)) continue;
      if (balls_.inner_meets(lowest_bit(rest), other.balls, -rounding)) return BallVerdict::blocked;
      verdict = BallVerdict::doubt;
    }
    return verdict;
  }

  /// Whether the balls and the hull together prove it free of all pieces of the obstacles.
  bool avoids_obstacles() const {
    SweptHull<Count> hull(link_, step_.poses);
    const Index lanes = view_.top_lanes & boxes_near_bound(view_.top, {});
    return !search(lanes, [&](Index number, const FloatBox& box) {
      const BvhItem item(view_.obstacles, number);
      const bool is_small = box.half.x + box.half.y + box.half.z < link_.bound.radius;
      if ((item.is_leaf() || is_small) && hull.avoids(item, obstacle_reach())) return Visit::pass;
      return item.is_leaf() ? Visit::stop : Visit::open;
    });
  }

  bool avoids(const MountedLink& other) const {
    return SweptHull<Count>(link_, step_.poses)
        .avoids(other, step_.deviation + view_.model.self_rounding);
  }

 private:
  float obstacle_reach() const {
    return static_cast<float>(view_.clearance) + step_.deviation + view_.rounding;
  }

  Index boxes_near_bound(const NodeBlock& block, Vec3f shift) const {
    const auto centre = map_ends(
        step_.poses, [&](const FloatPose& pose) { return pose(link_.bound.centre) - shift; });
    return boxes_near<Simd>(block, centre, link_.bound.radius + obstacle_reach());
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

  /// Calls `visit(item, box)` for the items that a ball gets near and that the link may not touch.
  /// Returns whether that stopped it.
  template <class Visitor>
  bool search(Index top_lanes, const Visitor& visit) const {
    std::array<Level, bvh_depth_limit + 2> stack;
    stack[0] = {&view_.top, no_index, {}, top_lanes};
    for (int depth = 0; depth >= 0;) {
      Level& level = stack[depth];
      if (level.lanes == 0) {
        --depth;
        continue;
      }
      const Index lane = lowest_bit(level.lanes);
      level.lanes &= level.lanes - 1;
      FloatBox box = box_in_lane(*level.block, lane);
      box.pose.origin = box.pose.origin + level.shift;
      if (balls_.near(box, obstacle_reach()) == 0) continue;
      const Index item = level.cluster_node != no_index ? member_of(level.cluster_node, lane)
                                                        : level.block->nodes[lane];
      if (!allowed_.empty() &&
          is_listed(allowed_, part_pair(0, view_.obstacles.nodes[node_of(item)].part)))
        continue;
      const Visit wish = visit(item, box);
      if (wish == Visit::stop) return true;
      if (wish == Visit::open) stack[++depth] = opened(item);
    }
    return false;
  }

  const RobotView& view_;
  const MountedLink& link_;
  View<PartPair> allowed_;
  const LinkStep<Count>& step_;
  PlacedBalls<Simd, Count> balls_;
};

}  // namespace clearway::detail
