#include "robot/model/link_shape.hpp"

#include <algorithm>

#include "body/piece_builder.hpp"
#include "body/radius.hpp"
#include "clearway/error.hpp"
#include "math/hull.hpp"

namespace clearway::detail {
namespace {

PieceDraft hull_draft(const BodyView& body, const Faces& faces) {
  if (body.nodes[0].is_leaf()) {
    const Piece& piece = body.pieces[body.nodes[0].piece];
    const View<Vec3> points = slice(body.vertices, piece.vertices);
    return {piece.kind, {points.begin(), points.end()}, piece.rounding, piece.disc_radius};
  }
  PieceDraft draft{.points = faces.corners,
                   .rounding = std::ranges::max(faces.faces, {}, &Faces::Face::rounding).rounding};
  std::ranges::sort(draft.points, {}, [](Vec3 p) { return std::tuple(p.x, p.y, p.z); });
  draft.points.erase(std::unique(draft.points.begin(), draft.points.end()), draft.points.end());
  if (std::optional<Hull> hull = convex_hull(draft.points)) {
    draft.points = std::move(hull->vertices);
    draft.rounding += hull->overhang;
  }
  return draft;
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

  Faces faces = faces_around(shape->body);
  add_piece(shape->hull_arrays, hull_draft(shape->body, faces), 0);
  shape->hull = view_of(shape->hull_arrays);
  shape->cover = cover_with_balls(std::move(faces));
  Vector<Vec3> centres;
  for (const Ball& ball : shape->cover.balls) centres.push_back(ball.centre);
  shape->inner_radii = depths_in(shape->body, centres);
  shape->radius = radius_of(shape->hull, shape->hull.pieces[0], {});
  shape->tolerance = tolerance;
  return shape;
}

}  // namespace clearway::detail
