#pragma once

#include "clearway/solids.hpp"
#include "scenes.hpp"

namespace clearway::testing {

/// Each side of a triangle is run back along by exactly one other.
void expect_closed(const Mesh& mesh);

double signed_volume(const Mesh& mesh);

/// By the solid angles of its triangles: 1 inside a closed mesh, and 0 outside.
int winding_number(const Mesh& mesh, const Eigen::Vector3d& point);

/// Closed, and of this volume within a share `error` of it, by its own word and by its mesh.
void expect_solid(const Polyhedron& solid, double volume, std::size_t shells, double error = 1e-9);

/// A closed mesh that is far from convex, but seen whole from its origin.
Mesh spiky_mesh(Random& random, int sides, double radius);

/// The outline, which its first point sees whole, from z = 0 to `height`.
Mesh prism_mesh(const std::vector<Eigen::Vector2d>& outline, double height);

}  // namespace clearway::testing
