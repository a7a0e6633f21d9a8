// Convex hulls, through Qhull.
#pragma once

#include <optional>

#include "math/vec3.hpp"

namespace clearway::detail {

struct HullFace {
  Vec3 normal;  ///< Unit and outward. The triangles of one flat facet share it exactly.
  double offset;
  std::array<Index, 3> corners;     ///< They index the input points.
  std::array<Index, 3> neighbours;  ///< The faces opposite those corners.
};

struct Hull {
  Vector<Vec3> vertices;
  Vector<HullFace> faces;
  double overhang = 0;  ///< How far an input point may lie outside, for an exact hull.
};

/// Empty if the points span no volume.
std::optional<Hull> convex_hull(View<Vec3> points);

/// The points span 2 or more dimensions, and lie one after another. Returns the unit normals of
/// the facets, likewise. Throws if Qhull fails.
Vector<double> facet_normals(View<double> coordinates, int dimension);

/// Unit vectors that are spread evenly, on a Fibonacci spiral.
Vector<Vec3> spiral_directions(int count);

/// The hull of a subset: the farthest point is added until none is more than `error` above a face,
/// or until there are `vertex_limit`.
std::optional<Hull> coarse_hull(View<Vec3> points, double error, int vertex_limit);

}  // namespace clearway::detail
