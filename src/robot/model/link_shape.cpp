#include "robot/model/link_shape.hpp"

#include <algorithm>

#include "body/piece_builder.hpp"
#include "body/radius.hpp"
#include "clearway/error.hpp"
#include "math/hull.hpp"

namespace clearway::detail {
namespace {

PieceDraft hull_around(Vector<Vec3> points, double rounding) {
  std::ranges::sort(points, {}, [](Vec3 p) { return std::tuple(p.x, p.y, p.z); });
  points.erase(std::unique(points.begin(), points.end()), points.end());
  std::optional<Hull> hull = convex_hull(points);
  return {.points = std::move(hull ? hull->vertices : points),
          .rounding = rounding + (hull ? hull->overhang : 0)};
}

/// `columns` are the faces that each ball of the cover holds.
Pieces hulls_of(const BodyView& body, const Faces& faces, const Vector<Faces>& columns) {
  Pieces hulls;
  const BvhNode& root = body.nodes[0];
  if (root.is_leaf()) {
    const Piece& piece = body.pieces[root.piece];
    const View<Vec3> points = slice(body.vertices, piece.vertices);
    add_piece(hulls,
              {piece.kind, {points.begin(), points.end()}, piece.rounding, piece.disc_radius}, 0);
    return hulls;
  }
  if (root.has_inner_bound() && root.shell_count == 1 && !root.in_cloud) {
    add_piece(hulls, hull_around(faces.corners, faces.largest_rounding()), 0);
    return hulls;
  }
  Vector<PieceDraft> drafts(1);
  for (const Faces& column : columns) {
    drafts.push_back(hull_around(column.corners, column.largest_rounding()));
    append(drafts[0].points, drafts.back().points);
    drafts[0].rounding = greater(drafts[0].rounding, drafts.back().rounding);
  }
  drafts[0] = hull_around(drafts[0].points, drafts[0].rounding);
  for (const PieceDraft& draft : drafts) add_piece(hulls, draft, 0);
  return hulls;
}

}  // namespace

std::shared_ptr<const LinkShape> prepare_link(View<SourcePart> parts, double tolerance,
                                              const std::string& title,
                                              Vector<std::string>& warnings) {
  const auto shape = std::make_shared<LinkShape>();
  try {
    shape->assembly = build_body(parts, {tolerance});
  } catch (const Error& error) {
    throw Error(title + ": " + error.what());
  }
  for (const auto& [part, text] : shape->assembly.warnings_by_part)
    warnings.push_back(title + ": " += text);
  shape->body = shape->assembly.view();
  if (shape->body.nodes.empty()) return nullptr;

  const Faces faces = faces_around(shape->body);
  Vector<Faces> columns;
  shape->cover = cover_with_balls(faces, columns);
  shape->hull_arrays = hulls_of(shape->body, faces, columns);
  shape->hulls = view_of(shape->hull_arrays);
  Vector<Vec3> centres;
  for (const Ball& ball : shape->cover.balls) centres.push_back(ball.centre);
  shape->inner_radii = depths_in(shape->body, centres);
  shape->radius = radius_of(shape->hulls, shape->hulls.pieces[whole_hull], {});
  shape->tolerance = tolerance;
  return shape;
}

}  // namespace clearway::detail
