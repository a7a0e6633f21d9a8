// The cells and the grid of one slice, on one thread of the CPU. The input has only that slice.
#pragma once

#include "cspace/build/build_input.hpp"
#include "cspace/query/slice_cells.hpp"

namespace clearway::detail {

/// They have no boxes yet. The pairs are sorted, and hold the prototype of each.
SliceCells cells_of(const BuildInput& input, View<Index> pairs);
void add_boxes(BuildInput input, View<Index> pairs, SliceCells& own);
/// All that the input's bounds need, with their boxes.
SliceCells needed_cells(const BuildInput& input);

/// The grid is that of the input's layout. No voxel is marked interior.
void fill_slice_grid(const BuildInput& input, const SliceCells& own, Index* occupancies);

}  // namespace clearway::detail
