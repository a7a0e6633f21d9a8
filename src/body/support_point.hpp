// Support functions: the point of a convex set that lies farthest along a direction.
#pragma once

#include "body/body.hpp"

namespace clearway::detail {

/// The bin of a cube map that `direction` points through.
CLEARWAY_HD inline Index direction_bin(Vec3 direction, Index bins_per_side) {
  const int axis = largest_axis(absolute(direction));
  const double half = 0.5 * bins_per_side;
  const double scale = half / std::fabs(direction[axis]);
  const auto bin_along = [&](int other) {
    const double place = greater(0.0, direction[other % 3] * scale + half);
    return lesser(static_cast<Index>(place), bins_per_side - 1);
  };
  const Index side = 2 * axis + (direction[axis] < 0 ? 1 : 0);
  return (side * bins_per_side + bin_along(axis + 1)) * bins_per_side + bin_along(axis + 2);
}

CLEARWAY_HD inline Vec3 round_support_point(PieceKind kind, double disc_radius, View<Vec3> points,
                                            Vec3 direction) {
  // Two cross products stay square to the axis even where `direction` nearly follows it. Where it
  // follows it to within rounding, fused arithmetic leaves noise that may point along the axis.
  // The disc's centre then stands for its rim, and is lower by at most 1e-14 of the radius.
  constexpr double squared_noise = 1e-28;
  const Vec3 outward = cross(points[2], cross(direction, points[2]));
  const double squared_length = squared_norm(outward);
  const Vec3 rim = squared_length > squared_noise * squared_norm(direction)
                       ? outward * (disc_radius / std::sqrt(squared_length))
                       : Vec3{};
  const Vec3 first = kind == PieceKind::cone ? points[0] : points[0] + rim;
  const Vec3 second = points[1] + rim;
  return dot(first - second, direction) > 0 ? first : second;
}

/// An ellipsoid is a unit ball under the matrix M of its semi-axes, so the point is M u, for the
/// unit vector u along the transpose of M times the direction.
CLEARWAY_HD inline Vec3 ellipsoid_support_point(View<Vec3> points, Vec3 direction) {
  Vec3 sum{};
  double squared_length = 0;
  for (int i = 1; i <= 3; ++i) {
    const Vec3 semi_axis = points[i] - points[0];
    const double weight = dot(semi_axis, direction);
    sum = sum + semi_axis * weight;
    squared_length += weight * weight;
  }
  return squared_length > 0 ? points[0] + sum * (1 / std::sqrt(squared_length)) : points[0];
}

/// Searches all vertices of a piece. On a GPU, each lane searches only its share of them.
struct AllVertices {
  CLEARWAY_HD static Vec3 farthest(View<Vec3> points, Vec3 direction) {
    return detail::farthest(points, direction);
  }

  CLEARWAY_HD static Vec3 farthest(View<Vec3> points, View<Index> candidates, Vec3 direction) {
    Index best = 0;
    double best_height = -infinity;
    for (const Index candidate : candidates) {
      const double height = dot(points[candidate], direction);
      best = height > best_height ? candidate : best;
      best_height = greater(best_height, height);
    }
    return points[best];
  }
};

/// Leaves out the piece's rounding. `direction` is not zero.
template <class Vertices = AllVertices>
CLEARWAY_HD Vec3 support_point(const PiecesView& body, const Piece& piece, Vec3 direction,
                               Vertices&& vertices = {}) {
  const View<Vec3> points = slice(body.vertices, piece.vertices);
  if (piece.disc_radius > 0) {
    return piece.kind == PieceKind::ellipsoid
               ? ellipsoid_support_point(points, direction)
               : round_support_point(piece.kind, piece.disc_radius, points, direction);
  }
  if (piece.bins_per_side == 0) return vertices.farthest(points, direction);

  const Index bin = piece.first_bin + direction_bin(direction, piece.bins_per_side);
  CLEARWAY_ASSERT(body.support_bins[bin].count > 0);
  return vertices.farthest(points, slice(body.support_lists, body.support_bins[bin]), direction);
}

/// How far the piece reaches along the unit vector `direction`, rounding included.
CLEARWAY_HD inline double height(const PiecesView& body, const Piece& piece, Vec3 direction) {
  return dot(support_point(body, piece, direction), direction) + piece.rounding;
}

/// The piece lies within its disc's radius and its rounding of the hull of these points.
inline View<Vec3> spine_of(const PiecesView& body, const Piece& piece) {
  const View<Vec3> points = slice(body.vertices, piece.vertices);
  return piece.disc_radius > 0 ? points.first(piece.kind == PieceKind::ellipsoid ? 1 : 2) : points;
}

CLEARWAY_HD inline Vec3 support_point(const OrientedBox& box, Vec3 direction) {
  Vec3 corner = box.centre;
  for (int i = 0; i < 3; ++i) {
    corner = corner + box.axes[i] * std::copysign(box.half[i], dot(box.axes[i], direction));
  }
  return corner;
}

inline double distance_to_box(const OrientedBox& box, Vec3 point) {
  const Vec3 arm = point - box.centre;
  const Vec3 own{dot(arm, box.axes[0]), dot(arm, box.axes[1]), dot(arm, box.axes[2])};
  return norm(upper(absolute(own) - box.half, Vec3{}));
}

// Extents are along each axis of `frame`.
inline Aabb extent(View<Vec3> points, const Frame& frame) {
  Aabb box;
  for (const Vec3& p : points) box.add(Vec3{dot(p, frame[0]), dot(p, frame[1]), dot(p, frame[2])});
  return box;
}

CLEARWAY_HD inline Aabb extent(const OrientedBox& box, const Frame& frame) {
  const auto reach = [&](Vec3 axis) { return dot(support_point(box, axis) - box.centre, axis); };
  const Vec3 centre{dot(box.centre, frame[0]), dot(box.centre, frame[1]),
                    dot(box.centre, frame[2])};
  const Vec3 half{reach(frame[0]), reach(frame[1]), reach(frame[2])};
  return {centre - half, centre + half};
}

inline Aabb extent(const PiecesView& body, const Piece& piece, const Frame& frame) {
  if (piece.disc_radius == 0 && piece.bins_per_side == 0)
    return extent(slice(body.vertices, piece.vertices), frame).grown(piece.rounding);
  const auto heights = [&](double sign) {
    return Vec3{height(body, piece, frame[0] * sign), height(body, piece, frame[1] * sign),
                height(body, piece, frame[2] * sign)};
  };
  return {-heights(-1), heights(1)};
}

inline Vector<Vec3> corners_of(const OrientedBox& box) {
  Vector<Vec3> corners;
  for (int i = 0; i < 8; ++i) {
    Vec3 corner = box.centre;
    for (int axis = 0; axis < 3; ++axis) {
      corner = corner + box.axes[axis] * ((i >> axis & 1) != 0 ? box.half[axis] : -box.half[axis]);
    }
    corners.push_back(corner);
  }
  return corners;
}

}  // namespace clearway::detail
