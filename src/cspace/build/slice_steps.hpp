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
    const BuildInput& input = prototypes.input;
    const Slicing& slicing = input.slicing;
    const Index prototype = owner_of(prototypes.block_starts, index / block_width);
    const Index pair = prototypes.pairs[prototype];
    const Operand gripper = input.gripper_of(pair);
    const Index number = input.gripper_number(pair);
    const ShapePlacement& placement = slicing.placements[input.obstacle_number(pair)];
    const auto [a, b] = input.operands_of(pair);
    const SummandFace facet = prototypes.facet_of(a, b, prototype, index);
    const Vec3 normal = placement.axes.undo(facet.normal);

    // The way into the obstacle's frame rounds in float about twice as much as a clip does.
    const double margin = 3 * input.layout.float_margin + ShapePlacement::error;
    const double base = placement.height(normal);
    const double outer = facet.outer_height - base + margin + slicing.spare;
    const bool has_inner_bound = input.has_inner_bound(pair);
    const double inner = has_inner_bound ? facet.inner_height - base - margin : -infinity;
    const PlaneRises outer_rises = slicing.outer_rises(gripper, number, facet.normal);
    const PlaneRises inner_rises =
        has_inner_bound ? slicing.inner_rises(gripper, number, facet.normal) : PlaneRises{};

    // What the rounding leaves of its allowance covers the slivers and the facets' thickness.
    const double scale = slicing.units_per_metre(placement);
    SlicePlaneBlock& block = blocks[index / block_width];
    const Index lane = index % block_width;
    block.set_normal(lane, normal);
    block.middle.outer[lane] = SlicePlaneBlock::rounded(outer * scale + SlicePlaneBlock::rounding);
    block.middle.inner[lane] = SlicePlaneBlock::rounded(inner * scale - SlicePlaneBlock::rounding);
    for (int end = 0; end < 2; ++end) {
      block.rises[end].outer[lane] = SlicePlaneBlock::rounded(outer_rises[end] * scale);
      block.rises[end].inner[lane] = SlicePlaneBlock::rounded(inner_rises[end] * scale);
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
    const ShapePlacement placement = slicing.placements[cells[cell].obstacle];
    const double metres = 1 / slicing.units_per_metre(placement);
    const auto& [first, last] = from.rises;
    PlaneBlock& to = blocks[index];
    for (Index i = 0; i < block_width; ++i) {
      const Vec3 own = from.normal(i);
      const Vec3f normal = to_float(placement.axes(own));
      const double base = own == Vec3{} ? far_away : placement.height(own);
      const int outer = greater(greater<int>(first.outer[i], last.outer[i]), 0);
      const int inner = lesser(lesser<int>(first.inner[i], last.inner[i]), 0);
      to.x[i] = normal.x;
      to.y[i] = normal.y;
      to.z[i] = normal.z;
      to.outer[i] = static_cast<float>(base + (from.middle.outer[i] + outer) * metres);
      to.inner[i] = static_cast<float>(base + (from.middle.inner[i] + inner) * metres);
    }
  }
};

}  // namespace clearway::detail
