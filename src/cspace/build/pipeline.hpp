// The order of the build's steps: count, scan, fill. It is the same on the CPU and the GPU.
//
// A machine has
//   Array<T>(count)             memory that need not be cleared
//   for_each(count, step)       calls step(i) for each i below count
//   select(count, test)         the i for which test(i) holds, in order
//   scan(array)                 an exclusive sum in place, less the last element; returns the total
//   fill_grid(space, verdicts)  the verdicts that GridRow::fill gives for each row
//   finish()                    waits for the steps, so that the arrays that they read may go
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

/// The cells of the state's pairs, and their planes. Empty if those would take more than
/// `byte_limit`. The planes of slices also go to `swaying`, if that is given.
template <class Machine>
std::optional<CellArrays<Machine::template Array>> build_planes(
    Machine& machine, BuildState state, std::size_t byte_limit,
    typename Machine::template Array<SwayingBlock>* swaying = nullptr) {
  using Indices = typename Machine::template Array<Index>;
  const auto view = [](const auto& array) { return std::span(array.data(), array.size()); };
  const Index cell_count = size_of(state.pairs);

  Indices arc_starts(cell_count + 1);
  machine.for_each(cell_count, CountArcs{state, arc_starts.data()});
  const Index arc_count = machine.scan(arc_starts);
  state.arc_starts = view(arc_starts);

  Indices crossing_starts(arc_count + 1);
  Indices marks(arc_count);
  machine.for_each(arc_count, FindCrossings{state, crossing_starts.data(), nullptr, marks.data()});
  const Index crossing_count = machine.scan(crossing_starts);
  state.crossing_starts = view(crossing_starts);

  Indices block_starts(cell_count + 1);
  machine.for_each(cell_count, CountBlocks{state, block_starts.data()});
  const Index block_count = machine.scan(block_starts);
  state.block_starts = view(block_starts);

  if (block_count * sizeof(PlaneBlock) > byte_limit) return std::nullopt;
  typename Machine::template Array<Crossing> crossings(crossing_count);
  machine.for_each(arc_count, FindCrossings{state, nullptr, crossings.data(), marks.data()});
  state.crossings = view(crossings);

  CellArrays<Machine::template Array> arrays;
  arrays.planes = decltype(arrays.planes)(block_count);
  if (swaying != nullptr) *swaying = typename Machine::template Array<SwayingBlock>(block_count);
  machine.for_each(
      block_count * block_width,
      FillPlane{state, arrays.planes.data(), swaying != nullptr ? swaying->data() : nullptr});
  arrays.cells = decltype(arrays.cells)(cell_count);
  machine.for_each(cell_count, FillCell{state, view(arrays.planes), arrays.cells.data()});
  machine.finish();
  return arrays;
}

/// The tree over the cells of the state's pairs.
template <class Machine>
typename Machine::template Array<BoxBlock> build_boxes(Machine& machine, const BuildState& state) {
  const BoxLevels& levels = state.input.layout.levels;
  typename Machine::template Array<BoxBlock> boxes(levels.first_block[levels.count]);
  for (Index level = 0; level < levels.count; ++level) {
    const Index lanes = (levels.first_block[level + 1] - levels.first_block[level]) * block_width;
    machine.for_each(lanes, FillBox{state, level, boxes.data()});
  }
  return boxes;
}

/// Builds the cells and their tree in the machine's memory, where `input` points too, and
/// sets `input.layout.levels`. Empty if the cells would take more than `byte_limit`.
template <class Machine>
std::optional<CellArrays<Machine::template Array>> build_cells_and_boxes(
    Machine& machine, BuildInput& input, std::size_t byte_limit,
    typename Machine::template Array<SwayingBlock>* swaying = nullptr) {
  const auto pairs = machine.select(input.pair_count(), NeedsCell{input});
  const auto cell_count = static_cast<Index>(pairs.size());
  input.layout.levels = box_levels(cell_count);
  const BuildState state{input, {pairs.data(), pairs.size()}};
  const std::size_t taken = bytes_beside_planes(cell_count);
  if (taken > byte_limit) return std::nullopt;
  auto arrays = build_planes(machine, state, byte_limit - taken, swaying);
  if (!arrays) return std::nullopt;
  arrays->boxes = build_boxes(machine, state);
  machine.finish();
  return arrays;
}

/// The same, and the grid.
template <class Machine>
std::optional<CellArrays<Machine::template Array>> build_cells(Machine& machine, BuildInput& input,
                                                               std::size_t byte_limit) {
  auto arrays = build_cells_and_boxes(machine, input, byte_limit);
  if (!arrays) return std::nullopt;
  arrays->verdicts = decltype(arrays->verdicts)(input.layout.grid.word_count());
  machine.fill_grid(SpaceView{input.layout, view_of(*arrays), input.bodies},
                    arrays->verdicts.data());
  machine.finish();
  return arrays;
}

}  // namespace clearway::detail
