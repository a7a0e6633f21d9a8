// Balls inside solids. Where a surface of thin polygons proves little blocked, they prove much.
#pragma once

#include "body/body.hpp"
#include "math/ball.hpp"

namespace clearway::detail {

/// From a point to the solid's surface, or `limit` if that is less.
double distance_to_surface(const BodyView& body, const Solid& solid, Vec3 point,
                           double limit = infinity);

/// A large ball inside a solid of the leaf's part, right behind the leaf's polygon. Its radius is 0
/// if none of about `least_radius` fits.
Ball ball_behind(const BodyView& body, Index leaf, double least_radius);

/// A large ball inside a convex piece. Of a flat one, it is only the rounding.
Ball ball_in(const BodyView& body, const Piece& piece);

}  // namespace clearway::detail
