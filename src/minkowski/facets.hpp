// The facets of the sum of two summands, from transversal pairs whose normal cones meet.
#pragma once

#include "geometry/support.hpp"
#include "minkowski/summand.hpp"

namespace clearway::detail {

/// A summand with the arrays that it points into.
struct Operand {
  const BodyView& body;
  const CutView& cut;
  const Summand& summand;

  CLEARWAY_HD View<CoreFace> faces() const { return slice(cut.faces, summand.faces); }
  CLEARWAY_HD View<CoreEdge> edges() const { return slice(cut.edges, summand.edges); }
  CLEARWAY_HD double core_height(Vec3 normal) const {
    return dot(farthest(slice(cut.vertices, summand.vertices), normal), normal);
  }
  CLEARWAY_HD double outer_height(Vec3 normal) const {
    return height(body, body.pieces[summand.piece], normal) + summand.growth;
  }
};

/// Calls `visit(normal, edge of a, edge of b)` for each two edges whose arcs cross.
template <class Visit>
CLEARWAY_HD void for_each_edge_crossing(const Operand& a, const Operand& b, const Visit& visit) {
  // A crossing nearer than this to an arc's end repeats a face, to 1e-9 of the cell's size.
  constexpr double end_zone = 1e-9;
  for (const CoreEdge& ea : a.edges()) {
    for (const CoreEdge& eb : b.edges()) {
      const Vec3 along = eb.direction;
      const double left = dot(ea.left, along);
      const double sign = left > 0 ? 1 : -1;
      const double depth =
          lesser(lesser(left * sign, -dot(ea.right, along) * sign),
                 lesser(-dot(eb.left, ea.direction) * sign, dot(eb.right, ea.direction) * sign));
      if (depth > end_zone) visit(normalized(cross(ea.direction, along)) * sign, ea, eb);
    }
  }
}

CLEARWAY_HD inline Index count_facets(const Operand& a, const Operand& b) {
  Index count = a.summand.faces.count + b.summand.faces.count;
  for_each_edge_crossing(a, b, [&](Vec3, const CoreEdge&, const CoreEdge&) { ++count; });
  return count;
}

/// Calls `visit(facet)` for face with vertex, vertex with face, then edge with edge. Outer heights
/// come from the true shapes' support functions, so they hold whatever the normals are.
template <class Visit>
CLEARWAY_HD void for_each_facet(const Operand& a, const Operand& b, const Visit& visit) {
  const auto faces_with_vertices = [&](const Operand& faces, const Operand& vertices) {
    for (const CoreFace& face : faces.faces()) {
      visit(CoreFace{face.normal, face.core_height + vertices.core_height(face.normal),
                     face.outer_height + vertices.outer_height(face.normal)});
    }
  };
  // The side with fewer faces has the larger ones, which most often prove a query free.
  const bool a_first = a.summand.faces.count <= b.summand.faces.count;
  faces_with_vertices(a_first ? a : b, a_first ? b : a);
  faces_with_vertices(a_first ? b : a, a_first ? a : b);
  for_each_edge_crossing(a, b, [&](Vec3 normal, const CoreEdge& ea, const CoreEdge& eb) {
    visit(CoreFace{normal, dot(normal, ea.point + eb.point),
                   a.outer_height(normal) + b.outer_height(normal)});
  });
}

}  // namespace clearway::detail
