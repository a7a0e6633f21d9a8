// The steps that build cells. Each call handles one element and writes only that element's output,
// so the CPU runs them in parallel loops and the GPU as kernels.
#pragma once

#include "cspace/build/build_input.hpp"

namespace clearway::detail {

/// The element that owns `item`, where `starts` is the exclusive scan of the elements' item counts.
CLEARWAY_HD inline Index owner_of(View<Index> starts, Index item) {
  Index owner = 0;
  for (Index count = size_of(starts); count > 1; count -= count / 2) {
    owner += starts[owner + count / 2] <= item ? count / 2 : 0;
  }
  return owner;
}

/// Edges of a cell's first and second operand.
struct Crossing {
  Index first;
  Index second;
};

/// What earlier steps have found. An arc is an edge of a cell's first operand. Scans end in their
/// total.
struct BuildState {
  BuildInput input;
  View<Index> pairs{};            ///< It has one entry for each cell.
  View<Index> arc_starts{};       ///< It has one entry for each cell.
  View<Index> crossing_starts{};  ///< It has one entry for each arc.
  View<Index> block_starts{};     ///< It has one entry for each cell.
  View<Crossing> crossings{};

  CLEARWAY_HD Range crossings_of(Index cell) const {
    const Index first = crossing_starts[arc_starts[cell]];
    return {first, crossing_starts[arc_starts[cell + 1]] - first};
  }

  /// `plane` counts through all cells. A cell has the first operand's faces, then the second's,
  /// then the crossings, and then planes that never separate, up to a whole block.
  CLEARWAY_HD SummandFace facet_of(const Operand& a, const Operand& b, Index cell,
                                   Index plane) const {
    Index number = plane - block_starts[cell] * block_width;
    if (a.summand.is_image || b.summand.is_image) return {Vec3{}, far_away, far_away};
    if (number < a.faces().size()) return face_facet(a, a.faces()[number], b);
    number -= a.summand.faces.count;
    if (number < b.faces().size()) return face_facet(b, b.faces()[number], a);
    number -= b.summand.faces.count;
    const View<Crossing> own = slice(crossings, crossings_of(cell));
    if (number >= own.size()) return {Vec3{}, far_away, far_away};
    return edge_facet(a, a.edges()[own[number].first], b, b.edges()[own[number].second]);
  }
};

/// Whether a pair can block anything within the bounds.
struct NeedsCell {
  BuildInput input;

  CLEARWAY_HD bool operator()(Index pair) const { return holds_for(input, pair); }

  CLEARWAY_HD static bool holds_for(const BuildInput& input, Index pair) {
    if (input.is_of_image(pair) && input.gripper_number(pair) > 0) return false;
    return input.box_of(pair).overlaps(input.layout.local_bounds().grown(input.slicing.most_pad)) &&
           !NodeSum(input.bodies, input.nodes_of(pair)).is_allowed();
  }
};

/// Counts the arcs of one cell.
struct CountArcs {
  BuildState state;
  Index* counts;

  CLEARWAY_HD void operator()(Index cell) const {
    const Index pair = state.pairs[cell];
    counts[cell] =
        state.input.is_of_image(pair) ? 0 : state.input.operands_of(pair)[0].summand.edges.count;
  }
};

/// Finds the arcs that cross one arc. It runs twice, to count and to list them, and is not inlined
/// so that both runs round alike.
struct FindCrossings {
  BuildState state;
  Index* counts;     ///< Null when listing.
  Crossing* listed;  ///< Null when counting.
  /// It has one entry for each arc. Counting sets bit `second % 32` for each crossing, so that
  /// listing skips most arcs.
  Index* marks;

  CLEARWAY_HD CLEARWAY_OUTLINED void operator()(Index arc) const {
    const Index candidates = listed != nullptr ? marks[arc] : ~Index{0};
    if (candidates == 0) return;
    const Index cell = owner_of(state.arc_starts, arc);
    const std::array<Operand, 2> operands = state.input.operands_of(state.pairs[cell]);
    const Index first = arc - state.arc_starts[cell];
    const SummandEdge edge = operands[0].edges()[first];
    const View<SummandEdge> others = operands[1].edges();
    Index count = 0;
    Index found = 0;
    for (Index base = 0; base < others.size(); base += 32) {
      for (Index rest = candidates; rest != 0 && base + lowest_bit(rest) < others.size();
           rest &= rest - 1) {
        const Index second = base + lowest_bit(rest);
        const Index crosses = arcs_cross(edge, others[second]) ? 1 : 0;
        if (listed != nullptr && crosses != 0)
          listed[state.crossing_starts[arc] + count] = {first, second};
        found |= crosses << second % 32;
        count += crosses;
      }
    }
    CLEARWAY_ASSERT(listed == nullptr ||
                    state.crossing_starts[arc] + count == state.crossing_starts[arc + 1]);
    if (counts == nullptr) return;
    counts[arc] = count;
    marks[arc] = found;
  }
};

/// Counts the blocks that the planes of one cell take.
struct CountBlocks {
  BuildState state;
  Index* counts;

  CLEARWAY_HD void operator()(Index cell) const {
    const auto [a, b] = state.input.operands_of(state.pairs[cell]);
    counts[cell] = state.input.is_of_image(state.pairs[cell])
                       ? 1
                       : divide_up(a.summand.faces.count + b.summand.faces.count +
                                       state.crossings_of(cell).count,
                                   block_width);
  }
};

/// Writes one plane.
struct FillPlane {
  BuildState state;
  PlaneBlock* planes;

  CLEARWAY_HD void operator()(Index index) const {
    fill(index / block_width, {index % block_width, 1});
  }

  CLEARWAY_HD void fill(Index number, Range lanes) const {
    const Index cell = owner_of(state.block_starts, number);
    const auto [a, b] = state.input.operands_of(state.pairs[cell]);
    const double margin = state.input.layout.float_margin;
    const double sliver = sliver_share * largest(a.summand.box.size() + b.summand.box.size());
    PlaneBlock& block = planes[number];
    for (Index i = 0; i < lanes.count; ++i) {
      const Index lane = lanes.first + i;
      const SummandFace facet = state.facet_of(a, b, cell, number * block_width + lane);
      const Vec3f normal = to_float(facet.normal);
      block.x[lane] = normal.x;
      block.y[lane] = normal.y;
      block.z[lane] = normal.z;
      block.outer[lane] = static_cast<float>(facet.outer_height + margin);
      block.inner[lane] = static_cast<float>(facet.inner_height - margin - sliver);
    }
  }
};

/// Writes one cell, once its planes are there.
struct FillCell {
  BuildState state;
  View<PlaneBlock> planes;
  Cell* cells;

  CLEARWAY_HD void operator()(Index cell) const {
    const Operand gripper = state.input.gripper_of(state.pairs[cell]);
    const Operand obstacle = state.input.obstacle_of(state.pairs[cell]);
    const Range blocks{state.block_starts[cell],
                       state.block_starts[cell + 1] - state.block_starts[cell]};
    float band = 0;
    for (const PlaneBlock& block : slice(planes, blocks)) {
      for (Index i = 0; i < block_width; ++i) band = greater(band, block.outer[i] - block.inner[i]);
    }
    const bool has_inner_bound = state.input.has_inner_bound(state.pairs[cell]);
    if (!has_inner_bound)
      band = static_cast<float>(gripper.looseness() + obstacle.looseness()) + band;
    if (obstacle.summand.is_image) band = far_away;
    cells[cell] = {state.input.nodes_of(state.pairs[cell]), blocks,
                   has_inner_bound ? obstacle.part() : no_index, gripper.part(), band};
  }
};

/// Writes one box of a level of the tree over cells. The level below is complete.
struct FillBox {
  BuildState state;
  Index level;
  BoxBlock* boxes;

  CLEARWAY_HD void operator()(Index lane) const {
    const auto& first_block = state.input.layout.levels.first_block;
    const bool is_cell = level == 0 && lane < state.pairs.size();
    const Aabb box = is_cell ? state.input.box_of(state.pairs[lane]) : Aabb{};
    for (int axis = 0; axis < 3; ++axis) {
      float min = far_away;
      float max = -far_away;
      if (is_cell) {
        min = static_cast<float>(box.min[axis]);
        max = static_cast<float>(box.max[axis]);
      } else if (level > 0 && first_block[level - 1] + lane < first_block[level]) {
        const BoxBlock& child = boxes[first_block[level - 1] + lane];
        for (Index i = 0; i < block_width; ++i) {
          min = lesser(min, child.min[axis][i]);
          max = greater(max, child.max[axis][i]);
        }
      }
      BoxBlock& block = boxes[first_block[level] + lane / block_width];
      block.min[axis][lane % block_width] = min;
      block.max[axis][lane % block_width] = max;
    }
  }
};

}  // namespace clearway::detail
