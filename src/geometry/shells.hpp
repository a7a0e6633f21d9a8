// Welds a triangle soup and splits it into closed and open shells.
#pragma once

#include "geometry/body.hpp"

namespace clearway::detail {

using Triangle = std::array<Index, 3>;

struct Shell {
  /// A triangle with a repeated corner is a wire or a point that no proper triangle covers.
  Vector<Triangle> triangles;
  bool closed = false;
  bool by_parity = false;  ///< Closed, but its triangles could not be wound alike.
  int winding = 0;         ///< As stored: +1 outward, -1 inward, 0 both ways or open.
};

struct ShellSet {
  Vector<Vec3> vertices;
  Vector<Shell> shells;
  double weld_error = 0;  ///< The farthest that a vertex moved.

  Corners corners(const Triangle& t) const {
    return {vertices[t[0]], vertices[t[1]], vertices[t[2]]};
  }
};

/// Joins equal vertices, and those on open edges that lie within `weld_distance` of each other.
ShellSet split_into_shells(View<Vec3> vertices, View<Triangle> triangles, double weld_distance);

}  // namespace clearway::detail
