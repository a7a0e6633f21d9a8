#include "insides/rim_zipping.hpp"

#include <map>
#include <queue>
#include <set>

#include "insides/lid_room.hpp"
#include "util/disjoint_sets.hpp"

namespace clearway::detail {
namespace {

/// Replaces two edges in a row by their chord, shortest chord first, until no rim is left.
class RimZipper {
 public:
  RimZipper(View<Vec3> vertices, View<MeshEdge> rim) : vertices_(vertices) {
    for (const auto& [from, to] : rim) add(from, to);
  }

  /// Returns whether the rim has closed.
  bool zip(LidRoom& room, Vector<Triangle>& lids) {
    while (!ears_.empty() && !room.is_spent()) {
      const auto [a, b, c] = ears_.top().second;
      ears_.pop();
      if (!forward_.contains({a, b}) || !forward_.contains({b, c}) ||
          !room.holds({vertices_[a], vertices_[b], vertices_[c]}))
        continue;
      lids.push_back({c, b, a});
      remove(a, b);
      remove(b, c);
      add(a, c);
    }
    return forward_.empty();
  }

 private:
  using Edges = std::multiset<MeshEdge>;
  using Ear = std::pair<double, Triangle>;

  static Vector<MeshEdge> from_vertex(const Edges& edges, Index vertex) {
    return {edges.lower_bound({vertex, 0}), edges.lower_bound({vertex + 1, 0})};
  }

  void add(Index from, Index to) {
    if (forward_.contains({to, from})) {
      remove(to, from);
      return;
    }
    for (const MeshEdge& next : from_vertex(forward_, to)) add_ear({from, to, next.second});
    for (const MeshEdge& before : from_vertex(backward_, from)) add_ear({before.second, from, to});
    forward_.emplace(from, to);
    backward_.emplace(to, from);
  }

  void remove(Index from, Index to) {
    forward_.erase(forward_.find({from, to}));
    backward_.erase(backward_.find({to, from}));
  }

  void add_ear(const Triangle& ear) {
    ears_.emplace(norm(vertices_[ear[2]] - vertices_[ear[0]]), ear);
  }

  View<Vec3> vertices_;
  Edges forward_;
  Edges backward_;
  std::priority_queue<Ear, Vector<Ear>, std::greater<>> ears_;
};

/// Each patch is wound as most of it is in the file, since its rim may be too ragged to tell.
MeshPatch merged_as_stored(View<MeshPatch> patches, View<Index> chosen) {
  MeshPatch whole{.note = patches[chosen[0]].note};
  for (const Index i : chosen) {
    MeshPatch patch = patches[i];
    if (patch.agreeing_area < 0) {
      for (Triangle& face : patch.faces) std::swap(face[1], face[2]);
      for (Triangle& lid : patch.lids) std::swap(lid[1], lid[2]);
      for (MeshEdge& edge : patch.rim) std::swap(edge.first, edge.second);
    }
    append(whole.members, patch.members);
    append(whole.faces, patch.faces);
    append(whole.lids, patch.lids);
    append(whole.rim, patch.rim);
    whole.area += patch.area;
    whole.agreeing_area += std::fabs(patch.agreeing_area);
  }
  cancel_opposites(whole.rim);
  return whole;
}

/// Lids can also lie back to back with a loose sheet, which then only seems closed.
bool holds_more_than_a_film(View<Vec3> vertices, const MeshPatch& patch) {
  Vector<Triangle> surface = patch.faces;
  append(surface, patch.lids);
  return std::fabs(signed_volume(vertices, surface)) > patch.area * crack_width / 4;
}

}  // namespace

Vector<Index> zip_rims(const ShellSet& set, View<Triangle> faces, Vector<MeshPatch>& patches) {
  const View<Vec3> vertices = set.vertices;
  DisjointSets joined(size_of(vertices));
  for (const MeshPatch& patch : patches) {
    for (const MeshEdge& edge : patch.rim) joined.join(edge.first, patch.rim[0].first);
  }
  std::map<Index, Vector<Index>> groups;
  for (Index i = 0; i < patches.size(); ++i) {
    if (!patches[i].rim.empty()) groups[joined.root(patches[i].rim[0].first)].push_back(i);
  }
  if (groups.empty()) return {};

  Vector<Aabb> regions;
  for (const auto& [root, group] : groups) {
    Aabb box;
    for (const RimUse& use : rim_uses(patches, group))
      box.add(bounding_box(std::array{vertices[use.edge.first], vertices[use.edge.second]}));
    regions.push_back(box.grown(lid_reach));
  }
  LidRoom room(set, faces, regions);
  Vector<Index> doubtful;
  for (const auto& [root, group] : groups) {
    MeshPatch whole = merged_as_stored(patches, group);
    const Vector<MeshEdge> rim = std::exchange(whole.rim, {});
    room.allow_steps(1e5 + 2000 * static_cast<double>(whole.faces.size()));
    if (!RimZipper(vertices, rim).zip(room, whole.lids) || !holds_more_than_a_film(vertices, whole))
      continue;
    const auto is_wide = [&](const Triangle& lid) {
      return width_of(vertices, lid) > 4 * crack_reach;
    };
    if (std::ranges::any_of(whole.lids, is_wide)) append(doubtful, whole.members);
    for (const Index i : group) patches[i] = {};
    patches[group[0]] = std::move(whole);
  }
  std::erase_if(patches, [](const MeshPatch& patch) { return patch.faces.empty(); });
  return doubtful;
}

}  // namespace clearway::detail
