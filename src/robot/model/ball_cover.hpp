// A few balls that hold a link, with all of its inside.
#pragma once

#include "math/ball.hpp"
#include "robot/model/link_surface.hpp"

namespace clearway::detail {

struct BallCover {
  OrientedBox box;  ///< It holds the link too, and so does the next.
  Ball bound;
  Vector<Ball> balls;  ///< There are up to `block_width`.
};

/// There is at least one face. `columns` gets the faces, or their parts, that each ball holds.
BallCover cover_with_balls(Faces faces, Vector<Faces>& columns);

/// The radius of a ball about this point that lies within the body. It is negative if the point may
/// lie outside. There is one for each point.
Vector<double> depths_in(const BodyView& body, View<Vec3> points);

}  // namespace clearway::detail
