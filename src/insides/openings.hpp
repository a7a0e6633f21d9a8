// The holes that are left between patches.
#pragma once

#include "insides/patches.hpp"

namespace clearway::detail {

/// Adds a patch that is one cap for each loop of edges that only one rim runs along. A cap whose
/// area is over `largest_share` of that of the patches around it is not added.
void add_hole_caps(View<Vec3> vertices, Vector<MeshPatch>& patches, double largest_share);

/// Sets the count and the largest opening, of the patches that still belong to an open shell.
void find_leaks(View<Vec3> vertices, View<MeshPatch> patches, Leaks& leaks);

}  // namespace clearway::detail
