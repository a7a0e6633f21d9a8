#pragma once

#include "body/body.hpp"

namespace clearway::detail {

/// A piece before it has a place in a body's arrays.
struct PieceDraft {
  PieceKind kind = PieceKind::polytope;
  Vector<Vec3> points{};
  double rounding = 0;
  double disc_radius = 0;
  Frame frame = world_frame();  ///< Axes along which a box fits it well.
};

/// Appends the piece, with a support table if it has many vertices, and returns its index.
Index add_piece(Pieces& body, const PieceDraft& draft, Index part);

/// Drops the vertices of the last piece that its support table does not list. Its hull
/// stays.
void drop_inner_vertices(Pieces& body);

/// Reflects the last piece through the origin.
void reflect_last_piece(Pieces& body);

}  // namespace clearway::detail
