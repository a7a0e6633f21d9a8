// The steps that only the cells of slices take. As with those of build_steps.hpp, each call writes
// one element's output.
//
// In each slice, the first cell of a shape and a gripper summand is their prototype. Only
// prototypes have their facets found, and the other cells take those planes to where they lie.
#pragma once

#include "cspace/build/build_steps.hpp"
#include "cspace/query/slice_cells.hpp"

namespace clearway::detail {

/// The pair of the prototype of a pair's cell.
CLEARWAY_HD inline Index prototype_of(const BuildInput& input, Index pair) {
  const Index own = input.obstacle_number(pair);
  for (Index twin = input.slicing.placements[own].first_twin; twin != own;
       twin = input.slicing.placements[twin].next_twin) {
    const Index earlier = pair - (own - twin) * size_of(input.gripper.summands);
    if (NeedsCell::holds_for(input, earlier)) return earlier;
  }
  return pair;
}

struct IsPrototype {
  BuildInput input;

  CLEARWAY_HD bool operator()(Index pair) const {
    return NeedsCell::holds_for(input, pair) && prototype_of(input, pair) == pair;
  }
};

/// Writes one plane of a prototype.
struct FillSlicePlane {
  BuildState prototypes;
  SlicePlaneBlock* blocks;

  CLEARWAY_HD void operator()(Index index) const {
    fill(index / block_width, {index % block_width, 1});
  }

  CLEARWAY_HD void fill(Index block_number, Range lanes) const {
    const BuildInput& input = prototypes.input;
    const Slicing& slicing = input.slicing;
    const Index prototype = owner_of(prototypes.block_starts, block_number);
    const Index pair = prototypes.pairs[prototype];
    const Operand gripper = input.gripper_of(pair);
    const Index number = input.gripper_number(pair);
    const ShapePlacement& placement = slicing.placements[input.obstacle_number(pair)];
    const auto [a, b] = input.operands_of(pair);
    const bool has_inner_bound = input.has_inner_bound(pair);
    // The way into the obstacle's frame rounds in float about twice as much as a clip does.
    const double margin = 3 * input.layout.float_margin + ShapePlacement::error;
    const double scale = slicing.units_per_metre(placement);
    SlicePlaneBlock& block = blocks[block_number];

    for (Index i = 0; i < lanes.count; ++i) {
      const Index lane = lanes.first + i;
      const SummandFace facet =
          prototypes.facet_of(a, b, prototype, block_number * block_width + lane);
      const Vec3 normal = placement.axes.undo(facet.normal);
      const double base = placement.height(normal);
      const double outer = facet.outer_height - base + margin + slicing.spare;
      const double inner = has_inner_bound ? facet.inner_height - base - margin : -infinity;
      const PlaneRises outer_rises = slicing.outer_rises(gripper, number, facet.normal);
      const PlaneRises inner_rises =
          has_inner_bound ? slicing.inner_rises(gripper, number, facet.normal) : PlaneRises{};

      // What the rounding leaves of its allowance covers the slivers and the facets' thickness.
      block.set_normal(lane, normal);
      block.middle.outer[lane] =
          SlicePlaneBlock::rounded(outer * scale + SlicePlaneBlock::rounding);
      block.middle.inner[lane] =
          SlicePlaneBlock::rounded(inner * scale - SlicePlaneBlock::rounding);
      for (int end = 0; end < 2; ++end) {
        block.rises[end].outer[lane] = SlicePlaneBlock::rounded(outer_rises[end] * scale);
        block.rises[end].inner[lane] = SlicePlaneBlock::rounded(inner_rises[end] * scale);
      }
    }
  }
};

/// Writes one cell with the planes of its prototype, and counts their blocks.
struct FillSliceCell {
  BuildState prototypes;
  View<Index> pairs;
  SliceCell* cells;
  Index* counts;

  CLEARWAY_HD void operator()(Index cell) const {
    const Index prototype = owner_of(prototypes.pairs, prototype_of(prototypes.input, pairs[cell]));
    counts[cell] = prototypes.block_starts[prototype + 1] - prototypes.block_starts[prototype];
    cells[cell] = {{prototypes.block_starts[prototype], counts[cell]},
                   static_cast<std::uint16_t>(prototypes.input.gripper_number(pairs[cell])),
                   static_cast<std::uint16_t>(prototypes.input.obstacle_number(pairs[cell]))};
  }
};

/// Writes one block of a cell for the grid: in local coordinates, and at its worst over the slice.
struct PlaceBlock {
  Slicing slicing;
  View<Index> block_starts;
  View<SliceCell> cells;
  View<SlicePlaneBlock> shared;
  PlaneBlock* blocks;

  CLEARWAY_HD void operator()(Index index) const {
    const Index cell = owner_of(block_starts, index);
    const SlicePlaneBlock& from = shared[cells[cell].blocks.first + index - block_starts[cell]];
    const ShapePlacement& placement = slicing.placements[cells[cell].obstacle];
    placement.place(from, 1 / slicing.units_per_metre(placement), blocks[index]);
  }
};

}  // namespace clearway::detail
