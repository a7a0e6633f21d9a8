// Boxes that spare a pose the planes of a slice: those around its cells, those around where a solid
// may hold a shell, and those inside its cores.
#include "cspace/build/slice_boxes.hpp"

#include <algorithm>

namespace clearway::detail {
namespace {

/// Each side moves out by a step, which covers the rounding of a point's own steps.
ShortBoxBlock short_boxes_of(const std::array<Aabb, block_width>& boxes, const BoxSteps& steps,
                             const Aabb& bounds) {
  ShortBoxBlock block{};
  for (Index i = 0; i < block_width; ++i) {
    if (!boxes[i].overlaps(bounds)) {
      block.min[0][i] = std::numeric_limits<std::uint16_t>::max();
      continue;
    }
    const std::array first = steps.of(to_float(upper(boxes[i].min, bounds.min)));
    const std::array last = steps.of(to_float(lower(boxes[i].max, bounds.max)));
    for (int axis = 0; axis < 3; ++axis) {
      block.min[axis][i] = static_cast<std::uint16_t>(first[axis] - 1);
      block.size[axis][i] = static_cast<std::uint16_t>(last[axis] - first[axis] + 2);
    }
  }
  return block;
}

std::array<Aabb, block_width> boxes_in(const BoxBlock& block) {
  std::array<Aabb, block_width> boxes;
  for (Index i = 0; i < block_width; ++i) {
    boxes[i] = {{block.min[0][i], block.min[1][i], block.min[2][i]},
                {block.max[0][i], block.max[1][i], block.max[2][i]}};
  }
  return boxes;
}

/// Holds the leaves of one of the gripper's trees of boxes, at all angles of a slice.
Aabb swept_leaves(View<BoxNode> tree, const Rotation& middle, double half_angle) {
  Aabb swept;
  for (const BoxNode& node : tree) {
    if (node.item == no_index) continue;
    const double radius = norm(upper(absolute(node.box.min), absolute(node.box.max)));
    swept.add(middle.around(node.box).grown(radius * half_angle));
  }
  return swept;
}

/// Around all positions of a slice at which an anchor of either body may be in a solid of the
/// other.
std::array<Aabb, block_width> holding_boxes(const BuildInput& input, const Rotation& middle) {
  const BodyView& gripper = input.bodies.gripper;
  const BodyView& obstacles = input.bodies.obstacles;
  Vector<Aabb> all;
  const auto add = [&](View<BoxNode> fixed, View<BoxNode> turned, const auto& may_hold) {
    if (turned.empty()) return;
    const Aabb swept =
        swept_leaves(turned, middle, input.sway.half_angle).grown(input.layout.float_margin);
    for (const BoxNode& node : fixed) {
      if (node.item != no_index && may_hold(node.item))
        all.push_back(minkowski_sum(node.box, swept));
    }
  };
  add(obstacles.solid_tree, gripper.anchor_tree, [](Index /*solid*/) { return true; });
  add(obstacles.anchor_tree, gripper.solid_tree, [&](Index number) {
    const Anchor& anchor = obstacles.anchors[number];
    return obstacles.nodes[anchor.node].in_cloud ||
           largest(anchor.shell_box.size()) <= norm(gripper.solid_tree[0].box.size());
  });
  // The leaves of a tree lie in an order that keeps neighbours together.
  std::array<Aabb, block_width> boxes;
  for (std::size_t i = 0; i < all.size(); ++i) boxes[i * block_width / all.size()].add(all[i]);
  return boxes;
}

/// The largest copy of an oriented box's bounding box that fits in it.
Aabb box_within(const ShapePlacement& box) {
  const Vec3 half = box.axes.around({-box.half, box.half}).max;
  double share = 1;
  for (int axis = 0; axis < 3; ++axis)
    share = lesser(share, box.half[axis] / (dot(absolute(box.axes.columns[axis]), half) + 1e-300));
  return {box.centre - half * share, box.centre + half * share};
}

/// Holds a vertex of the turned gripper at all angles of its slice.
Aabb swept_vertex(const SliceSway& sway, Vec3 vertex) {
  const Vec3 across{norm_across({1, 0, 0}, sway.axis), norm_across({0, 1, 0}, sway.axis),
                    norm_across({0, 0, 1}, sway.axis)};
  const Vec3 sag = across * sway.sag_of(norm_across(vertex, sway.axis));
  const Aabb chord = bounding_box(std::array{sway.half_turn(vertex), sway.half_turn.undo(vertex)});
  return {chord.min - sag, chord.max + sag};
}

/// What to add to the corners of a box, so that it stays within its sum with a core at all angles
/// of a slice. That sum holds the box at the core's two farthest vertices along `axis`, and so all
/// that lies between those two boxes.
Aabb stretch_along(int axis, const SliceSway& sway, View<Vec3> core) {
  const Vec3 along = world_frame()[axis];
  const Aabb low = swept_vertex(sway, farthest(core, -along));
  const Aabb high = swept_vertex(sway, farthest(core, along));
  const auto joined = [&](Vec3 sideways, Vec3 own) {
    return scaled(sideways, splat(1) - along) + scaled(own, along);
  };
  return {joined(upper(low.max, high.max), low.max), joined(lower(low.min, high.min), high.min)};
}

/// The cells of a box along the axes have flat faces, which a box inside their core can all but
/// reach. It takes those with the most area of such faces within the bounds.
std::array<Aabb, block_width> core_boxes(const BuildInput& input, const FrontierView& gripper,
                                         View<SliceCell> cells) {
  struct Candidate {
    Aabb box;
    double area = 0;
  };
  const Aabb bounds = input.layout.local_bounds();
  // A short box takes in a pose that is just over two steps outside it.
  const Vec3 spare = bounds.size() * (3 / ShortBoxBlock::steps) +
                     splat(input.layout.float_margin + ShapePlacement::error);
  Vector<Candidate> candidates;
  for (int axis = 0; axis < 3; ++axis) {
    Vector<Aabb> stretches;
    for (const Summand& own : gripper.summands) {
      stretches.push_back(
          own.has_core ? stretch_along(axis, input.sway, slice(gripper.vertices, own.vertices))
                       : Aabb{});
    }
    // Each obstacle takes the summand that stretches it most, of those that must not touch it.
    Vector<Aabb> longest(input.sway.placements.size());
    for (const SliceCell& cell : cells) {
      if (stretches[cell.gripper].size()[axis] > longest[cell.obstacle].size()[axis])
        longest[cell.obstacle] = stretches[cell.gripper];
    }
    for (std::size_t i = 0; i < longest.size(); ++i) {
      if (input.sway.placements[i].half == Vec3{}) continue;
      const Aabb whole = minkowski_sum(box_within(input.sway.placements[i]), longest[i]);
      const Aabb box{upper(whole.min + spare, bounds.min), lower(whole.max - spare, bounds.max)};
      const Vec3 size = box.size();
      if (!(largest(-size) <= 0)) continue;
      const int faces =
          int{box.min[axis] > bounds.min[axis]} + int{box.max[axis] < bounds.max[axis]};
      // Flat bounds have faces too.
      const auto side = [&](int k) { return size[k % 3] + spare[k % 3]; };
      candidates.push_back({box, faces * side(axis + 1) * side(axis + 2)});
    }
  }
  std::ranges::stable_sort(candidates, std::ranges::greater(), &Candidate::area);
  std::array<Aabb, block_width> boxes;
  for (std::size_t i = 0; i < lesser(candidates.size(), boxes.size()); ++i)
    boxes[i] = candidates[i].box;
  return boxes;
}

}  // namespace

void add_short_boxes(const BuildInput& input, const TurnedGripper& turned, const BoxSteps& steps,
                     SliceCells& slice) {
  const auto shortened = [&](const std::array<Aabb, block_width>& boxes) {
    return short_boxes_of(boxes, steps, input.layout.local_bounds());
  };
  slice.short_boxes.resize(greater(slice.levels.first_block[1], slice.levels.first_block[2]));
  for (std::size_t i = 0; i < slice.short_boxes.size(); ++i)
    slice.short_boxes[i] = shortened(boxes_in(slice.boxes[i]));
  if (input.bodies.has_solids()) slice.holds = {shortened(holding_boxes(input, turned.middle))};
  slice.core_boxes = shortened(core_boxes(input, turned.frontier, slice.cells));
}

}  // namespace clearway::detail
