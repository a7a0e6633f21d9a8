// All that is prepared of one link, in its own frame. It holds wherever the link is mounted.
#pragma once

#include "parts/body_builder.hpp"
#include "robot/model/ball_cover.hpp"

namespace clearway::detail {

inline constexpr Index whole_hull = 0;
inline Index hull_of_column(Index column) { return column + 1; }

struct LinkShape {
  Assembly assembly;
  BodyView body;
  /// The first piece holds the whole link. Unless the link is nearly convex, one follows for each
  /// column of the cover.
  Pieces hull_arrays;
  PiecesView hulls;
  BallCover cover;
  Vector<double> inner_radii;  ///< About each centre of the cover, this ball lies within the link.
  double radius = 0;           ///< No point is farther from the link's origin.
  double tolerance = 0;

  bool has_column_hulls() const { return hulls.pieces.size() > 1; }
};

/// The parts are valid. It is null if they hold nothing. Each warning of a mesh begins with
/// `title`.
std::shared_ptr<const LinkShape> prepare_link(View<SourcePart> parts, double tolerance,
                                              const std::string& title,
                                              Vector<std::string>& warnings);

}  // namespace clearway::detail
