#pragma once

#include "cspace/build/build_input.hpp"
#include "cspace/query/slice_cells.hpp"

namespace clearway::detail {

/// Gives the cells of one of the input's slices all their short boxes.
void add_short_boxes(const BuildInput& input, const TurnedGripper& turned, const BoxSteps& steps,
                     SliceCells& slice);

}  // namespace clearway::detail
