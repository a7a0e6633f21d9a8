#include "insides/partition.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "math/simplex.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

/// In metres. A plane cuts off no less than this, and the leaves of a shell overlap by as much.
constexpr double least_cut = 1e-7;

/// A convex polyhedron whose faces share their vertices, so that it is closed whatever the
/// rounding.
struct ClosedPolytope {
  Vector<Vec3> vertices;
  Vector<Vector<Index>> faces;

  static ClosedPolytope of_box(const Aabb& box) {
    ClosedPolytope polytope{
        {}, {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}}};
    for (int i = 0; i < 8; ++i) {
      polytope.vertices.push_back({(i & 1) != 0 ? box.max.x : box.min.x,
                                   (i & 2) != 0 ? box.max.y : box.min.y,
                                   (i & 4) != 0 ? box.max.z : box.min.z});
    }
    return polytope;
  }

  /// The new face comes last.
  ClosedPolytope behind(const Plane& plane) const {
    ClosedPolytope part;
    // Each is computed once, since two fused roundings of a height can differ in sign.
    Vector<double> heights;
    for (const Vec3& vertex : vertices) heights.push_back(plane.height(vertex));
    const auto stays = [&](Index vertex) { return heights[vertex] <= 0; };
    std::map<MeshEdge, Index> numbers;
    // Numbers a vertex that stays, or the point on its edge to one that goes.
    const auto number_of = [&](Index kept, Index other) {
      const auto [entry, is_new] = numbers.try_emplace({kept, other}, size_of(part.vertices));
      const double share = kept == other ? 0 : heights[kept] / (heights[kept] - heights[other]);
      if (is_new) part.vertices.push_back(lerp(vertices[kept], vertices[other], share));
      return entry->second;
    };
    std::map<Index, Index> along_cut;
    for (const Vector<Index>& face : faces) {
      Vector<Index> ring;
      Vector<std::size_t> exits;
      for (std::size_t i = 0; i < face.size(); ++i) {
        const Index from = face[i];
        const Index to = face[(i + 1) % face.size()];
        if (stays(from)) ring.push_back(number_of(from, from));
        if (stays(from) == stays(to)) continue;
        if (stays(from)) exits.push_back(ring.size());
        ring.push_back(stays(from) ? number_of(from, to) : number_of(to, from));
      }
      for (const std::size_t i : exits) along_cut[ring[(i + 1) % ring.size()]] = ring[i];
      if (!ring.empty()) part.faces.push_back(std::move(ring));
    }
    while (!along_cut.empty()) {
      Vector<Index>& ring = part.faces.emplace_back();
      for (auto edge = along_cut.extract(along_cut.begin()); edge;
           edge = along_cut.extract(edge.mapped()))
        ring.push_back(edge.key());
    }
    return part;
  }

  /// It weighs the volume, since the vertices may all crowd at one end.
  Vec3 centroid() const {
    const Vec3 apex = vertices[0];
    Vec3 moment{};
    double volume = 0;
    for (const Vector<Index>& ring : faces) {
      for (std::size_t i = 2; i < ring.size(); ++i) {
        const Corners arms{vertices[ring[0]] - apex, vertices[ring[i - 1]] - apex,
                           vertices[ring[i]] - apex};
        const double own = std::fabs(dot(arms[0], cross(arms[1], arms[2])));
        moment = moment + (arms[0] + arms[1] + arms[2]) * (own / 4);
        volume += own;
      }
    }
    return volume > 0 ? apex + moment * (1 / volume) : apex;
  }

  bool is_cut_by(const Plane& plane) const {
    const auto is_above = [&](Vec3 vertex) { return plane.height(vertex) > least_cut; };
    const auto is_below = [&](Vec3 vertex) { return plane.depth(vertex) > least_cut; };
    return std::ranges::any_of(vertices, is_above) && std::ranges::any_of(vertices, is_below);
  }
};

/// As much of a face as lies within `face_reach` of each of a leaf's planes.
struct NearFace {
  Index face;
  Plane plane;
  Vector<Vec3> polygon;

  double size() const {
    Vec3 sum{};
    for (std::size_t i = 2; i < polygon.size(); ++i)
      sum = sum + cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
    return squared_norm(sum);
  }
};

struct OpenLeaf {
  Index node;
  ClosedPolytope polytope;
  Vector<NearFace> near{};
  double size = squared_norm(bounding_box(polytope.vertices).size());

  /// No space that counts as open lies in it, so there is nothing for a split to part.
  bool clings_to(const Corners& face) const {
    return std::ranges::all_of(polytope.vertices, [&](Vec3 vertex) {
      return distance_to_triangle(vertex, face) <= face_reach;
    });
  }

  /// A plane along the axes that leaves far fewer faces on either side. Those of the faces
  /// themselves would each cut off only one, of a convex mesh.
  std::optional<Plane> halving_plane() const {
    constexpr std::size_t few = 6;
    std::optional<Plane> best;
    std::size_t least = near.size() * 4 / 5;
    for (int axis = 0; axis < 3 && near.size() > few; ++axis) {
      Vector<Aabb> boxes;
      for (const NearFace& own : near) boxes.push_back(bounding_box(own.polygon).grown(face_reach));
      const auto middle = boxes.begin() + std::ssize(boxes) / 2;
      std::ranges::nth_element(boxes, middle, {}, [&](const Aabb& b) { return b.centre()[axis]; });
      const Plane plane{world_frame()[axis], middle->centre()[axis]};
      const auto most = static_cast<std::size_t>(std::max(
          std::ranges::count_if(boxes, [&](const Aabb& b) { return plane.height(b.min) <= 0; }),
          std::ranges::count_if(boxes, [&](const Aabb& b) { return plane.height(b.max) >= 0; })));
      if (most >= least || !polytope.is_cut_by(plane)) continue;
      least = most;
      best = plane;
    }
    return best;
  }

  OpenLeaf behind(const Plane& plane, Index child) const {
    OpenLeaf part{child, polytope.behind(plane)};
    for (const NearFace& own : near) {
      if (!part.polytope.is_cut_by(own.plane)) continue;
      Vector<Vec3> polygon = clipped(own.polygon, {plane.normal, plane.offset + face_reach}, 0);
      if (!polygon.empty()) part.near.push_back({own.face, own.plane, std::move(polygon)});
    }
    return part;
  }
};

/// Calls `visit(leaf, polygon)` for the parts of a polygon in the leaves below a node.
template <class Visit>
void for_each_part(View<Partition::Node> nodes, Index root, Vector<Vec3> polygon,
                   const Visit& visit) {
  Vector<std::pair<Index, Vector<Vec3>>> pending{{root, std::move(polygon)}};
  while (!pending.empty()) {
    auto [index, part] = std::move(pending.back());
    pending.pop_back();
    const Partition::Node& node = nodes[index];
    if (part.size() < 3) continue;
    if (node.back == no_index) {
      visit(index, std::move(part));
      continue;
    }
    pending.emplace_back(node.back, clipped(part, node.plane, 0));
    pending.emplace_back(node.back + 1, clipped(part, node.plane.flipped(), 0));
  }
}

}  // namespace

Partition::Partition(View<Corners> faces, double& budget) : nodes_(1) {
  for (const Corners& face : faces) box_.add(bounding_box(face).grown(4 * crack_width));
  Vector<OpenLeaf> open{{0, ClosedPolytope::of_box(box_)}};
  for (Index i = 0; i < faces.size(); ++i) {
    const auto& [a, b, c] = faces[i];
    if (const Vec3 normal = cross(b - a, c - a); squared_norm(normal) > 0)
      open[0].near.push_back({i, Plane::through(a, normalized(normal)), {a, b, c}});
  }
  const Aabb inner = box_.grown(-crack_width);
  while (!open.empty()) {
    check_interruption(nodes_.size() / 2);
    std::ranges::pop_heap(open, {}, &OpenLeaf::size);
    const OpenLeaf leaf = std::move(open.back());
    open.pop_back();
    Node& node = nodes_[leaf.node];
    node.centre = leaf.polytope.centroid();
    node.is_outermost =
        !std::ranges::all_of(leaf.polytope.vertices, [&](Vec3 v) { return inner.holds(v); });
    const auto clings = [&](const NearFace& own) { return leaf.clings_to(faces[own.face]); };
    if (leaf.near.empty() || std::ranges::any_of(leaf.near, clings)) continue;
    // A split takes about as long as sorting 100 faces into its halves.
    node.is_unfinished = (budget -= 100 + static_cast<double>(leaf.near.size())) < 0;
    if (node.is_unfinished) continue;

    const NearFace& largest_face = *std::ranges::max_element(leaf.near, {}, &NearFace::size);
    const std::optional<Plane> halving = leaf.halving_plane();
    node.plane = halving.value_or(largest_face.plane);
    node.face = halving ? no_index : largest_face.face;
    node.back = size_of(nodes_);
    std::array halves{leaf.behind(node.plane, node.back),
                      leaf.behind(node.plane.flipped(), node.back + 1)};
    const ClosedPolytope& back = halves[0].polytope;
    for (const Index corner : back.faces.back()) node.section.push_back(back.vertices[corner]);
    for (OpenLeaf& half : halves) {
      open.push_back(std::move(half));
      std::ranges::push_heap(open, {}, &OpenLeaf::size);
    }
    nodes_.resize(nodes_.size() + 2);
  }
}

Vector<Partition::Portal> Partition::portals() const {
  Vector<Portal> portals;
  for (const Node& node : nodes_) {
    if (node.back == no_index) continue;
    check_interruption(node.back / 2);
    for_each_part(nodes_, node.back, node.section, [&](Index back, Vector<Vec3> part) {
      for_each_part(nodes_, node.back + 1, std::move(part), [&](Index front, Vector<Vec3> polygon) {
        portals.push_back({back, front, std::move(polygon), node.face});
      });
    });
  }
  return portals;
}

Shell Partition::shell_around(const Vector<bool>& is_chosen, Vector<Vec3>& vertices) const {
  // Children come after their parents.
  Vector<bool> has_any = is_chosen;
  Vector<bool> has_all = is_chosen;
  for (std::size_t i = nodes_.size(); i-- > 0;) {
    const Index back = nodes_[i].back;
    if (back == no_index) continue;
    has_any[i] = has_any[back] || has_any[back + 1];
    has_all[i] = has_all[back] && has_all[back + 1];
  }
  Shell shell{.triangles = {}, .closed = true, .is_mended = true};
  Vector<std::pair<Index, ClosedPolytope>> pending{{0, ClosedPolytope::of_box(box_)}};
  while (!pending.empty()) {
    const auto [index, polytope] = std::move(pending.back());
    pending.pop_back();
    if (has_all[index]) {
      const Index first = append(vertices, polytope.vertices).first;
      for (const Vector<Index>& ring : polytope.faces) {
        for (std::size_t i = 2; i < ring.size(); ++i)
          shell.triangles.push_back({first + ring[0], first + ring[i - 1], first + ring[i]});
      }
      continue;
    }
    const Node& node = nodes_[index];
    for (const Index side : {0, 1}) {
      const Plane plane = side == 0 ? node.plane : node.plane.flipped();
      if (has_any[node.back + side])
        pending.emplace_back(node.back + side,
                             polytope.behind({plane.normal, plane.offset + least_cut}));
    }
  }
  return shell;
}

}  // namespace clearway::detail
