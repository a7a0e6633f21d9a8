#include "insides/cracked_groups.hpp"

#include "math/box_tree.hpp"
#include "math/simplex.hpp"
#include "util/disjoint_sets.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

/// The middle of an edge of a patch's rim.
struct RimPoint {
  Index patch;
  Index neighbours = 0;  ///< How many patches that are left come near it.
};

class RimNeighbours {
 public:
  RimNeighbours(View<Vec3> vertices, const FaceSet& faces, const EdgeTable& edges,
                View<MeshPatch> patches)
      : vertices_(vertices), faces_(faces), edges_(edges) {
    Vector<Aabb> boxes;
    for (Index i = 0; i < patches.size(); ++i) {
      for (const Index face : patches[i].members) {
        members_.emplace_back(face, i);
        boxes.push_back(bounding_box(corners_of(face)).grown(crack_reach));
      }
    }
    tree_ = build_box_tree(boxes);
  }

  /// Finds the patches near one side of a face. It takes its steps from `budget`.
  Vector<Index> patches_near(Index side, Index own, double& budget) const {
    // More are no help.
    constexpr std::size_t enough = 16;
    const Corners corners = corners_of(side / 3);
    const Vec3 from = corners[side % 3];
    const Vec3 to = corners[(side + 1) % 3];
    const Vec3 middle = lerp(from, to, 0.5);
    const Vec3 outward =
        normalized(cross(to - from, cross(corners[1] - corners[0], corners[2] - corners[0])));
    Vector<Index> near;
    any_leaf(tree_, {middle, middle}, [&](const BoxNode& leaf) {
      const auto [face, patch] = members_[leaf.item];
      if (std::ranges::count(near, patch) == 0 && face != side / 3 &&
          distance_to(face, middle) <= crack_reach &&
          (patch != own || distance_to(face, middle + outward * crack_width) < 0.9 * crack_width ||
           has_rim_beside(face, side)))
        near.push_back(patch);
      return --budget < 0 || near.size() == enough;
    });
    return near;
  }

 private:
  Corners corners_of(Index face) const {
    const auto& [a, b, c] = faces_.triangles[face];
    return {vertices_[a], vertices_[b], vertices_[c]};
  }

  double distance_to(Index face, Vec3 point) const {
    return distance_to_triangle(point, corners_of(face));
  }

  /// Whether a side of the face is the far bank of a slit, and not only the next edge of a hole.
  bool has_rim_beside(Index face, Index side) const {
    const Vec3 start = vertices_[side_start(faces_.triangles, side)];
    const Vec3 step = vertices_[side_end(faces_.triangles, side)] - start;
    for (Index other = 3 * face; other < 3 * face + 3; ++other) {
      const Vec3 from = vertices_[side_start(faces_.triangles, other)] - (start + step * 0.5);
      const Vec3 to = vertices_[side_end(faces_.triangles, other)] - (start + step * 0.5);
      if (edges_.twin(other) == no_index && dot(from, step) * dot(to, step) <= 0 &&
          norm(nearest_on_edge(std::array{from, to}.data(), 0, 1).point) <= crack_reach)
        return true;
    }
    return false;
  }

  View<Vec3> vertices_;
  const FaceSet& faces_;
  const EdgeTable& edges_;
  Vector<std::pair<Index, Index>> members_;  ///< A face and its patch.
  Vector<BoxNode> tree_;
};

/// A patch with a free edge is open, which may free the edges of others. `points_near` lists the
/// rim points that each patch comes near.
Vector<bool> open_patches(Vector<RimPoint> points, View<Vector<Index>> points_near) {
  Vector<Index> open;
  Vector<bool> is_open(points_near.size());
  const auto check = [&](const RimPoint& point) {
    if (point.neighbours > 0 || is_open[point.patch]) return;
    is_open[point.patch] = true;
    open.push_back(point.patch);
  };
  std::ranges::for_each(points, check);
  for (std::size_t next = 0; next < open.size(); ++next) {
    for (const Index i : points_near[open[next]]) {
      --points[i].neighbours;
      check(points[i]);
    }
  }
  return is_open;
}

}  // namespace

std::optional<Vector<Vector<Index>>> cracked_groups(View<Vec3> vertices, const FaceSet& faces,
                                                    const EdgeTable& edges) {
  const Vector<MeshPatch> patches = find_patches(vertices, faces, edges, Seeds::suspects);
  const RimNeighbours neighbours(vertices, faces, edges, patches);
  double budget = 3e6 + 100 * static_cast<double>(faces.triangles.size());
  Vector<RimPoint> points;
  Vector<Vector<Index>> points_near(patches.size());
  for (Index i = 0; i < patches.size(); ++i) {
    bool has_free_edge = false;
    for (const Index face : patches[i].members) {
      for (Index side = 3 * face; side < 3 * face + 3 && !has_free_edge; ++side) {
        if (edges.twin(side) != no_index) continue;
        check_interruption(points.size());
        const Vector<Index> near = neighbours.patches_near(side, i, budget);
        if (budget < 0) return std::nullopt;
        for (const Index other : near) points_near[other].push_back(size_of(points));
        points.push_back({i, size_of(near)});
        has_free_edge = near.empty();
      }
    }
  }
  const Vector<bool> is_open = open_patches(points, points_near);
  DisjointSets joined(size_of(patches));
  for (Index i = 0; i < patches.size(); ++i) {
    for (const Index point : points_near[i]) {
      if (!is_open[i] && !is_open[points[point].patch]) joined.join(i, points[point].patch);
    }
  }
  Vector<Vector<Index>> groups(patches.size());
  for (Index i = 0; i < patches.size(); ++i) {
    if (!is_open[i]) append(groups[joined.root(i)], patches[i].members);
  }
  std::erase_if(groups, [](const Vector<Index>& group) { return group.size() < 4; });
  return groups;
}

}  // namespace clearway::detail
