// Points on an integer grid and planes through them. A vertex of a result is never computed while
// anything is still to be decided: it is three planes, so every predicate is one exact determinant.
#pragma once

#include "math/vec3.hpp"
#include "tools/exact/wide.hpp"

namespace clearway::detail {

/// No coordinate of an operand is larger. Then a normal has 82 bits and an offset 124.
inline constexpr double grid_limit = 0x1p39;
/// Bounds the rounding of a plane's height in double, for each unit of the normal's 1-norm.
inline constexpr double grid_noise = 0x1p-9;

using GridPoint = Vector3<std::int64_t>;
using Normal = Vector3<Int128>;

template <class T>
Vec3 to_double(Vector3<T> v) {
  return {static_cast<double>(v.x), static_cast<double>(v.y), static_cast<double>(v.z)};
}

inline GridPoint nearest_grid_point(Vec3 v) {
  return {std::llround(v.x), std::llround(v.y), std::llround(v.z)};
}

inline GridPoint unit_step(int axis) {
  return {axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0};
}

inline Normal exact_cross(GridPoint a, GridPoint b) {
  return {Int128{a.y} * b.z - Int128{a.z} * b.y, Int128{a.z} * b.x - Int128{a.x} * b.z,
          Int128{a.x} * b.y - Int128{a.y} * b.x};
}

inline Int128 exact_dot(const Normal& n, GridPoint p) { return n.x * p.x + n.y * p.y + n.z * p.z; }

inline bool is_zero(const Normal& n) { return (n.x | n.y | n.z) == 0; }

/// Returns +1 if two parallel normals point the same way, -1 if not, and 0 if one is zero.
inline int alignment(const Normal& a, const Normal& b) {
  const int axis = a.x != 0 ? 0 : a.y != 0 ? 1 : 2;
  return sign_of(a[axis]) * sign_of(b[axis]);
}

/// Outside is where `normal . p > offset`.
struct ExactPlane {
  ExactPlane() = default;
  ExactPlane(const Normal& exact_normal, Int128 exact_offset)
      : normal(exact_normal),
        offset(exact_offset),
        rough_normal(to_double(normal)),
        rough_offset(static_cast<double>(offset)),
        size(dot(absolute(rough_normal), splat(1))) {}

  ExactPlane flipped() const {
    ExactPlane plane = *this;
    plane.normal = -normal;
    plane.offset = -offset;
    plane.rough_normal = -rough_normal;
    plane.rough_offset = -rough_offset;
    return plane;
  }

  int side(GridPoint point) const { return sign_of(exact_dot(normal, point) - offset); }

  /// 0 if doubles cannot tell, for a point whose coordinates are within `error` of `point`.
  int rough_side(Vec3 point, double error) const {
    const double height = dot(rough_normal, point) - rough_offset;
    const double doubt = size * (error + grid_noise);
    return height > doubt ? 1 : height < -doubt ? -1 : 0;
  }

  Normal normal{};
  Int128 offset = 0;
  Vec3 rough_normal{};
  double rough_offset = 0;
  double size = 0;
};

inline ExactPlane plane_through(const Normal& normal, GridPoint point) {
  return {normal, exact_dot(normal, point)};
}

/// Where three planes meet. Their normals, in this order, have a positive determinant.
struct Meeting {
  const ExactPlane& a;
  const ExactPlane& b;
  const ExactPlane& c;

  int side_of(const ExactPlane& plane) const;
  /// Each coordinate is within `grid_noise`.
  Vec3 position() const;
  /// Quicker. Sets `error`, which bounds that of each coordinate.
  Vec3 rough_position(double& error) const;
  /// The sign of its coordinate less that of `other`.
  int compare(const Meeting& other, int axis) const;
};

}  // namespace clearway::detail
