#include "insides/rim_joining.hpp"

#include <algorithm>

#include "math/box_tree.hpp"

namespace clearway::detail {
namespace {

/// A new edge may pass other picked vertices, so rims are led again, at most this often.
constexpr int rim_pass_limit = 4;

class RimLeader {
 public:
  RimLeader(View<Vec3> vertices, View<MeshPatch> patches, double reach)
      : vertices_(vertices),
        reach_(reach),
        picked_for_(vertices.size(), no_index),
        latest_ways_(vertices.size(), no_index) {
    Vector<Index> on_rim;
    Vector<bool> is_listed(vertices.size());
    for (const MeshPatch& patch : patches) {
      for (const MeshEdge& edge : patch.rim) {
        if (!is_listed[edge.first]) on_rim.push_back(edge.first);
        is_listed[edge.first] = true;
      }
    }
    std::ranges::sort(on_rim);
    Vector<BoxNode> tree = tree_over(on_rim);
    for (const Index vertex : on_rim) {
      if (picked_for_[vertex] != no_index) continue;
      picked_.push_back(vertex);
      const Vec3 point = vertices[vertex];
      any_leaf(tree, Aabb{point, point}.grown(reach), [&](const BoxNode& leaf) {
        Index& picked = picked_for_[on_rim[leaf.item]];
        if (picked == no_index && norm(leaf.box.min - point) <= reach) picked = vertex;
        return false;
      });
    }
    picked_tree_ = picked_.size() == on_rim.size() ? std::move(tree) : tree_over(picked_);
  }

  /// Returns whether the rim changed.
  bool lead(MeshPatch& patch) {
    const std::size_t former_caps = patch.caps.size();
    Vector<MeshEdge> rim;
    rim.reserve(patch.rim.size());
    for (const auto& [from, to] : patch.rim) {
      // Both directions of an edge take the same way and the same caps, which then cancel.
      const auto [low, high] = undirected({from, to});
      const View<Index> way = way_along({low, high});
      for (std::size_t i = 0; i < way.size(); ++i) {
        MeshEdge step{way[i], i + 1 < way.size() ? way[i + 1] : high};
        if (from != low) std::swap(step.first, step.second);
        if (i + 1 < way.size()) rim.push_back(step);
        if (step.first != low && step.second != low && step.first != step.second)
          patch.caps.push_back({low, step.first, step.second});
      }
    }
    if (rim != patch.rim) cancel_opposites(rim);
    patch.rim = std::move(rim);
    return patch.caps.size() > former_caps;
  }

 private:
  /// The way of an edge, in the list of the edge's lower end.
  struct Way {
    Index high_end;
    Range stops;
    Index earlier;
  };

  Vector<BoxNode> tree_over(View<Index> chosen) const {
    Vector<Aabb> boxes;
    for (const Index vertex : chosen) boxes.push_back({vertices_[vertex], vertices_[vertex]});
    return build_box_tree(boxes);
  }

  /// The picked vertices that stand for the edge, in order. Two rims and each pass ask for it.
  View<Index> way_along(MeshEdge edge) {
    Index i = latest_ways_[edge.first];
    while (i != no_index && ways_[i].high_end != edge.second) i = ways_[i].earlier;
    if (i == no_index) {
      i = size_of(ways_);
      ways_.push_back({edge.second, add_stops(edge), std::exchange(latest_ways_[edge.first], i)});
    }
    return slice<Index>(stops_, ways_[i].stops);
  }

  Range add_stops(MeshEdge edge) {
    const Index first = picked_for_[edge.first];
    const Index last = picked_for_[edge.second];
    const Vec3 start = vertices_[edge.first];
    const Vec3 step = vertices_[edge.second] - start;
    const double span = norm(vertices_[last] - vertices_[first]);
    Vector<std::pair<double, Index>> passed;
    const Aabb region = bounding_box(std::array{start, start + step}).grown(reach_);
    // The box of a long edge holds far more vertices than come near the edge.
    const Vec3 along = normalized(step);
    const auto is_near = [&](const Aabb& box) {
      if (!box.overlaps(region)) return false;
      const Vec3 half = box.size() * 0.5 + splat(reach_);
      const Vec3 a = absolute(along);
      return largest(absolute(cross(along, box.centre() - start)) -
                     Vec3{a.y * half.z + a.z * half.y, a.z * half.x + a.x * half.z,
                          a.x * half.y + a.y * half.x}) <= 0;
    };
    any_leaf_where(picked_tree_, is_near, [&](const BoxNode& leaf) {
      const Vec3 point = leaf.box.min;
      const double t = dot(point - start, step) / squared_norm(step);
      if (!(t > 0 && t < 1) || squared_norm(start + step * t - point) > reach_ * reach_)
        return false;
      // Every new edge is shorter than the one that it replaces, so leading comes to an end.
      if (greater(norm(point - vertices_[first]), norm(point - vertices_[last])) <
          span * (1 - 1e-9))
        passed.emplace_back(t, picked_[leaf.item]);
      return false;
    });
    std::ranges::sort(passed);
    const Range stops{size_of(stops_), size_of(passed) + 2};
    stops_.push_back(first);
    for (const auto& entry : passed) stops_.push_back(entry.second);
    stops_.push_back(last);
    return stops;
  }

  View<Vec3> vertices_;
  double reach_;
  Vector<Index> picked_for_;  ///< For each rim vertex, the picked one that stands for it.
  Vector<Index> picked_;
  Vector<BoxNode> picked_tree_;
  Vector<Index> latest_ways_;  ///< It has one entry for each vertex.
  Vector<Way> ways_;
  Vector<Index> stops_;
};

}  // namespace

void join_rims(View<Vec3> vertices, Vector<MeshPatch>& patches, double reach) {
  RimLeader leader(vertices, patches, reach);
  for (MeshPatch& patch : patches) {
    for (int pass = 0; pass < rim_pass_limit; ++pass) {
      if (!leader.lead(patch)) break;
    }
  }
}

}  // namespace clearway::detail
