// The geometry tools beside their peers. Each comparison prints Markdown tables.
#pragma once

#include <span>

#include "stopwatch.hpp"

namespace clearway::bench {

/// The arguments are pairs of mesh files, or sizes of cubes.
void compare_solids(std::span<char*> arguments);
void compare_curves();
void compare_seams();
void compare_offsets();

}  // namespace clearway::bench
