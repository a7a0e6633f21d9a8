// The order of the build's steps: count, scan, fill. It is the same on the CPU and the GPU.
#pragma once

#include <optional>

#include "cspace/build_steps.hpp"

namespace clearway::detail {

inline BoxLevels box_levels(Index cell_count) {
  BoxLevels levels;
  for (Index items = cell_count; items > (levels.count == 0 ? 0 : 1); ++levels.count) {
    items = divide_up(items, block_width);
    levels.first_block[levels.count + 1] = levels.first_block[levels.count] + items;
  }
  return levels;
}

/// Builds the cells, their tree and the grid in the machine's memory, where `input` points too, and
/// sets `input.layout.levels`. Empty if the cells would take more than `byte_limit`.
///
/// A machine has
///   Array<T>(count)             memory that need not be cleared
///   for_each(count, step)       calls step(i) for each i below count
///   select(count, test)         the i for which test(i) holds, in order
///   scan(array)                 an exclusive sum in place; ignores the last element, returns the
///   total fill_grid(space, verdicts)  GridRow::fill for each row
template <class Machine>
std::optional<CellArrays<Machine::template Array>> build_cells(Machine& machine, BuildInput& input,
                                                               std::size_t byte_limit) {
  using Indices = typename Machine::template Array<Index>;
  const auto view = [](const auto& array) { return std::span(array.data(), array.size()); };

  const Indices pairs = machine.select(input.pair_count(), ReachesBounds{input});
  const auto cell_count = static_cast<Index>(pairs.size());
  const BoxLevels levels = input.layout.levels = box_levels(cell_count);
  BuildState state{input, view(pairs)};

  Indices arc_starts(cell_count + 1);
  machine.for_each(cell_count, CountArcs{state, arc_starts.data()});
  const Index arc_count = machine.scan(arc_starts);
  state.arc_starts = view(arc_starts);

  Indices crossing_starts(arc_count + 1);
  machine.for_each(arc_count, FindCrossings{state, crossing_starts.data(), nullptr});
  const Index crossing_count = machine.scan(crossing_starts);
  state.crossing_starts = view(crossing_starts);

  Indices block_starts(cell_count + 1);
  machine.for_each(cell_count, CountBlocks{state, block_starts.data()});
  const Index block_count = machine.scan(block_starts);
  state.block_starts = view(block_starts);

  const Index box_count = levels.first_block[levels.count];
  if (cell_count * sizeof(Cell) + block_count * sizeof(PlaneBlock) + box_count * sizeof(BoxBlock) >
      byte_limit) {
    return std::nullopt;
  }
  typename Machine::template Array<Crossing> crossings(crossing_count);
  machine.for_each(arc_count, FindCrossings{state, nullptr, crossings.data()});
  state.crossings = view(crossings);

  CellArrays<Machine::template Array> arrays;
  arrays.planes = decltype(arrays.planes)(block_count);
  machine.for_each(block_count * block_width, FillPlane{state, arrays.planes.data()});
  arrays.cells = decltype(arrays.cells)(cell_count);
  machine.for_each(cell_count, FillCell{state, view(arrays.planes), arrays.cells.data()});
  arrays.boxes = decltype(arrays.boxes)(box_count);
  for (Index level = 0; level < levels.count; ++level) {
    const Index lanes = (levels.first_block[level + 1] - levels.first_block[level]) * block_width;
    machine.for_each(lanes, FillBox{state, level, arrays.boxes.data()});
  }
  arrays.verdicts = Indices(input.layout.grid.word_count());
  machine.fill_grid(SpaceView{input.layout, view_of(arrays), input.bodies}, arrays.verdicts.data());
  return arrays;
}

}  // namespace clearway::detail
