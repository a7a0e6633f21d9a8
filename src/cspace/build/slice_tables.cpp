#include "cspace/build/slice_tables.hpp"

#include "cspace/build/slice_boxes.hpp"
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

SliceSummand summand_of(const BodyView& body, const Summand& summand, bool is_grippers) {
  const TreeNode& node = body.nodes[summand.node];
  return {summand.node, body.pieces[summand.piece].part,
          BuildInput::allows_swaying_core(summand, is_grippers),
          node.is_leaf() ? VertexLanes(body, node.piece) : VertexLanes()};
}

}  // namespace

void add_slice_tables(const BuildInput& input, Slices& slices) {
  for (const Summand& own : input.gripper.summands)
    slices.gripper.push_back(summand_of(input.bodies.gripper, own, true));
  for (const Summand& own : input.obstacles.summands)
    slices.obstacles.push_back(summand_of(input.bodies.obstacles, own, false));
  for (const ShapePlacement& placement : input.sway.placements)
    slices.frames.push_back(frame_of(placement, input.sway.units_per_metre(placement)));
  slices.steps = BoxSteps(input.layout.bounds.size());
  for (std::size_t slice = 0; slice < slices.cells.size(); ++slice)
    add_short_boxes(input, input.sway.slices[slice], slices.steps, slices.cells[slice]);
  slices.strands = build_strands(input.bodies, input.gripper, input.obstacles);
}

}  // namespace clearway::detail
