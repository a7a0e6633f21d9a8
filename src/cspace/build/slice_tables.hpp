#pragma once

#include "cspace/build/build_input.hpp"
#include "cspace/query/turn_view.hpp"

namespace clearway::detail {

/// Adds what the CPU's queries need beside the cells that were built from `input`.
void add_slice_tables(const BuildInput& input, Slices& slices);

}  // namespace clearway::detail
