// How far a body reaches from its origin, which bounds how far a turn moves its points.
#pragma once

#include "body/bvh_item.hpp"

namespace clearway::detail {

/// An upper bound on the distance of a piece's points from a line through the origin. `axis` is a
/// unit vector, or zero for their distance from the origin. A disc is taken as a ball.
inline double radius_of(const PiecesView& body, const Piece& piece, Vec3 axis) {
  double radius = 0;
  for (const Vec3& point : spine_of(body, piece))
    radius = greater(radius, norm(point - axis * dot(point, axis)));
  return radius + piece.disc_radius + piece.rounding;
}

/// The same for all pieces of a body.
inline double radius_of(const BodyView& body, Vec3 axis) {
  double radius = 0;
  for_each_piece(body, 0, [&](const BodyView& own, const Piece& piece) {
    radius = greater(radius, radius_of(own, piece, axis));
  });
  return radius;
}

}  // namespace clearway::detail
