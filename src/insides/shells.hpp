// Welds a triangle soup and splits it into closed and open shells.
#pragma once

#include "mesh/shell_set.hpp"

namespace clearway::detail {

/// What is closed with caps: nothing, cracks of up to 1 mm, or also holes of any size.
enum class Mending { none, cracks, holes };

/// Joins equal vertices, and those on open edges that lie within `weld_distance` of each other.
ShellSet split_into_shells(View<Vec3> vertices, View<Triangle> triangles, double weld_distance,
                           Mending mending = Mending::none);

}  // namespace clearway::detail
