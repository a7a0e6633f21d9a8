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

/// The cells of the state's pairs, which are all that the input's slices need. The CPU places
/// planes only while it fills a grid, and so does without this.
template <class Machine>
SliceArrays<Machine::template Array> build_slice_planes(Machine& machine, BuildState state) {
  const auto prototypes = machine.select(state.input.pair_count(), IsPrototype{state.input});
  typename Machine::template Array<Index> counts;
  auto arrays = build_shared_planes(machine, state, span_of(prototypes), counts);

  const Index block_count = machine.scan(counts);
  state.block_starts = span_of(counts);
  auto& placed = arrays.placed;
  machine.allocate(placed.planes, block_count);
  machine.for_each(block_count,
                   PlaceBlock{state.input.slicing, state.block_starts, span_of(arrays.cells),
                              span_of(arrays.planes), placed.planes.data()});
  machine.allocate(placed.cells, state.pairs.size());
  machine.for_each(size_of(state.pairs),
                   FillCell{state, span_of(placed.planes), placed.cells.data()});
  return arrays;
}

}  // namespace clearway::detail
