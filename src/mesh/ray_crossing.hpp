// Counts the triangles that a ray crosses, which tells whether a closed mesh holds a point.
#pragma once

#include "math/vec3.hpp"

namespace clearway::detail {

/// a.y * b.z - a.z * b.y, within 64 ulp and so with the exact sign. Where the two nearly cancel, it
/// is Kahan's difference of products, whose `fma` may be a call into the C library.
CLEARWAY_HD inline double edge_function(Vec3 a, Vec3 b) {
  const double product = a.z * b.y;
  const double plain = a.y * b.z - product;
  if (16 * std::fabs(plain) > std::fabs(product)) return plain;
  return std::fma(a.y, b.z, -product) + std::fma(-a.z, b.y, product);
}

/// Breaks a tie as if the ray were moved by (0, e, e * e), so that a ray through an edge or a
/// vertex crosses exactly one of the triangles that share it.
CLEARWAY_HD inline int edge_side(double value, Vec3 a, Vec3 b) {
  const double side = value != 0 ? value : a.z != b.z ? a.z - b.z : b.y - a.y;
  return side > 0 ? 1 : side < 0 ? -1 : 0;
}

/// +1 or -1, by its winding, if the ray from `point` along +x crosses the triangle, and else 0.
CLEARWAY_HD inline int ray_crossing(const Corners& triangle, Vec3 point) {
  const Vec3 a = triangle[0] - point;
  const Vec3 b = triangle[1] - point;
  const Vec3 c = triangle[2] - point;
  const Vec3 weights{edge_function(b, c), edge_function(c, a), edge_function(a, b)};
  const int side = edge_side(weights.x, b, c);
  if (side != edge_side(weights.y, c, a) || side != edge_side(weights.z, a, b)) return 0;
  return dot(weights, Vec3{a.x, b.x, c.x}) * side > 0 ? side : 0;
}

CLEARWAY_HD inline bool winding_is_inside(int winding, bool by_parity) {
  return by_parity ? winding % 2 != 0 : winding != 0;
}

}  // namespace clearway::detail
