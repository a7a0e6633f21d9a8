// The surface of a link as flat convex polygons, from which its hull and its balls are made.
#pragma once

#include "body/body.hpp"

namespace clearway::detail {

/// Each face is a polygon, a segment or a point, to which a ball is added. Any line through a point
/// of the body meets a face on either side of that point, or the point lies in such a ball.
struct Faces {
  struct Face {
    Range corners;
    double rounding;
  };

  Vector<Vec3> corners;
  Vector<Face> faces;

  void add(View<Vec3> polygon, double rounding) {
    if (!polygon.empty()) faces.push_back({append(corners, polygon), rounding});
  }

  double largest_rounding() const {
    double most = 0;
    for (const Face& face : faces) most = greater(most, face.rounding);
    return most;
  }
};

/// Round pieces get the faces of a polytope around them.
Faces faces_around(const BodyView& body);

/// The parts of the faces below and above a plane that is square to an axis.
std::array<Faces, 2> split_faces(const Faces& faces, int axis, double height);

}  // namespace clearway::detail
