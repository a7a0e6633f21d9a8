// All that is prepared of one link, in its own frame. It holds wherever the link is mounted.
#pragma once

#include "body/support_point.hpp"
#include "parts/body_builder.hpp"
#include "robot/model/ball_cover.hpp"

namespace clearway::detail {

struct LinkShape {
  Assembly assembly;
  BodyView body;
  Pieces hull_arrays;  ///< They have one convex piece, which holds the link.
  PiecesView hull;
  BallCover cover;
  Vector<double> inner_radii;  ///< About each centre of the cover, this ball lies within the link.
  double radius = 0;           ///< No point is farther from the link's origin.
  double tolerance = 0;

  Vec3 hull_support_point(Vec3 direction) const {
    return support_point(hull, hull.pieces[0], direction);
  }
  double hull_rounding() const { return hull.pieces[0].rounding; }
};

/// The parts are valid. It is null if they hold nothing. Each warning of a mesh begins with
/// `title`.
std::shared_ptr<const LinkShape> prepare_link(View<SourcePart> parts, double tolerance,
                                              const std::string& title,
                                              Vector<std::string>& warnings);

}  // namespace clearway::detail
