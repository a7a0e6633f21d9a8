// Plain vectors and boxes: Eigen draws warnings in device code and is slow to compile.
#pragma once

#include <array>
#include <cmath>
#include <concepts>

#include "util/portable.hpp"

namespace clearway::detail {

inline constexpr double full_turn = 6.283185307179586;

template <class T>
struct Vector3 {
  T x, y, z;

  CLEARWAY_HD T operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
  CLEARWAY_HD Vector3 operator-() const { return {-x, -y, -z}; }
  CLEARWAY_HD Vector3 operator+(Vector3 b) const { return {x + b.x, y + b.y, z + b.z}; }
  CLEARWAY_HD Vector3 operator-(Vector3 b) const { return {x - b.x, y - b.y, z - b.z}; }
  CLEARWAY_HD Vector3 operator*(T s) const { return {x * s, y * s, z * s}; }
  CLEARWAY_HD bool operator==(Vector3 b) const { return x == b.x && y == b.y && z == b.z; }
};

using Vec3 = Vector3<double>;
using Vec3f = Vector3<float>;

template <class T>
CLEARWAY_HD T dot(Vector3<T> a, Vector3<T> b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

CLEARWAY_HD inline Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

CLEARWAY_HD inline double squared_norm(Vec3 a) { return dot(a, a); }
CLEARWAY_HD inline double norm(Vec3 a) { return std::sqrt(dot(a, a)); }
CLEARWAY_HD inline Vec3 normalized(Vec3 a) {
#if defined(__CUDA_ARCH__)
  return a * rsqrt(dot(a, a));  // It rounds no more, and takes a third of the instructions.
#else
  return a * (1 / norm(a));
#endif
}
CLEARWAY_HD inline Vec3 splat(double s) { return {s, s, s}; }
CLEARWAY_HD inline Vec3 scaled(Vec3 a, Vec3 b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }
CLEARWAY_HD inline Vec3 absolute(Vec3 a) {
  return {std::fabs(a.x), std::fabs(a.y), std::fabs(a.z)};
}
CLEARWAY_HD inline double largest(Vec3 a) { return greater(a.x, greater(a.y, a.z)); }
CLEARWAY_HD inline int largest_axis(Vec3 a) {
  return a.x >= a.y && a.x >= a.z ? 0 : a.y >= a.z ? 1 : 2;
}

/// Leaves a coordinate that `a` and `b` share exactly as it is, which planar bounds rely on.
CLEARWAY_HD inline Vec3 lerp(Vec3 a, Vec3 b, double t) { return a + (b - a) * t; }

CLEARWAY_HD inline Vec3 lower(Vec3 a, Vec3 b) {
  return {lesser(a.x, b.x), lesser(a.y, b.y), lesser(a.z, b.z)};
}

CLEARWAY_HD inline Vec3 upper(Vec3 a, Vec3 b) {
  return {greater(a.x, b.x), greater(a.y, b.y), greater(a.z, b.z)};
}

CLEARWAY_HD inline Vec3f to_float(Vec3 a) {
  return {static_cast<float>(a.x), static_cast<float>(a.y), static_cast<float>(a.z)};
}

// Templates, so that a list in braces still means the functions for doubles.
template <std::same_as<float> T>
CLEARWAY_HD Vector3<T> absolute(Vector3<T> a) {
  return {std::fabs(a.x), std::fabs(a.y), std::fabs(a.z)};
}
template <std::same_as<float> T>
CLEARWAY_HD Vector3<T> cross(Vector3<T> a, Vector3<T> b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// The corners of a triangle.
using Corners = std::array<Vec3, 3>;

/// Three orthonormal axes.
using Frame = std::array<Vec3, 3>;

CLEARWAY_HD constexpr Frame world_frame() { return {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}; }

/// A right-handed frame whose third axis is the unit vector `axis`.
inline Frame frame_around(Vec3 axis) {
  const Vec3 u = normalized(cross(world_frame()[largest_axis(-absolute(axis))], axis));
  return {u, cross(axis, u), axis};
}

struct Interval {
  double begin;
  double end;

  CLEARWAY_HD bool empty() const { return begin > end; }
};

struct Aabb {
  Vec3 min{infinity, infinity, infinity};
  Vec3 max{-infinity, -infinity, -infinity};

  CLEARWAY_HD Vec3 size() const { return max - min; }
  CLEARWAY_HD Vec3 centre() const { return (min + max) * 0.5; }
  CLEARWAY_HD Aabb grown(double margin) const { return {min - splat(margin), max + splat(margin)}; }
  CLEARWAY_HD void add(Vec3 point) { add({point, point}); }
  CLEARWAY_HD void add(const Aabb& box) {
    min = lower(min, box.min);
    max = upper(max, box.max);
  }
  /// False for NaN.
  CLEARWAY_HD bool holds(Vec3 p) const { return overlaps({p, p}); }
  CLEARWAY_HD bool overlaps(const Aabb& b) const {
    return b.max.x >= min.x && b.min.x <= max.x && b.max.y >= min.y && b.min.y <= max.y &&
           b.max.z >= min.z && b.min.z <= max.z;
  }
};

CLEARWAY_HD inline Aabb minkowski_sum(const Aabb& a, const Aabb& b) {
  return {a.min + b.min, a.max + b.max};
}

CLEARWAY_HD inline Aabb reflected(const Aabb& box) { return {-box.max, -box.min}; }

CLEARWAY_HD inline Aabb bounding_box(View<Vec3> points) {
  Aabb box;
  for (const Vec3& point : points) box.add(point);
  return box;
}

/// The point of `points` farthest along `direction`.
CLEARWAY_HD inline Vec3 farthest(View<Vec3> points, Vec3 direction) {
  CLEARWAY_ASSERT(!points.empty());
  Index best = 0;
  double best_height = -infinity;
  for (Index i = 0; i < points.size(); ++i) {
    const double height = dot(points[i], direction);
    best = height > best_height ? i : best;
    best_height = greater(best_height, height);
  }
  return points[best];
}

}  // namespace clearway::detail
