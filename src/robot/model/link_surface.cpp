#include "robot/model/link_surface.hpp"

#include "body/bvh_item.hpp"
#include "collision/containment.hpp"
#include "math/hull.hpp"

namespace clearway::detail {
namespace {

/// The corners of a polytope that holds a piece, without its rounding.
Vector<Vec3> corners_around(const PiecesView& body, const Piece& piece) {
  const View<Vec3> points = slice(body.vertices, piece.vertices);
  if (piece.disc_radius == 0) return {points.begin(), points.end()};
  if (piece.kind == PieceKind::ellipsoid) {
    const Frame semi_axes{points[1] - points[0], points[2] - points[0], points[3] - points[0]};
    return corners_of({points[0], semi_axes, splat(1)});
  }
  constexpr int sides = 24;
  const Frame frame = frame_around(normalized(points[2]));
  const double radius = piece.disc_radius / std::cos(full_turn / sides / 2);
  Vector<Vec3> corners{points[0]};
  for (int i = 0; i < sides; ++i) {
    const double angle = full_turn * i / sides;
    const Vec3 outward = (frame[0] * std::cos(angle) + frame[1] * std::sin(angle)) * radius;
    if (piece.kind == PieceKind::cylinder) corners.push_back(points[0] + outward);
    corners.push_back(points[1] + outward);
  }
  return corners;
}

void add_faces_of(const PiecesView& body, const Piece& piece, Faces& faces) {
  const View<Vec3> points = slice(body.vertices, piece.vertices);
  if (piece.kind == PieceKind::polygon || (piece.disc_radius == 0 && points.size() <= 3)) {
    faces.add(points, piece.rounding);
    return;
  }
  const Vector<Vec3> corners = corners_around(body, piece);
  if (const std::optional<Hull> hull = convex_hull(corners)) {
    for (const HullFace& face : hull->faces) {
      const auto [a, b, c] = face.corners;
      faces.add(Corners{corners[a], corners[b], corners[c]}, piece.rounding + hull->overhang);
    }
    return;
  }
  // It is too flat to have a hull, so one ball holds it.
  const Aabb box = bounding_box(corners);
  faces.add(std::array{box.centre()}, piece.rounding + norm(box.size()) / 2);
}

}  // namespace

Faces faces_around(const BodyView& body) {
  Faces faces;
  for_each_piece(body, 0,
                 [&](const BodyView& own, const Piece& piece) { add_faces_of(own, piece, faces); });
  // A solid that was mended is also bounded by caps, which need not be pieces.
  for (const Solid& solid : body.solids) {
    const Enclosure& outside = body.enclosures[solid.enclosures.first];
    const Aabb everywhere{splat(-infinity), splat(infinity)};
    any_triangle(body, outside, everywhere, [&](const Corners& triangle) {
      const auto& [a, b, c] = triangle;
      faces.add(Corners{a + outside.shift, b + outside.shift, c + outside.shift}, 0);
      return false;
    });
  }
  return faces;
}

std::array<Faces, 2> split_faces(const Faces& faces, int axis, double height) {
  std::array<Faces, 2> halves;
  std::array<Vector<Vec3>, 2> parts;
  for (const auto& [range, rounding] : faces.faces) {
    const View<Vec3> corners = slice<Vec3>(faces.corners, range);
    Vec3 previous = corners.back();
    for (const Vec3& corner : corners) {
      const double from = previous[axis] - height;
      const double to = corner[axis] - height;
      if (from * to < 0) {
        for (Vector<Vec3>& part : parts) part.push_back(lerp(previous, corner, from / (from - to)));
      }
      if (to <= 0) parts[0].push_back(corner);
      if (to >= 0) parts[1].push_back(corner);
      previous = corner;
    }
    for (int side = 0; side < 2; ++side) {
      halves[side].add(parts[side], rounding);
      parts[side].clear();
    }
  }
  return halves;
}

}  // namespace clearway::detail
