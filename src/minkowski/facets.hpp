// The facets of the sum of two summands, from transversal pairs whose normal cones meet. Outer
// heights come from the true shapes' support functions, so they hold whatever the normals are.
//
// The Gauss map takes a polytope's faces to points on the unit sphere, and its edges to arcs. That
// of a sum is the overlay of the two maps, so its facets are the faces of either, and one for each
// two arcs that cross. See S. Hornus, "A review of polyhedral intersection detection and new
// techniques", Inria research report 8730, 2015.
#pragma once

#include "body/support_point.hpp"
#include "math/rotation.hpp"
#include "minkowski/summand.hpp"

namespace clearway::detail {

/// A crossing within this angle of an arc's end is left out, since it nearly repeats a face.
inline constexpr double arc_end_zone = 1e-9;
/// Each such facet would cut a sliver off the inner bound, about that angle times the cell's
/// diameter thick. So the inner bound is drawn in by this share of the longest side of its box,
/// which is over ten slivers.
inline constexpr double sliver_share = 2e-8;

/// A summand with the arrays that it points into.
struct Operand {
  const BodyView& body;
  const PiecesView& hulls;
  const FrontierView& frontier;
  const Summand& summand;
  const Rotation* turn = nullptr;  ///< From the body to the frontier, if that is turned.

  CLEARWAY_HD View<SummandFace> faces() const { return slice(frontier.faces, summand.faces); }
  CLEARWAY_HD View<SummandEdge> edges() const { return slice(frontier.edges, summand.edges); }
  /// A bound on how far the summand's hull strays from what is in it.
  CLEARWAY_HD double looseness() const {
    return summand.has_inner_bound ? 0 : norm(body.nodes[summand.node].box.half);
  }
  CLEARWAY_HD Index part() const { return hulls.pieces[summand.piece].part; }
  CLEARWAY_HD double inner_height(Vec3 normal) const {
    return dot(farthest(slice(frontier.vertices, summand.vertices), normal), normal);
  }
  CLEARWAY_HD double outer_height(Vec3 normal) const {
    return height(hulls, hulls.pieces[summand.piece],
                  turn != nullptr ? turn->undo(normal) : normal) +
           summand.growth;
  }
};

/// +1 or -1: which way the cross product of the edges' directions points to meet a's arc.
CLEARWAY_HD inline double crossing_sign(const SummandEdge& a, const SummandEdge& b) {
  return dot(a.left, b.direction) > 0 ? 1 : -1;
}

/// Whether the two edges' arcs cross on the Gauss map.
CLEARWAY_HD inline bool arcs_cross(const SummandEdge& a, const SummandEdge& b) {
  const double sign = std::copysign(1.0, dot(a.left, b.direction));
  return lesser(lesser(dot(a.left, b.direction) * sign, -dot(a.right, b.direction) * sign),
                lesser(-dot(b.left, a.direction) * sign, dot(b.right, a.direction) * sign)) >
         arc_end_zone;
}

CLEARWAY_HD inline bool sum_has_inner_bound(const Summand& a, const Summand& b) {
  return (a.has_inner_bound || b.has_inner_bound) && (a.has_inner_bound || a.is_connected) &&
         (b.has_inner_bound || b.is_connected);
}

/// A face of one summand with the other's farthest vertex.
///
/// A connected shell surely meets a convex piece where it reaches the slab between the piece's two
/// broad faces, and all of it is within the other faces. That is the inner bound of their sum.
CLEARWAY_HD inline SummandFace face_facet(const Operand& own, const SummandFace& face,
                                          const Operand& other) {
  const double outer = other.outer_height(face.normal);
  if (own.summand.is_connected)
    return {face.normal, face.outer_height + outer, face.outer_height + outer};
  if (!other.summand.is_connected)
    return {face.normal, face.inner_height + other.inner_height(face.normal),
            face.outer_height + outer};
  const bool is_broad = squared_norm(cross(face.normal, own.faces()[0].normal)) < 1e-18;
  return {face.normal, face.inner_height + (is_broad ? outer : -other.outer_height(-face.normal)),
          face.outer_height + outer};
}

/// The facet of two edges whose arcs cross.
CLEARWAY_HD inline SummandFace edge_facet(const Operand& a, const SummandEdge& edge_a,
                                          const Operand& b, const SummandEdge& edge_b) {
  const Vec3 normal =
      normalized(cross(edge_a.direction, edge_b.direction)) * crossing_sign(edge_a, edge_b);
  const double outer = a.outer_height(normal) + b.outer_height(normal);
  const bool bounds_inner = !a.summand.is_connected && !b.summand.is_connected;
  return {normal, bounds_inner ? dot(normal, edge_a.point + edge_b.point) : outer, outer};
}

}  // namespace clearway::detail
