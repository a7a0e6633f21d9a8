// The order of the steps for the cells of slices, on a machine as in pipeline.hpp.
#pragma once

#include "cspace/build/pipeline.hpp"
#include "cspace/build/slice_steps.hpp"

namespace clearway::detail {

template <template <class> class Array>
struct SliceArrays {
  Array<SliceCell> cells;
  Array<SlicePlaneBlock> planes;
  CellArrays<Array> placed;  ///< The same cells with planes of their own, for filling the grid.
};

/// The cells of the state's pairs, which are all that the input's slices need.
template <class Machine>
SliceArrays<Machine::template Array> build_slice_planes(Machine& machine, BuildState state) {
  const auto prototype_pairs = machine.select(state.input.pair_count(), IsPrototype{state.input});
  FacetLists<Machine> facets(machine, {state.input, span_of(prototype_pairs)});
  const BuildState& prototypes = facets.list();
  SliceArrays<Machine::template Array> arrays;
  machine.allocate(arrays.planes, facets.block_count());
  machine.for_each(facets.block_count() * block_width,
                   FillSlicePlane{prototypes, arrays.planes.data()});

  const Index cell_count = size_of(state.pairs);
  typename Machine::template Array<Index> block_starts;
  machine.allocate(block_starts, cell_count + 1);
  machine.allocate(arrays.cells, cell_count);
  machine.for_each(
      cell_count, FillSliceCell{prototypes, state.pairs, arrays.cells.data(), block_starts.data()});
  const Index block_count = machine.scan(block_starts);
  state.block_starts = span_of(block_starts);

  auto& placed = arrays.placed;
  machine.allocate(placed.planes, block_count);
  machine.for_each(block_count,
                   PlaceBlock{state.input.slicing, state.block_starts, span_of(arrays.cells),
                              span_of(arrays.planes), placed.planes.data()});
  machine.allocate(placed.cells, cell_count);
  machine.for_each(cell_count, FillCell{state, span_of(placed.planes), placed.cells.data()});
  return arrays;
}

}  // namespace clearway::detail
