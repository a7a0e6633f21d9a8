#pragma once

#include "cspace/query/slice_grids.hpp"

namespace clearway::detail {

/// `occupancies` has one grid after another. Once the numbers run out, a new brick is all mixed.
SliceGrids<Vector> bricks_of(const SliceShape& shape, View<Index> occupancies);

}  // namespace clearway::detail
