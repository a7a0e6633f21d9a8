#include "tools/solids/complex.hpp"

#include <algorithm>
#include <map>

#include "math/box_tree.hpp"
#include "tools/solids/flat_faces.hpp"

namespace clearway::detail {
namespace {

enum class Crease { ridge, concave, flat };

/// The triangles at one edge.
struct Hinge {
  Vector<Index> tips;  ///< Their third corners.
  int flow = 0;        ///< So many more closed faces run from its lower vertex than to it.
  Index closed_count = 0;
  Index forward_tip = no_index;
  bool has_sliver = false;  ///< One of them has no area.
};

Aabb box_around(View<GridPoint> points) {
  Aabb box;
  for (const GridPoint& point : points) box.add(to_double(point));
  return box;
}

ConvexPart face_part(const ComplexFace& face) {
  const Vector<GridPoint>& corners = face.corners;
  ConvexPart part{2, corners, {}, {{face.normal, corners[0]}, {-face.normal, corners[0]}}};
  for (std::size_t i = 0; i < corners.size(); ++i)
    part.edges.push_back({corners[i],
                          corners[(i + 1) % corners.size()] - corners[i],
                          {corners[(i + 2) % corners.size()] - corners[i]}});
  return part;
}

/// Adds one connected piece of a mesh to a complex.
class PieceReader {
 public:
  PieceReader(const GridMesh& piece, Complex& complex)
      : piece_(piece), points_(piece.vertices), complex_(complex) {
    for (const Triangle& triangle : piece.closed) add_hinges(triangle, true);
    for (const Triangle& triangle : piece.open) add_hinges(triangle, false);
  }

  /// `may_be_whole` lets a convex shell be one part.
  void read(bool may_be_whole) {
    const Range faces = append(complex_.faces, flat_faces(points_, piece_.closed, true));
    const Range sheets = append(complex_.faces, flat_faces(points_, piece_.open, false));
    const Index first_edge = size_of(complex_.edges);
    const bool is_locally_convex = add_edges_and_vertices();
    complex_.anchors.push_back(
        points_[(piece_.closed.empty() ? piece_.open : piece_.closed)[0][0]]);

    const View<ComplexFace> shell = slice<ComplexFace>(complex_.faces, faces);
    if (may_be_whole && is_locally_convex && piece_.open.empty() && is_convex(shell)) {
      ConvexPart& part = complex_.parts.emplace_back(ConvexPart{3, points_});
      part.edges.assign(complex_.edges.begin() + first_edge, complex_.edges.end());
      for (const ComplexFace& face : shell) part.faces.emplace_back(face.normal, face.corners[0]);
      return;
    }
    complex_.has_loose_volume = complex_.has_loose_volume || faces.count > 0;
    for (Index i = faces.first; i < sheets.end(); ++i)
      complex_.parts.push_back(face_part(complex_.faces[i]));
    if (complex_.edges.size() == first_edge && faces.count + sheets.count == 0)
      complex_.parts.push_back({0, {points_[0]}});
  }

 private:
  void add_hinges(const Triangle& t, bool is_closed) {
    const bool is_sliver =
        is_zero(exact_cross(points_[t[1]] - points_[t[0]], points_[t[2]] - points_[t[0]]));
    for (int i = 0; i < 3; ++i) {
      const Index from = t[i];
      const Index to = t[(i + 1) % 3];
      if (from == to) continue;
      Hinge& hinge = hinges_[std::minmax(from, to)];
      hinge.has_sliver = hinge.has_sliver || is_sliver;
      if (is_sliver) continue;
      hinge.tips.push_back(t[(i + 2) % 3]);
      hinge.closed_count += is_closed ? 1 : 0;
      hinge.flow += !is_closed ? 0 : from < to ? 1 : -1;
      if (from < to) hinge.forward_tip = hinge.tips.back();
    }
  }

  Crease crease_of(const Hinge& hinge, const ComplexEdge& edge) const {
    if (hinge.tips.size() != 2 || hinge.has_sliver) return Crease::ridge;
    const int forward = hinge.tips[0] == hinge.forward_tip ? 0 : 1;
    const Normal normal = exact_cross(edge.step, edge.wings[forward]);
    const Int128 rise = exact_dot(normal, edge.wings[1 - forward]);
    if (rise == 0)
      return alignment(normal, exact_cross(edge.step, edge.wings[1 - forward])) < 0 &&
                     hinge.closed_count != 1
                 ? Crease::flat
                 : Crease::ridge;
    return rise > 0 && hinge.closed_count == 2 && hinge.flow == 0 && !complex_.kind.is_two_sided
               ? Crease::concave
               : Crease::ridge;
  }

  /// Returns whether each edge has two faces, and is not concave.
  bool add_edges_and_vertices() {
    Vector<Vector<GridPoint>> spokes(points_.size());
    Vector<bool> has_ridge(points_.size(), hinges_.empty());
    bool is_convex = true;
    for (const auto& [ends, hinge] : hinges_) {
      const auto [from, to] = ends;
      ComplexEdge edge{points_[from], points_[to] - points_[from], {}};
      for (const Index tip : hinge.tips) edge.wings.push_back(points_[tip] - edge.from);
      spokes[from].push_back(edge.step);
      spokes[to].push_back(-edge.step);
      const Crease crease = crease_of(hinge, edge);
      is_convex =
          is_convex && crease != Crease::concave && hinge.tips.size() == 2 && !hinge.has_sliver;
      if (crease != Crease::ridge) continue;
      has_ridge[from] = has_ridge[to] = true;
      if (edge.step == GridPoint{}) continue;
      for (std::size_t i = 0; i < 2 && edge.wings.size() == 2; ++i) {
        const Vec3 wing = to_double(edge.wings[i]);
        edge.turns[i] = cross(normalized(to_double(edge.step)), normalized(wing));
      }
      if (hinge.tips.empty()) complex_.parts.push_back({1, {points_[from], points_[to]}, {edge}});
      complex_.edges.push_back(std::move(edge));
    }
    for (Index i = 0; i < points_.size(); ++i) {
      if (has_ridge[i]) complex_.vertices.push_back({points_[i], std::move(spokes[i])});
    }
    complex_.all_edges += hinges_.size();
    complex_.all_vertices += points_.size();
    return is_convex;
  }

  bool is_convex(View<ComplexFace> shell) const {
    return sextuple_volume(points_, piece_.closed).sign() > 0 &&
           std::ranges::all_of(shell, [&](const ComplexFace& face) {
             const Int128 offset = exact_dot(face.normal, face.corners[0]);
             return std::ranges::all_of(
                 points_, [&](GridPoint point) { return exact_dot(face.normal, point) <= offset; });
           });
  }

  const GridMesh& piece_;
  const Vector<GridPoint>& points_;
  Complex& complex_;
  std::map<std::pair<Index, Index>, Hinge> hinges_;
};

}  // namespace

Complex::Complex(const GridMesh& mesh, ComplexKind given)
    : kind(given),
      all_faces(mesh.closed.size() + mesh.open.size()),
      has_loose_volume(given.is_complement) {
  const Vector<GridMesh> pieces = pieces_of(kind.is_complement ? inside_out(mesh) : mesh);
  const bool may_be_whole = !kind.is_complement && !kind.is_two_sided &&
                            std::ranges::none_of(pieces, [](const GridMesh& piece) {
                              return sextuple_volume(piece.vertices, piece.closed).sign() < 0;
                            });
  for (const GridMesh& piece : pieces) PieceReader(piece, *this).read(may_be_whole);

  is_convex_solids =
      std::ranges::all_of(parts, [](const ConvexPart& part) { return part.dimension == 3; });

  Vector<Aabb> boxes;
  for (const ConvexPart& part : parts) boxes.push_back(box_around(part.vertices));
  part_tree = build_box_tree(boxes);
  boxes.clear();
  for (const ComplexFace& face : faces) boxes.push_back(box_around(face.corners));
  face_tree = build_box_tree(boxes);
}

}  // namespace clearway::detail
