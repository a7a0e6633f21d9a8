// Primitives as triangle meshes, for FCL. The tests and the benchmarks share it.
#pragma once

#include "clearway/scene.hpp"

namespace clearway::testing {

/// Closed, wound outward, and inscribed in round shapes, whose circles get `sides` sides.
Mesh tessellate(const Shape& shape, int sides);

/// The outline, as (radius, z) from the bottom up, turned about z.
Mesh revolve(const std::vector<Eigen::Vector2d>& outline, int sides);

Mesh transformed(Mesh mesh, const Eigen::Affine3d& transform);
Mesh joined(Mesh a, const Mesh& b);

inline Eigen::Isometry3d pose_of(const Part& part) {
  return Eigen::Translation3d(part.position) * part.orientation.normalized();
}

}  // namespace clearway::testing
