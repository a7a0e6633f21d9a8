#include "cspace/build/slice_tables.hpp"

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

Vector<SliceSummand> slice_summands(const FrontierView& frontier) {
  Vector<SliceSummand> summands;
  for (const Summand& own : frontier.summands)
    summands.push_back({own.node, frontier.hulls.pieces[own.piece].part,
                        BuildInput::allows_inner_bound_in_slice(own)});
  return summands;
}

}  // namespace

void add_slice_tables(const BuildInput& input, Slices& slices) {
  slices.gripper = slice_summands(input.gripper);
  slices.obstacles = slice_summands(input.obstacles);
  for (const ShapePlacement& placement : input.slicing.placements)
    slices.frames.push_back(frame_of(placement, input.slicing.units_per_metre(placement)));
}

}  // namespace clearway::detail
