// The balls of one link over one step, for one thread, in float. It is the twin of `LinkScreen`,
// and allows for the same rounding.
#pragma once

#include "body/bvh_item.hpp"
#include "resident_robot.cuh"
#include "robot/query/image_in_view.hpp"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// With `Moves`, the link goes from its first pose to its last. Otherwise the two are equal.
template <bool Moves>
class LinkBalls {
 public:
  /// The poses are seen from the frame of what it is tested against. No point strays farther than
  /// `deviation` from the line between its two ends.
  CLEARWAY_ON_DEVICE LinkBalls(const RobotDeviceView& view, const DeviceLink& link,
                               const FloatPose& first, const FloatPose& last, float deviation)
      : view_(view), link_(link), first_(first), last_(last), deviation_(deviation) {}

  /// If the balls prove the last pose blocked, it sets the obstacle.
  CLEARWAY_ON_DEVICE BallVerdict among_obstacles(Index& obstacle) const {
    const BodyView& body = view_.obstacles;
    const float reach = static_cast<float>(view_.clearance) + deviation_ + view_.rounding;
    const Way bound = way_of(link_.bound.centre);
    std::array<Level, bvh_depth_limit + 2> stack;
    Level level{no_index, view_.top_lanes};
    BallVerdict verdict = BallVerdict::free;
    for (int depth = 0;;) {
      while (level.lanes == 0) {
        if (depth == 0) return verdict;
        level = stack[--depth];
      }
      const Index lane = lowest_bit(level.lanes);
      level.lanes &= level.lanes - 1;
      Index item = 0;
      const FloatBox box = box_of(level.node, lane, item);
      if (!is_near(box, bound, link_.bound.radius + reach) || !is_any_near(box, reach)) continue;
      const BvhNode& node = body.nodes[node_of(body, item)];
      if (is_listed(link_.allowed, part_pair(0, node.part))) continue;
      obstacle = node.part;
      if (node.is_image()) {
        verdict = greater(verdict, before_image(ImageInView(image_in(body, node.block)), reach));
      } else if (node.is_leaf() && node.fill == Fill::wholly) {
        verdict = is_inner_near(box) ? BallVerdict::blocked : BallVerdict::doubt;
      } else if (node.is_leaf() || item >= most_nodes || is_small(box)) {
        return BallVerdict::doubt;
      } else {
        stack[depth++] = level;
        level = {item, node.lanes};
      }
      if (verdict == BallVerdict::blocked) return verdict;
    }
  }

  CLEARWAY_ON_DEVICE BallVerdict against(const DeviceLink& other) const {
    const float reach = deviation_ + view_.self_rounding;
    BallVerdict verdict = BallVerdict::free;
    if (!is_near(other.box, way_of(link_.bound.centre), link_.bound.radius + reach)) return verdict;
    for (Index rest = link_.balls.lanes; rest != 0; rest &= rest - 1) {
      const Index own = lowest_bit(rest);
      const Way way = way_of(in_lane(link_.balls.centres, own));
      if (!is_near(other.box, way, link_.balls.outer[own] + reach)) continue;
      for (Index others = other.balls.lanes; others != 0; others &= others - 1) {
        const Index i = lowest_bit(others);
        const Vec3f centre = in_lane(other.balls.centres, i);
        if (!is_within(gap_to(centre, way), link_.balls.outer[own] + other.balls.outer[i] + reach))
          continue;
        const float depth = link_.balls.inner[own] + other.balls.inner[i] - view_.self_rounding;
        if (depth > 0 && is_within(centre - way.to, depth)) return BallVerdict::blocked;
        verdict = BallVerdict::doubt;
      }
    }
    return verdict;
  }

 private:
  /// The line along which a ball's centre goes.
  struct Way {
    Vec3f from, to;
  };

  /// The lanes that are left of a node's block. Without a node, it is the top block.
  struct Level {
    Index node;
    Index lanes;
  };

  CLEARWAY_ON_DEVICE Way way_of(Vec3f centre) const {
    const Vec3f to = last_(centre);
    return {Moves ? first_(centre) : to, to};
  }

  CLEARWAY_ON_DEVICE FloatBox box_of(Index parent, Index lane, Index& item) const {
    const BodyView& body = view_.obstacles;
    if (parent != no_index && body.nodes[parent].is_cluster()) {
      const BvhNode& node = body.nodes[parent];
      item = member_of(parent, lane);
      FloatBox box = box_in_lane(body.cluster_blocks[node.block], lane);
      box.pose.origin = box.pose.origin + to_float(body.clusters[node.cluster].shift);
      return box;
    }
    const NodeBlock& block =
        parent == no_index ? view_.top[0] : body.node_blocks[body.nodes[parent].block];
    item = block.nodes[lane];
    return box_in_lane(block, lane);
  }

  /// Below such a box, the balls are too coarse to prove anything more.
  CLEARWAY_ON_DEVICE bool is_small(const FloatBox& box) const {
    return box.half.x + box.half.y + box.half.z < link_.bound.radius / 2;
  }

  CLEARWAY_ON_DEVICE static bool is_within(Vec3f gap, float reach) {
    return !(dot(gap, gap) > reach * reach);
  }

  CLEARWAY_ON_DEVICE static Vec3f beyond(Vec3f point, Vec3f half) {
    const auto along = [](float x, float h) { return x - lesser(greater(x, -h), h); };
    return {along(point.x, half.x), along(point.y, half.y), along(point.z, half.z)};
  }

  CLEARWAY_ON_DEVICE static Vec3f gap_to(Vec3f point, const Way& way) {
    const Vec3f arm = point - way.from;
    if constexpr (Moves) {
      const Vec3f step = way.to - way.from;
      const float share = dot(arm, step) / (dot(step, step) + least_slope);
      return arm - step * lesser(greater(share, 0.0F), 1.0F);
    } else {
      return arm;
    }
  }

  /// Either the box around the way keeps off, or the plane that parts its middle from the box parts
  /// all of it.
  CLEARWAY_ON_DEVICE static bool is_near(const FloatBox& box, const Way& way, float reach) {
    const Vec3f to = box.pose.undo(way.to);
    if constexpr (Moves) {
      const Vec3f middle = (box.pose.undo(way.from) + to) * 0.5F;
      const Vec3f half_step = to - middle;
      const Vec3f normal = beyond(middle, box.half);
      const float square = dot(normal, normal);
      const float gap_times_length = greater(square - std::fabs(dot(normal, half_step)), 0.0F);
      return is_within(beyond(middle, box.half + absolute(half_step)), reach) &&
             !(gap_times_length * gap_times_length > reach * reach * square);
    } else {
      return is_within(beyond(to, box.half), reach);
    }
  }

  /// Whether `test(way, lane)` holds for one of the link's balls.
  template <class Test>
  CLEARWAY_ON_DEVICE bool any_ball(const Test& test) const {
    for (Index rest = link_.balls.lanes; rest != 0; rest &= rest - 1) {
      if (test(way_of(in_lane(link_.balls.centres, lowest_bit(rest))), lowest_bit(rest)))
        return true;
    }
    return false;
  }

  CLEARWAY_ON_DEVICE bool is_any_near(const FloatBox& box, float reach) const {
    return any_ball(
        [&](const Way& way, Index i) { return is_near(box, way, link_.balls.outer[i] + reach); });
  }

  /// The box is wholly filled.
  CLEARWAY_ON_DEVICE bool is_inner_near(const FloatBox& box) const {
    const float reach = static_cast<float>(view_.clearance - whole_fill_error) - view_.rounding;
    return any_ball([&](const Way& way, Index i) {
      const float depth = link_.balls.inner[i] + reach;
      return depth > 0 && is_within(beyond(box.pose.undo(way.to), box.half), depth);
    });
  }

  CLEARWAY_ON_DEVICE BallVerdict before_image(const ImageInView& image, float reach) const {
    BallVerdict verdict = BallVerdict::free;
    const bool is_held = any_ball([&](const Way& way, Index i) {
      if (!image.is_ball_near(way.from, way.to, link_.balls.outer[i] + reach)) return false;
      verdict = BallVerdict::doubt;
      return link_.balls.inner[i] >= view_.rounding &&
             image.tests.holds(image.footprint_of(way.to, way.to, 0));
    });
    return is_held ? BallVerdict::blocked : verdict;
  }

  const RobotDeviceView& view_;
  const DeviceLink& link_;
  FloatPose first_;
  FloatPose last_;
  float deviation_;
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
