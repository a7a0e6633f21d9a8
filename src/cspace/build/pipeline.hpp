// The order of the build's steps: count, scan, fill. It is the same on the CPU and the GPU.
//
// A machine has
//   allocate(array, count)      gives an Array<T> memory, which need not be cleared
//   for_each(count, step)       calls step(i) for each i below count
//   select(count, test)         the i for which test(i) holds, in order
//   scan(array)                 an exclusive sum in place, less the last element; returns the
//                               total, which a GPU waits for only when it is read
//   fill_grid(space, occupancies)  the occupancies that GridRow::fill gives for each row
#pragma once

#include <optional>

#include "cspace/build/build_steps.hpp"

namespace clearway::detail {

inline BoxLevels box_levels(Index cell_count) {
  BoxLevels levels;
  for (Index items = cell_count; items > (levels.count == 0 ? 0 : 1); ++levels.count) {
    CLEARWAY_ASSERT(levels.count < BoxLevels::limit);
    items = divide_up(items, block_width);
    levels.first_block[levels.count + 1] = levels.first_block[levels.count] + items;
  }
  return levels;
}

inline std::size_t bytes_beside_planes(Index cell_count) {
  const BoxLevels levels = box_levels(cell_count);
  return cell_count * sizeof(Cell) + levels.first_block[levels.count] * sizeof(BoxBlock);
}

template <class Array>
auto span_of(const Array& array) {
  return std::span(array.data(), array.size());
}

/// The steps that find the facets of the state's pairs. Counting comes first, since it tells how
/// much memory the planes will take.
template <class Machine>
class FacetLists {
 public:
  FacetLists(Machine& machine, const BuildState& state) : machine_(machine), state_(state) {
    const Index cell_count = size_of(state.pairs);
    machine.allocate(arc_starts_, cell_count + 1);
    machine.for_each(cell_count, CountArcs{state_, arc_starts_.data()});
    const Index arc_count = machine.scan(arc_starts_);
    state_.arc_starts = span_of(arc_starts_);

    machine.allocate(crossing_starts_, arc_count + 1);
    machine.allocate(marks_, arc_count);
    machine.for_each(arc_count,
                     FindCrossings{state_, crossing_starts_.data(), nullptr, marks_.data()});
    const auto crossing_count = machine.scan(crossing_starts_);
    state_.crossing_starts = span_of(crossing_starts_);

    machine.allocate(block_starts_, cell_count + 1);
    machine.for_each(cell_count, CountBlocks{state_, block_starts_.data()});
    block_count_ = machine.scan(block_starts_);
    crossing_count_ = crossing_count;
    state_.block_starts = span_of(block_starts_);
  }

  Index block_count() const { return block_count_; }

  /// Lists the crossings. The state points into this object.
  const BuildState& list() {
    machine_.allocate(crossings_, crossing_count_);
    machine_.for_each(size_of(span_of(marks_)),
                      FindCrossings{state_, nullptr, crossings_.data(), marks_.data()});
    state_.crossings = span_of(crossings_);
    return state_;
  }

 private:
  using Indices = typename Machine::template Array<Index>;

  Machine& machine_;
  BuildState state_;
  Indices arc_starts_;
  Indices crossing_starts_;
  Indices marks_;
  Indices block_starts_;
  typename Machine::template Array<Crossing> crossings_;
  Index crossing_count_;
  Index block_count_;
};

/// The cells of the state's pairs, and their planes. Empty if those would take more than
/// `byte_limit`.
template <class Machine>
std::optional<CellArrays<Machine::template Array>> build_planes(Machine& machine,
                                                                const BuildState& given,
                                                                std::size_t byte_limit) {
  FacetLists<Machine> facets(machine, given);
  if (facets.block_count() * sizeof(PlaneBlock) > byte_limit) return std::nullopt;
  const BuildState& state = facets.list();

  CellArrays<Machine::template Array> arrays;
  machine.allocate(arrays.planes, facets.block_count());
  machine.for_each(facets.block_count() * block_width, FillPlane{state, arrays.planes.data()});
  machine.allocate(arrays.cells, state.pairs.size());
  machine.for_each(size_of(state.pairs),
                   FillCell{state, span_of(arrays.planes), arrays.cells.data()});
  return arrays;
}

/// The tree over the cells of the state's pairs.
template <class Machine>
typename Machine::template Array<BoxBlock> build_boxes(Machine& machine, const BuildState& state) {
  const BoxLevels& levels = state.input.layout.levels;
  typename Machine::template Array<BoxBlock> boxes;
  machine.allocate(boxes, levels.first_block[levels.count]);
  for (Index level = 0; level < levels.count; ++level) {
    const Index lanes = (levels.first_block[level + 1] - levels.first_block[level]) * block_width;
    machine.for_each(lanes, FillBox{state, level, boxes.data()});
  }
  return boxes;
}

/// Builds the cells, their tree and the grid in the machine's memory, where `input` points too, and
/// sets `input.layout.levels`. Empty if the cells would take more than `byte_limit`.
template <class Machine>
std::optional<CellArrays<Machine::template Array>> build_cells(Machine& machine, BuildInput& input,
                                                               std::size_t byte_limit) {
  const auto pairs = machine.select(input.pair_count(), NeedsCell{input});
  const auto cell_count = static_cast<Index>(pairs.size());
  input.layout.levels = box_levels(cell_count);
  const BuildState state{input, span_of(pairs)};
  const std::size_t taken = bytes_beside_planes(cell_count);
  if (taken > byte_limit) return std::nullopt;
  auto arrays = build_planes(machine, state, byte_limit - taken);
  if (!arrays) return std::nullopt;
  arrays->boxes = build_boxes(machine, state);
  machine.allocate(arrays->occupancies, input.layout.grid.word_count());
  machine.fill_grid(SpaceView{input.layout, view_of(*arrays), input.bodies},
                    arrays->occupancies.data());
  return arrays;
}

}  // namespace clearway::detail
