// The steps that only the cells of slices take. As with those of build_steps.hpp, each call writes
// one element's output.
//
// In each slice, the first cell of a shape and a gripper summand is their model. Only models have
// their facets found, and the other cells take those planes to where they lie.
#pragma once

#include "cspace/build/build_steps.hpp"
#include "cspace/query/slice_cells.hpp"

namespace clearway::detail {

/// The pair of the model of a pair's cell.
CLEARWAY_HD inline Index model_of(const BuildInput& input, Index pair) {
  const Index own = input.obstacle_number(pair);
  for (Index twin = input.sway.placements[own].first_twin; twin != own;
       twin = input.sway.placements[twin].next_twin) {
    const Index earlier = pair - (own - twin) * size_of(input.gripper.summands);
    if (NeedsCell::holds_for(input, earlier)) return earlier;
  }
  return pair;
}

struct IsModel {
  BuildInput input;

  CLEARWAY_HD bool operator()(Index pair) const {
    return NeedsCell::holds_for(input, pair) && model_of(input, pair) == pair;
  }
};

/// Writes one plane of a model.
struct FillSwayingPlane {
  BuildState models;
  SwayingBlock* blocks;

  CLEARWAY_HD void operator()(Index index) const {
    const BuildInput& input = models.input;
    const SliceSway& sway = input.sway;
    const Index model = owner_of(models.block_starts, index / block_width);
    const Index pair = models.pairs[model];
    const Operand gripper = input.gripper_of(pair);
    const Index number = input.gripper_number(pair);
    const ShapePlacement& placement = sway.placements[input.obstacle_number(pair)];
    const auto [a, b] = input.operands_of(pair);
    const CoreFace facet = models.facet_of(a, b, model, index);
    const Vec3 normal = placement.axes.undo(facet.normal);

    // The way into the obstacle's frame rounds in float about twice as much as a clip does.
    const double margin = 3 * input.layout.float_margin + ShapePlacement::error;
    const double base = placement.height(normal);
    const double outer = facet.outer_height - base + margin + sway.spare;
    const bool has_core = input.has_core(pair);
    const double core = has_core ? facet.core_height - base - margin : -infinity;
    const PlaneRises outer_rises = sway.outer_rises(gripper, number, facet.normal);
    const PlaneRises core_rises =
        has_core ? sway.core_rises(gripper, number, facet.normal) : PlaneRises{};

    // What the rounding leaves of its allowance covers the slivers and the facets' thickness.
    const double scale = sway.units_per_metre(placement);
    SwayingBlock& block = blocks[index / block_width];
    const Index lane = index % block_width;
    block.set_normal(lane, normal);
    block.middle.outer[lane] = SwayingBlock::rounded(outer * scale + SwayingBlock::rounding);
    block.middle.core[lane] = SwayingBlock::rounded(core * scale - SwayingBlock::rounding);
    for (int end = 0; end < 2; ++end) {
      block.rises[end].outer[lane] = SwayingBlock::rounded(outer_rises[end] * scale);
      block.rises[end].core[lane] = SwayingBlock::rounded(core_rises[end] * scale);
    }
  }
};

/// Writes one cell with the planes of its model, and counts their blocks.
struct FillSliceCell {
  BuildState models;
  View<Index> pairs;
  SliceCell* cells;
  Index* counts;

  CLEARWAY_HD void operator()(Index cell) const {
    const Index model = owner_of(models.pairs, model_of(models.input, pairs[cell]));
    counts[cell] = models.block_starts[model + 1] - models.block_starts[model];
    cells[cell] = {{models.block_starts[model], counts[cell]},
                   static_cast<std::uint16_t>(models.input.gripper_number(pairs[cell])),
                   static_cast<std::uint16_t>(models.input.obstacle_number(pairs[cell]))};
  }
};

/// Writes one block of a cell for the grid: in local coordinates, and at its worst over the slice.
struct PlaceBlock {
  SliceSway sway;
  View<Index> block_starts;
  View<SliceCell> cells;
  View<SwayingBlock> shared;
  PlaneBlock* blocks;

  CLEARWAY_HD void operator()(Index index) const {
    const Index cell = owner_of(block_starts, index);
    const SwayingBlock& from = shared[cells[cell].blocks.first + index - block_starts[cell]];
    const ShapePlacement placement = sway.placements[cells[cell].obstacle];
    const double metres = 1 / sway.units_per_metre(placement);
    const auto& [first, last] = from.rises;
    PlaneBlock& to = blocks[index];
    for (Index i = 0; i < block_width; ++i) {
      const Vec3 own = from.normal(i);
      const Vec3f normal = to_float(placement.axes(own));
      const double base = own == Vec3{} ? far_away : placement.height(own);
      const int outer = greater(greater<int>(first.outer[i], last.outer[i]), 0);
      const int core = lesser(lesser<int>(first.core[i], last.core[i]), 0);
      to.x[i] = normal.x;
      to.y[i] = normal.y;
      to.z[i] = normal.z;
      to.outer[i] = static_cast<float>(base + (from.middle.outer[i] + outer) * metres);
      to.core[i] = static_cast<float>(base + (from.middle.core[i] + core) * metres);
    }
  }
};

}  // namespace clearway::detail
