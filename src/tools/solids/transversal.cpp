#include "tools/solids/transversal.hpp"

#include <algorithm>

#include "util/parallel.hpp"

namespace clearway::detail {
namespace {

constexpr unsigned any_rises = 1;
constexpr unsigned any_falls = 2;
constexpr unsigned any_level = 4;
constexpr unsigned rises_and_falls = any_rises | any_falls;

/// What the steps do along `normal`, added to `slopes`. It stops once they go both ways.
unsigned slopes_of(const Normal& normal, const Vector<GridPoint>& steps, unsigned slopes = 0) {
  for (std::size_t i = 0; i < steps.size() && (slopes & rises_and_falls) != rises_and_falls; ++i) {
    const Int128 rise = exact_dot(normal, steps[i]);
    slopes |= rise > 0 ? any_rises : rise < 0 ? any_falls : any_level;
  }
  return slopes;
}

void add_face_facets(const ComplexFace& face, bool is_two_sided, const Complex& other,
                     Vector<Facet>& facets) {
  for (const ComplexVertex& vertex : other.vertices) {
    const unsigned slopes = slopes_of(face.normal, vertex.spokes);
    const auto add = [&](const Normal& normal) {
      Facet& facet = facets.emplace_back(Facet{normal, face.corners});
      for (GridPoint& corner : facet.corners) corner = corner + vertex.at;
    };
    if ((slopes & any_rises) == 0) add(face.normal);
    if ((slopes & any_falls) == 0 && (is_two_sided || !face.is_closed)) add(-face.normal);
  }
}

/// Returns how many of the other's edges are parallel to it.
std::size_t add_edge_facets(const ComplexEdge& a, const Complex& other, Vector<Facet>& facets) {
  std::size_t parallel = 0;
  const Vec3 step = to_double(a.step);
  for (const ComplexEdge& b : other.edges) {
    if (b.is_hidden_along(step)) continue;
    const Normal normal = exact_cross(a.step, b.step);
    if (is_zero(normal)) {
      ++parallel;
      continue;
    }
    const unsigned slopes = slopes_of(normal, b.wings, slopes_of(normal, a.wings));
    const GridPoint from = a.from + b.from;
    const auto add = [&](const Normal& outward) {
      facets.push_back({outward, {from, from + a.step, from + a.step + b.step, from + b.step}});
    };
    if ((slopes & any_rises) == 0) add(normal);
    if ((slopes & any_falls) == 0) add(-normal);
  }
  return parallel;
}

}  // namespace

Vector<Facet> candidate_facets(const Complex& a, const Complex& b, int threads,
                               PairCounts& counts) {
  const std::size_t face_count = a.faces.size() + b.faces.size();
  Vector<Vector<Facet>> found(face_count + a.edges.size());
  Vector<std::size_t> parallel(found.size());
  parallel_for(found.size(), 32, threads, [&](std::size_t i) {
    if (i < a.faces.size()) {
      add_face_facets(a.faces[i], a.kind.is_two_sided, b, found[i]);
    } else if (i < face_count) {
      add_face_facets(b.faces[i - a.faces.size()], b.kind.is_two_sided, a, found[i]);
    } else {
      parallel[i] = add_edge_facets(a.edges[i - face_count], b, found[i]);
    }
  });
  Vector<Facet> facets;
  for (Vector<Facet>& some : found) std::ranges::move(some, std::back_inserter(facets));

  const std::size_t all =
      (a.all_vertices + a.all_edges + a.all_faces) * (b.all_vertices + b.all_edges + b.all_faces);
  const std::size_t planar =
      a.all_faces * b.all_vertices + a.all_vertices * b.all_faces + a.all_edges * b.all_edges;
  const std::size_t strong = a.faces.size() * b.vertices.size() +
                             a.vertices.size() * b.faces.size() + a.edges.size() * b.edges.size();
  std::size_t parallel_count = 0;
  for (const std::size_t count : parallel) parallel_count += count;
  counts.all += all;
  counts.wrong_dimension += all - planar;
  counts.concave_or_flat += planar - strong;
  counts.parallel += parallel_count;
  counts.cones_apart += strong - parallel_count - lesser(facets.size(), strong - parallel_count);
  return facets;
}

Normal facet_normal(const ComplexEdge& a, const ComplexEdge& b) {
  const Normal normal = exact_cross(a.step, b.step);
  // A level wing means that the normal is zero, or a face's.
  const unsigned slopes = slopes_of(normal, b.wings, slopes_of(normal, a.wings));
  return slopes == any_falls ? normal : slopes == any_rises ? -normal : Normal{};
}

}  // namespace clearway::detail
