#include "cspace/build/slice_tables.hpp"

#include "cspace/build/strand_builder.hpp"

namespace clearway::detail {
namespace {

ShapeFrame frame_of(const ShapePlacement& placement, double units_per_metre) {
  ShapeFrame frame{{}, {}, static_cast<float>(units_per_metre)};
  for (int axis = 0; axis < 3; ++axis) {
    const Vec3 row = placement.axes.columns[axis] * units_per_metre;
    const double half = placement.half[axis] * units_per_metre;
    const std::size_t twin = ShapeFrame::from_least + axis;
    for (int k = 0; k < 3; ++k)
      frame.columns[k][axis] = frame.columns[k][twin] = static_cast<float>(row[k]);
    frame.offsets[axis] = static_cast<float>(-dot(row, placement.centre) - half);
    frame.offsets[twin] = static_cast<float>(-dot(row, placement.centre) + half);
  }
  return frame;
}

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

SliceSummand summand_of(const BodyView& body, const Summand& summand, bool allows_core) {
  const TreeNode& node = body.nodes[summand.node];
  return {summand.node, body.pieces[summand.piece].part, allows_core,
          node.is_leaf() ? VertexLanes(body, node.piece) : VertexLanes()};
}

}  // namespace

void add_slice_tables(const BuildInput& input, Slices& slices) {
  // As `BuildInput::has_core`.
  for (const Summand& own : input.gripper.summands)
    slices.gripper.push_back(
        summand_of(input.bodies.gripper, own, own.has_core || own.is_connected));
  for (const Summand& own : input.obstacles.summands)
    slices.obstacles.push_back(summand_of(input.bodies.obstacles, own, own.has_core));
  for (const ShapePlacement& placement : input.sway.placements)
    slices.frames.push_back(frame_of(placement, input.sway.units_per_metre(placement)));
  slices.steps = BoxSteps(input.layout.bounds.size());
  const auto shortened = [&](const std::array<Aabb, block_width>& boxes) {
    return short_boxes_of(boxes, slices.steps, input.layout.local_bounds());
  };
  for (std::size_t slice = 0; slice < slices.cells.size(); ++slice) {
    SliceCells& own = slices.cells[slice];
    own.short_boxes.resize(greater(own.levels.first_block[1], own.levels.first_block[2]));
    for (std::size_t i = 0; i < own.short_boxes.size(); ++i)
      own.short_boxes[i] = shortened(boxes_in(own.boxes[i]));
    if (input.bodies.has_solids())
      own.holds = {shortened(holding_boxes(input, input.sway.slices[slice].middle))};
  }
  slices.strands = build_strands(input.bodies, input.gripper, input.obstacles);
}

}  // namespace clearway::detail
