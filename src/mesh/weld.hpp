#pragma once

#include "mesh/edges.hpp"

namespace clearway::detail {

struct WeldedMesh {
  Vector<Vec3> vertices;
  Vector<Triangle> triangles;  ///< Each face once, with three distinct corners.
  Vector<bool> two_sided;      ///< Says which triangles were stored with both windings.
  Vector<Triangle> wires;      ///< Collapsed triangles that no proper one covers.
  EdgeTable edges{{}};         ///< It lists the edges of `triangles`.
  double error = 0;
};

/// Each point once, in the order of first appearance.
Vector<Vec3> distinct_points(View<Vec3> points);

WeldedMesh weld(View<Vec3> vertices, View<Triangle> triangles, double distance);

}  // namespace clearway::detail
