#include "collision/inner_balls.hpp"

#include <optional>

#include "collision/containment.hpp"
#include "math/hull.hpp"
#include "math/simplex.hpp"

namespace clearway::detail {

double distance_to_surface(const BodyView& body, const Solid& solid, Vec3 position, double limit) {
  double least = limit * limit;
  for (const Enclosure& enclosure : slice(body.enclosures, solid.enclosures)) {
    const Vec3 point = position - enclosure.shift;
    const auto measure = [&](const Corners& triangle) {
      const Corners arms{triangle[0] - point, triangle[1] - point, triangle[2] - point};
      least = lesser(least, squared_norm(nearest_on_triangle(arms.data(), 0, 1, 2).point));
      return false;
    };
    const View<BoxNode> tree = slice(body.triangle_trees, enclosure.tree);
    for (Index i = 0; i < tree.size();) {
      const BoxNode& node = tree[i];
      const bool is_near =
          squared_norm(lower(upper(point, node.box.min), node.box.max) - point) < least;
      i += is_near ? 1 : node.subtree_size;
      if (is_near && node.item != no_index) any_triangle(body, enclosure, node, measure);
    }
  }
  return std::sqrt(least);
}

Ball ball_behind(const BodyView& body, Index leaf, double least_radius) {
  // The centre moves inward for as long as the ball stays about tangent to the polygon.
  constexpr double growth = 1.6;
  constexpr double least_share_of_depth = 0.75;
  // Each ball then holds the next centre, which is so inside the solid too.
  static_assert(least_share_of_depth > growth - 1);
  const BvhItem item(body, leaf);
  std::optional<Vec3> middle;
  for_each_piece(body, leaf, [&](const BodyView& own, const Piece& piece) {
    if (piece.kind != PieceKind::polygon) return;
    middle.emplace();
    for (const Vec3& corner : slice(own.vertices, piece.vertices))
      *middle = *middle + corner * (1.0 / piece.vertices.count);
  });
  Ball best;
  if (!middle) return best;
  for (const double side : {-1, 1}) {
    const Vec3 inward = normalized(item.box().axes[2]) * side;
    const Vec3 first = *middle + inward * least_radius;
    any_leaf(body.solid_tree, {first, first}, [&](const BoxNode& place) {
      const Solid& solid = body.solids[place.item];
      if (solid.part != item.part() || !holds(body, solid, first)) return false;
      for (double depth = least_radius;; depth *= growth) {
        const Vec3 centre = *middle + inward * depth;
        const double radius = distance_to_surface(body, solid, centre, depth);
        if (radius > best.radius) best = {centre, radius};
        if (radius < least_share_of_depth * depth || radius > largest(place.box.size()))
          return true;
      }
    });
  }
  return best;
}

Ball ball_in(const BodyView& body, const Piece& piece) {
  const View<Vec3> points = slice(body.vertices, piece.vertices);
  if (piece.kind == PieceKind::ellipsoid) {
    const auto radius = [&](int axis) { return norm(points[axis] - points[0]); };
    return {points[0], std::min({radius(1), radius(2), radius(3)}) + piece.rounding};
  }
  if (piece.kind == PieceKind::cylinder || piece.kind == PieceKind::cone) {
    const double length = norm(points[1] - points[0]);
    const double disc = piece.disc_radius;
    if (piece.kind == PieceKind::cylinder)
      return {lerp(points[0], points[1], 0.5), lesser(disc, length / 2) + piece.rounding};
    const double share = disc / (disc + std::hypot(disc, length));
    return {lerp(points[1], points[0], share), share * length + piece.rounding};
  }
  Ball ball;
  for (const Vec3& point : points) ball.centre = ball.centre + point * (1.0 / size_of(points));
  if (const auto hull = piece.kind == PieceKind::polytope ? convex_hull(points) : std::nullopt) {
    ball.radius = infinity;
    for (const HullFace& face : hull->faces)
      ball.radius = lesser(ball.radius, face.offset - dot(face.normal, ball.centre));
  }
  return {ball.centre, greater(ball.radius, 0.0) + piece.rounding};
}

}  // namespace clearway::detail
