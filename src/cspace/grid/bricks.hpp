#pragma once

#include "cspace/grid/grid_window.hpp"
#include "cspace/query/slice_grids.hpp"

namespace clearway::detail {

/// `occupancies` has one grid after another. Once the numbers run out, a new brick is all mixed.
SliceGrids<Vector> bricks_of(const SliceShape& shape, View<Index> occupancies);

/// The words of a window of whole bricks, one slice after another.
Vector<Index> words_in(const SliceShape& shape, const SliceGrids<View>& grids,
                       const GridWindow& window);

/// The same grids with other words in such a window. Bricks that no longer occur are dropped.
SliceGrids<Vector> with_words(const SliceShape& shape, const SliceGrids<View>& grids,
                              const GridWindow& window, View<Index> words);

}  // namespace clearway::detail
