// An operand as its features: vertices, edges, faces and a volume.
#pragma once

#include "body/body.hpp"
#include "tools/exact/grid_mesh.hpp"

namespace clearway::detail {

/// Strictly convex.
struct ComplexFace {
  Vector<GridPoint> corners;
  Normal normal;
  bool is_closed;  ///< It bounds the volume, and its normal points out.
};

struct ComplexEdge {
  GridPoint from;
  GridPoint step;
  Vector<GridPoint> wings;  ///< One leads into each face that it borders.
  /// With two wings: the edge times each, over the product of their lengths.
  std::array<Vec3, 2> turns{};

  /// True only if, seen along `direction`, its wings lie to both sides of it. It then bounds no sum
  /// with an edge of that direction.
  bool is_hidden_along(Vec3 direction) const {
    const double first = dot(turns[0], direction);
    const double second = dot(turns[1], direction);
    // A direction is shorter than 2^41, so rounding moves each product by less than 2^-9.
    return first * second < 0 && lesser(std::fabs(first), std::fabs(second)) > 1;
  }
};

struct PartFace {
  PartFace(const Normal& outward, GridPoint corner)
      : normal(outward),
        height(exact_dot(outward, corner)),
        unit(normalized(to_double(outward))),
        reach(dot(unit, to_double(corner))) {}

  Normal normal;
  Int128 height;  ///< How far the part reaches along it.
  Vec3 unit;
  double reach;  ///< It is measured along `unit`.
};

struct ComplexVertex {
  GridPoint at;
  Vector<GridPoint> spokes;  ///< One leads along each of its edges.
};

/// A point, a wire, a face or a convex shell. The sum of two is convex.
struct ConvexPart {
  int dimension;
  Vector<GridPoint> vertices;
  Vector<ComplexEdge> edges{};
  Vector<PartFace> faces{};
};

struct ComplexKind {
  bool is_complement = false;  ///< It is all that the mesh's solid is not.
  /// Does not trust that the volume lies behind each face, as it may not in a mesh that overlaps
  /// itself.
  bool is_two_sided = false;
};

struct Complex {
  Complex(const GridMesh& mesh, ComplexKind given);

  ComplexKind kind;
  Vector<ComplexFace> faces;
  /// Without those that are concave or inside a flat region: they add nothing to a sum's boundary.
  Vector<ComplexEdge> edges;
  Vector<ComplexVertex> vertices;
  std::size_t all_edges = 0;
  std::size_t all_vertices = 0;
  std::size_t all_faces = 0;  ///< It counts before coplanar triangles are joined.

  /// They cover the surface, and with `has_loose_volume` unset, the volume too.
  Vector<ConvexPart> parts;
  Vector<BoxNode> part_tree;
  bool has_loose_volume = false;
  bool is_convex_solids = false;  ///< All of its parts are.
  Vector<BoxNode> face_tree;
  Vector<GridPoint> anchors;  ///< One vertex of each connected piece.
};

}  // namespace clearway::detail
