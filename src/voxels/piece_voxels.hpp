// The voxels that a convex piece touches or holds, on the CPU and on the GPU.
#pragma once

#include "body/bvh_item.hpp"
#include "collision/gjk.hpp"
#include "voxels/voxel_set.hpp"

namespace clearway::detail {

/// A leaf or a member of a cluster, with another rounding than its own.
struct RoundedPiece {
  const BvhItem& item;
  double rounding;

  CLEARWAY_HD Aabb box() const {
    Aabb own;
    if (item.is_polygon() || item.vertices().size() == 1) {
      own = minkowski_sum(bounding_box(item.vertices()), {item.shift(), item.shift()});
    } else {
      for (int axis = 0; axis < 3; ++axis) {
        own.add(item.support_point(world_frame()[axis]));
        own.add(item.support_point(-world_frame()[axis]));
      }
    }
    return own.grown(rounding);
  }

  /// Where along x the piece plus a box meets the line through (y, z). `around` holds that sum.
  CLEARWAY_HD Interval crossing_along_x(const Aabb& around, Vec3 half, double y, double z,
                                        double slack) const {
    const auto support = [&](Vec3 direction) {
      return item.support_point(direction) +
             support_point(OrientedBox{Vec3{}, world_frame(), half}, direction);
    };
    std::array ends{around.min.x - slack, around.max.x + slack};
    std::array<double, 2> entries{infinity, -infinity};
    for (int i = 0; i < 2 && (i == 0 || entries[0] <= ends[1]); ++i) {
      const Sweep sweep{{ends[i], y, z}, {ends[1 - i] - ends[i], 0, 0}, rounding, slack};
      entries[i] = ends[i] + sweep.step.x * first_touch(support, around.centre(), sweep, {0, 1});
    }
    return {entries[0], entries[1]};
  }
};

CLEARWAY_HD inline Aabb widened(const Aabb& box, Vec3 half) {
  return {box.min - half, box.max + half};
}

/// A box that is no larger than a voxel touches hardly more voxels than its piece does.
CLEARWAY_HD inline bool is_small(const Aabb& box, const VoxelFrame& voxels) {
  return largest(box.size() - voxels.voxel()) <= 0;
}

/// Several threads of a GPU share a large piece. Each takes every `stride`th layer of it.
struct Share {
  Index first = 0;
  Index stride = 1;
};

/// The part of an edge whose coordinate on an axis lies from `low` to `high`, in its own direction.
CLEARWAY_HD inline bool clip_edge(Vec3& from, Vec3& to, int axis, double low, double high) {
  const double a = from[axis];
  const double b = to[axis];
  if (greater(a, b) < low || lesser(a, b) > high) return false;
  const Vec3 first = from;
  const auto at = [&](double level) { return lerp(first, to, (level - a) / (b - a)); };
  if (a < low || a > high) from = at(a < low ? low : high);
  if (b < low || b > high) to = at(b < low ? low : high);
  return true;
}

/// The x of those points of an outline whose y lies from `low` to `high`.
CLEARWAY_HD inline Interval span_along_x(View<Vec3> outline, double low, double high) {
  Interval span{infinity, -infinity};
  for (Index i = 0; i < outline.size(); ++i) {
    Vec3 from = outline[i > 0 ? i - 1 : outline.size() - 1];
    Vec3 to = outline[i];
    if (clip_edge(from, to, 1, low, high))
      span = {lesser(span.begin, lesser(from.x, to.x)), greater(span.end, greater(from.x, to.x))};
  }
  return span;
}

/// Calls `add(run, y, z)` for the voxels whose boxes of half extents `half` touch a polygon.
template <class Add>
CLEARWAY_HD void for_each_polygon_run(View<Vec3> outline, Vec3 shift, const Aabb& around, Vec3 half,
                                      const VoxelFrame& voxels, Share share, const Add& add) {
  // A polygon of more corners is taken as a fan of such, so that its strips fit an array.
  constexpr Index most_corners = 8;
  const Range layers = voxels.between(2, around.min.z, around.max.z);
  for (Index second = 1; second + 1 < greater(size_of(outline), 3U); second += most_corners - 2) {
    const Index count = lesser(size_of(outline) + 1 - second, most_corners);
    const auto corner = [&](Index i) {
      return outline[i % count == 0 ? 0 : second + i - 1] + shift;
    };
    for (Index z = layers.first + share.first; z < layers.end(); z += share.stride) {
      const double level = voxels.centre(2, z);
      std::array<Vec3, std::size_t{2} * most_corners> strip;
      Index size = 0;
      for (Index i = 0; i < count; ++i) {
        Vec3 from = corner(i);
        Vec3 to = corner(i + 1);
        if (!clip_edge(from, to, 2, level - half.z, level + half.z)) continue;
        if (size == 0 || !(strip[size - 1] == from)) strip[size++] = from;
        strip[size++] = to;
      }
      const Aabb box = widened(bounding_box({strip.data(), size}), half);
      const Range rows = voxels.between(1, box.min.y, box.max.y);
      for (Index y = rows.first; y < rows.end(); ++y) {
        const Interval span = span_along_x({strip.data(), size}, voxels.centre(1, y) - half.y,
                                           voxels.centre(1, y) + half.y);
        add(voxels.between(0, span.begin - half.x, span.end + half.x), y, z);
      }
    }
  }
}

/// Adds every voxel for which the box of half extents `half` about its centre touches the piece,
/// and may add some more. To `surely`, unless it has no words, it adds only voxels for which that
/// box, grown by `slop` along each axis, does touch the piece. The two have one frame.
template <class Writes>
CLEARWAY_HD void add_touched_voxels(const RoundedPiece& shape, Vec3 half, double slop,
                                    const VoxelWriter<Writes>& touched, VoxelWriter<Writes> surely,
                                    Share share = {}) {
  const VoxelFrame& voxels = touched.frame;
  const Aabb box = shape.box();
  const Aabb around = widened(box, half);
  const auto add = [&](Range run, Index y, Index z) {
    touched.add(run, y, z);
    surely.add(run, y, z);
  };
  if (!shape.item.is_polygon() && !is_small(box, voxels)) {
    const Range rows = voxels.between(1, around.min.y, around.max.y);
    const Range layers = voxels.between(2, around.min.z, around.max.z);
    for (Index z = layers.first + share.first; z < layers.end(); z += share.stride) {
      for (Index y = rows.first; y < rows.end(); ++y) {
        const Interval span =
            shape.crossing_along_x(around, half, voxels.centre(1, y), voxels.centre(2, z), slop);
        add(voxels.between(0, span.begin, span.end), y, z);
      }
    }
    return;
  }
  const Vec3 vertex = shape.item.vertices()[0] + shape.item.shift();
  surely.add(widened({vertex, vertex}, voxels.voxel() * 0.5));
  if (is_small(box, voxels)) {
    touched.add(around);
    return;
  }
  // A box stands in for the polygon's rounding.
  if (shape.rounding > slop) surely.words = nullptr;
  for_each_polygon_run(shape.item.vertices(), shape.item.shift(), around,
                       half + splat(shape.rounding), voxels, share, add);
}

/// Adds only voxels for which that box lies in the piece, or within `slop` of it.
inline void add_held_voxels(const RoundedPiece& shape, Vec3 half, double slop, VoxelSet& held) {
  const Aabb box = shape.box();
  // A convex set holds a box if it holds the four edges along x.
  held.for_each_row(widened(box, -half), [&](Index y, Index z) {
    Interval common{-infinity, infinity};
    for (int edge = 0; edge < 4 && !common.empty(); ++edge) {
      const Interval span = shape.crossing_along_x(
          box, Vec3{}, held.centre(1, y) + (edge % 2 == 0 ? half.y : -half.y),
          held.centre(2, z) + (edge < 2 ? half.z : -half.z), slop);
      common = {greater(common.begin, span.begin + half.x), lesser(common.end, span.end - half.x)};
    }
    held.add(held.between(0, common.begin, common.end), y, z);
  });
}

/// Calls `visit(item, share)` for the pieces of a node that fall to one of the threads that share
/// it. A cluster's members are dealt out whole.
template <class Visit>
CLEARWAY_HD void for_each_shared_piece(const BodyView& body, Index node, Share share,
                                       const Visit& visit) {
  const BvhNode& own = body.nodes[node];
  const Index count = own.is_leaf() ? 1 : own.is_cluster() ? own.piece_count : 0;
  for (Index lane = own.is_leaf() ? 0 : share.first; lane < count; lane += share.stride)
    visit(BvhItem(body, own.is_leaf() ? node : member_of(node, lane)),
          own.is_leaf() ? share : Share{});
}

}  // namespace clearway::detail
