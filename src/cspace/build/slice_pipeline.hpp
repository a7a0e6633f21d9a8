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

/// The cells of the state's pairs, with the planes of these prototypes among them. `counts` gets
/// each cell's count of blocks, and room for their total.
template <class Machine>
SliceArrays<Machine::template Array> build_shared_planes(
    Machine& machine, const BuildState& state, View<Index> prototype_pairs,
    typename Machine::template Array<Index>& counts) {
  FacetLists<Machine> facets(machine, {state.input, prototype_pairs});
  const BuildState& prototypes = facets.list();
  SliceArrays<Machine::template Array> arrays;
  machine.allocate(arrays.planes, facets.block_count());
  machine.for_each(facets.block_count() * block_width,
                   FillSlicePlane{prototypes, arrays.planes.data()});

  const Index cell_count = size_of(state.pairs);
  machine.allocate(counts, cell_count + 1);
  machine.allocate(arrays.cells, cell_count);
  machine.for_each(cell_count,
                   FillSliceCell{prototypes, state.pairs, arrays.cells.data(), counts.data()});
  return arrays;
}

/// Gives the cells of the state's pairs planes of their own, and takes such counts.
template <class Machine>
CellArrays<Machine::template Array> place_planes(Machine& machine, BuildState state,
                                                 View<SliceCell> cells,
                                                 View<SlicePlaneBlock> planes,
                                                 typename Machine::template Array<Index>& counts) {
  const Index block_count = machine.scan(counts);
  state.block_starts = span_of(counts);
  CellArrays<Machine::template Array> placed;
  machine.allocate(placed.planes, block_count);
  machine.for_each(block_count, PlaceBlock{state.input.slicing, state.block_starts, cells, planes,
                                           placed.planes.data()});
  machine.allocate(placed.cells, cells.size());
  machine.for_each(size_of(cells), FillCell{state, span_of(placed.planes), placed.cells.data()});
  return placed;
}

/// The cells of the state's pairs, which are all that the input's slices need.
template <class Machine>
SliceArrays<Machine::template Array> build_slice_planes(Machine& machine, const BuildState& state) {
  const auto prototypes = machine.select(state.input.pair_count(), IsPrototype{state.input});
  typename Machine::template Array<Index> counts;
  auto arrays = build_shared_planes(machine, state, span_of(prototypes), counts);
  arrays.placed =
      place_planes(machine, state, span_of(arrays.cells), span_of(arrays.planes), counts);
  return arrays;
}

}  // namespace clearway::detail
