#include "minkowski/summand_builder.hpp"

#include <algorithm>
#include <numbers>

#include "body/body_copy.hpp"
#include "body/bvh_item.hpp"
#include "body/piece_builder.hpp"
#include "math/hull.hpp"
#include "mesh/weld.hpp"
#include "parts/polygons.hpp"
#include "util/parallel.hpp"

namespace clearway::detail {
namespace {

struct Polytope {
  Vector<Vec3> vertices;
  Vector<Vec3> normals;
  Vector<SummandEdge> edges;
  bool inside_piece = false;
};

Polytope box_polytope(const OrientedBox& box) {
  Polytope polytope{corners_of(box), {}, {}};
  for (int i = 0; i < 3; ++i) {
    polytope.normals.insert(polytope.normals.end(), {box.axes[i], -box.axes[i]});
    for (int k = 0; k < 4; ++k) {
      const Vec3 left = box.axes[(i + 1) % 3] * (k % 2 == 0 ? 1 : -1);
      const Vec3 right = box.axes[(i + 2) % 3] * (k < 2 ? 1 : -1);
      polytope.edges.push_back({support_point(box, left + right), cross(left, right), left, right});
    }
  }
  return polytope;
}

/// The box lends its normals to one point of the cloud, or to the axis of that point's shadow,
/// along which the box lies.
Polytope cloud_polytope(const OrientedBox& box, View<Vec3> inner) {
  const Vec3 far_end = inner[inner.size() > 1 ? 1 : 0];
  const double half_length = norm(far_end - inner[0]) / 2;
  Polytope polytope = box_polytope({lerp(inner[0], far_end, 0.5), box.axes, {0, 0, half_length}});
  polytope.vertices = {inner[0]};
  if (half_length > 0) polytope.vertices.push_back(far_end);
  polytope.inside_piece = true;
  return polytope;
}

Polytope flat_polytope(View<Vec3> outline, Vec3 normal) {
  Polytope polytope{{}, {normal, -normal}, {}, true};
  for (const Vec3& p : outline)
    polytope.vertices.push_back(p - normal * dot(p - outline[0], normal));
  for (Index i = 0; i < outline.size(); ++i) {
    const Vec3 from = polytope.vertices[i];
    const Vec3 to = polytope.vertices[(i + 1) % outline.size()];
    polytope.edges.push_back({from, normalized(to - from), normal, -normal});
    const Vec3 side = normalized(cross(to - from, normal));
    polytope.normals.push_back(side);
  }
  return polytope;
}

/// Empty unless the hull proves to be convex.
std::optional<Polytope> hull_polytope(View<Vec3> points, double error, int vertex_limit) {
  const std::optional<Hull> hull = coarse_hull(points, error, vertex_limit);
  if (!hull) return std::nullopt;
  const double noise = 1e-9 * norm(bounding_box(hull->vertices).size());
  Polytope polytope{hull->vertices, {}, {}, true};
  for (Index f = 0; f < hull->faces.size(); ++f) {
    const HullFace& face = hull->faces[f];
    const Vec3 top = farthest(hull->vertices, face.normal);
    for (const Index corner : face.corners) {
      if (dot(top - points[corner], face.normal) > noise) return std::nullopt;
    }
    if (std::ranges::count(polytope.normals, face.normal) == 0)
      polytope.normals.push_back(face.normal);
    for (int i = 0; i < 3; ++i) {
      const Vec3 across = hull->faces[face.neighbours[i]].normal;
      if (face.neighbours[i] < f || across == face.normal) continue;
      const Vec3 from = points[face.corners[(i + 1) % 3]];
      const Vec3 along = normalized(points[face.corners[(i + 2) % 3]] - from);
      const double sign = dot(cross(face.normal, across), along) < 0 ? -1 : 1;
      polytope.edges.push_back({from, along * sign, face.normal, across});
    }
  }
  return polytope;
}

/// Points of a cylinder or cone, on rims of as few sides as `error` allows. A hull that had to
/// leave some of them out would be ragged, and have more edges for a worse fit.
Vector<Vec3> rim_points(const Piece& piece, View<Vec3> axis, double error, int vertex_limit) {
  const double wanted = std::numbers::pi * std::sqrt(piece.disc_radius / (2 * error));
  const int sides = static_cast<int>(greater(lesser(std::ceil(wanted), vertex_limit / 2.0), 8.0));
  const Frame frame = frame_around(axis[2]);
  Vector<Vec3> points;
  if (piece.kind == PieceKind::cone) points.push_back(axis[0]);
  for (int i = 0; i < sides; ++i) {
    const double angle = 2 * std::numbers::pi * i / sides;
    const Vec3 spoke =
        (frame[0] * std::cos(angle) + frame[1] * std::sin(angle)) * piece.disc_radius;
    points.push_back(axis[1] + spoke);
    if (piece.kind == PieceKind::cylinder) points.push_back(axis[0] + spoke);
  }
  return points;
}

/// Points of the piece plus a ball, along directions on a Fibonacci spiral.
Vector<Vec3> rounded_points(const PiecesView& body, const Piece& piece, double radius) {
  Vector<Vec3> points = spiral_directions(160);
  for (Vec3& point : points) point = support_point(body, piece, point) + point * radius;
  return points;
}

Index copy_for_sum(const BodyView& body, Index piece, Index part, bool is_reflected, Pieces& to) {
  const Index copy = copy_piece(body, piece, part, to);
  if (is_reflected) reflect_last_piece(to);
  return copy;
}

Polytope polytope_for(const BodyView& body, const PiecesView& hulls, const Summand& summand,
                      SummandDetail detail) {
  const BvhNode& node = body.nodes[summand.node];
  if (node.is_image()) return box_polytope(node.box);

  Pieces own;
  if (node.has_inner_bound() && !node.is_leaf())
    copy_for_sum(body, node.inner, node.part, summand.is_reflected, own);
  const PiecesView store = own.pieces.empty() ? hulls : view_of(own);
  const Piece& piece = store.pieces[own.pieces.empty() ? summand.piece : 0];
  const View<Vec3> vertices = slice(store.vertices, piece.vertices);
  if (node.in_cloud) return cloud_polytope(node.box, vertices);

  const double radius = piece.rounding + summand.growth;
  const int limit =
      lesser(detail.vertex_limit, node.has_inner_bound() ? leaf_vertex_limit : inner_vertex_limit);
  // Thin pieces would otherwise lose most of their bulk.
  const double thinnest = -largest(-node.box.half) + summand.growth;
  const double error = std::clamp(thinnest / 4, detail.error / 64, detail.error);

  std::optional<Polytope> polytope;
  if (radius > error || vertices.size() < 3 || piece.kind == PieceKind::ellipsoid) {
    polytope = hull_polytope(rounded_points(store, piece, radius), error, limit);
  } else if (piece.kind == PieceKind::polygon) {
    if (const auto normal = polygon_normal(vertices)) polytope = flat_polytope(vertices, *normal);
  } else if (piece.disc_radius > 0) {
    polytope = hull_polytope(rim_points(piece, vertices, error, limit), error / 64, limit);
  } else {
    polytope = hull_polytope(vertices, error, limit);
  }
  return polytope ? *polytope : box_polytope(summand.box_in(body));
}

Index add_wrapping_piece(const BodyView& body, Index root, bool is_reflected, Pieces& hulls) {
  PieceDraft wrap;
  for (Index i = root, end = root + body.nodes[root].subtree_size(); i < end; ++i) {
    const BvhNode& node = body.nodes[i];
    if (node.in_cloud || node.is_image()) {
      append(wrap.points, corners_of(node.box));
      i += node.subtree_size() - 1;
    } else if (node.is_cluster()) {
      for_each_piece(body, i, [&](const BodyView& own, const Piece& piece) {
        append(wrap.points, slice(own.vertices, piece.vertices));
        wrap.rounding = greater(wrap.rounding, piece.rounding);
      });
    } else if (node.is_leaf()) {
      const Piece& piece = body.pieces[node.piece];
      const View<Vec3> vertices = slice<Vec3>(body.vertices, piece.vertices);
      if (piece.disc_radius > 0 || vertices.size() < 3) {
        append(wrap.points, corners_of(node.box));
      } else {
        wrap.points.insert(wrap.points.end(), vertices.begin(), vertices.end());
        wrap.rounding = greater(wrap.rounding, piece.rounding);
      }
    }
  }
  for (Vec3& point : wrap.points) point = is_reflected ? -point : point;
  wrap.points = distinct_points(wrap.points);
  const Index piece = add_piece(hulls, wrap, body.nodes[root].part);
  drop_inner_vertices(hulls);
  return piece;
}

bool is_whole_shell(const BodyView& body, Index root) {
  const View<BvhNode> below = slice(body.nodes, {root, body.nodes[root].subtree_size()});
  const auto is_polygon = [&](const BvhNode& node) {
    return !node.is_leaf() || body.pieces[node.piece].vertices.count >= 3;
  };
  return !below[0].has_inner_bound() && !below[0].in_cloud && below[0].shell_count == 1 &&
         std::ranges::count(body.anchors, root, &Anchor::node) > 0 &&
         std::ranges::all_of(below, is_polygon);
}

/// `box` tells which way it is thinnest.
void add_polytope(const BodyView& body, const Polytope& polytope, const OrientedBox& box,
                  Summand& summand, Frontier& frontier) {
  const PiecesView hulls = view_of(frontier.hulls);
  const Piece& piece = hulls.pieces[summand.piece];
  summand.box = extent(hulls, piece, world_frame()).grown(summand.growth);
  summand.has_inner_bound = polytope.inside_piece && body.nodes[summand.node].has_inner_bound();
  summand.is_connected = is_whole_shell(body, summand.node);
  summand.vertices = append(frontier.vertices, polytope.vertices);
  summand.edges = append(frontier.edges, polytope.edges);
  summand.faces = {size_of(frontier.faces), size_of(polytope.normals)};
  for (const Vec3& normal : polytope.normals) {
    frontier.faces.push_back({normal, dot(farthest(polytope.vertices, normal), normal),
                              height(hulls, piece, normal) + summand.growth});
  }
  const Vec3 thinnest = box.axes[largest_axis(-box.half)];
  const auto faces = std::span(frontier.faces).last(summand.faces.count);
  std::ranges::iter_swap(faces.begin(),
                         std::ranges::max_element(faces, {}, [&](const SummandFace& face) {
                           return std::fabs(dot(face.normal, thinnest));
                         }));
}

void copy_polytope(const FrontierView& from, const Summand& twin, Summand& summand,
                   Frontier& frontier) {
  summand.box = twin.box;
  summand.has_inner_bound = twin.has_inner_bound;
  summand.is_connected = twin.is_connected;
  summand.vertices = append(frontier.vertices, slice(from.vertices, twin.vertices));
  summand.edges = append(frontier.edges, slice(from.edges, twin.edges));
  summand.faces = append(frontier.faces, slice(from.faces, twin.faces));
}

}  // namespace

const Summand* FormerFrontier::twin_of(Index node) const {
  if (nodes.empty()) return nullptr;
  const auto found = std::ranges::lower_bound(frontier.summands, nodes[node], {}, &Summand::node);
  return found != frontier.summands.end() && found->node == nodes[node] ? &*found : nullptr;
}

Frontier build_summands(const BodyView& body, View<Index> nodes, SumSide side, SummandDetail detail,
                        const FormerFrontier& former, int threads) {
  Frontier frontier;
  Frontier::zip([](auto& array, auto old) { array.reserve(old.size() + old.size() / 4); }, frontier,
                former.frontier);
  Vector<Index> missing;
  for (const Index node : nodes) {
    check_interruption();
    const Summand* twin = former.twin_of(node);
    if (twin == nullptr) missing.push_back(size_of(frontier.summands));
    const BvhNode& own = body.nodes[node];
    const Index piece =
        own.is_leaf() ? copy_for_sum(body, own.piece, own.part, side.is_reflected, frontier.hulls)
        : twin != nullptr ? copy_piece(former.frontier.hulls, twin->piece, own.part, frontier.hulls)
                          : add_wrapping_piece(body, node, side.is_reflected, frontier.hulls);
    frontier.summands.push_back({.box = {},
                                 .node = node,
                                 .piece = piece,
                                 .is_reflected = side.is_reflected,
                                 .is_image = own.is_image(),
                                 .growth = side.growth});
  }

  const PiecesView hulls = view_of(frontier.hulls);
  Vector<Polytope> polytopes(nodes.size());
  parallel_for(missing.size(), 2, threads, [&](std::size_t i) {
    polytopes[missing[i]] = polytope_for(body, hulls, frontier.summands[missing[i]], detail);
  });
  for (Index i = 0; i < nodes.size(); ++i) {
    if (const Summand* twin = former.twin_of(nodes[i])) {
      copy_polytope(former.frontier, *twin, frontier.summands[i], frontier);
    } else {
      add_polytope(body, polytopes[i], body.nodes[nodes[i]].box, frontier.summands[i], frontier);
    }
  }
  return frontier;
}

void set_box_polytope(const BodyView& body, const OrientedBox& box, Index summand,
                      Frontier& frontier) {
  Polytope polytope = box_polytope(box);
  polytope.inside_piece = true;
  add_polytope(body, polytope, box, frontier.summands[summand], frontier);
}

}  // namespace clearway::detail
