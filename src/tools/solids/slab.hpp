#pragma once

#include "clearway/polygons.hpp"
#include "math/vec3.hpp"

namespace clearway::detail {

/// Checks each corner. With none, it is the origin.
Aabb box_of_polygons(const Polygons& polygons);

/// Positive for a ring that runs counterclockwise.
double signed_area(const std::vector<Eigen::Vector2d>& ring);

/// The solid reaches from z = 0 to `height`.
Polyhedron extruded(const Polygons& polygons, double height);

}  // namespace clearway::detail
