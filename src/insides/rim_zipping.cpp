#include "insides/rim_zipping.hpp"

#include <map>
#include <queue>
#include <set>

#include "insides/cap_room.hpp"
#include "insides/closed_patches.hpp"
#include "util/disjoint_sets.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

/// Replaces two edges in a row by their chord, shortest chord first, until no rim is left.
class RimZipper {
 public:
  RimZipper(View<Vec3> vertices, View<MeshEdge> rim) : vertices_(vertices) {
    for (const auto& [from, to] : rim) add(from, to);
  }

  /// Returns whether the rim has closed.
  bool zip(CapRoom& room, Vector<Triangle>& caps) {
    while (!ears_.empty() && !room.is_spent()) {
      const auto [a, b, c] = ears_.top().second;
      ears_.pop();
      if (!forward_.contains({a, b}) || !forward_.contains({b, c}) ||
          !room.holds({vertices_[a], vertices_[b], vertices_[c]}))
        continue;
      caps.push_back({c, b, a});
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

template <class IsFlipped>
MeshPatch merged(View<MeshPatch> patches, View<Index> chosen, const IsFlipped& is_flipped) {
  MeshPatch whole{.note = patches[chosen[0]].note};
  for (const Index i : chosen) {
    MeshPatch patch = patches[i];
    if (is_flipped(i)) {
      patch.agreeing_area = -patch.agreeing_area;
      for (Triangle& face : patch.faces) std::swap(face[1], face[2]);
      for (Triangle& cap : patch.caps) std::swap(cap[1], cap[2]);
      for (MeshEdge& edge : patch.rim) std::swap(edge.first, edge.second);
    }
    append(whole.members, patch.members);
    append(whole.faces, patch.faces);
    append(whole.caps, patch.caps);
    append(whole.rim, patch.rim);
    whole.area += patch.area;
    whole.agreeing_area += patch.agreeing_area;
  }
  cancel_opposites(whole.rim);
  return whole;
}

/// A file's winding may be mixed, and rims may be too ragged to tell how neighbours agree. So the
/// patches are wound in whichever of these ways leaves less of a rim.
MeshPatch merged(View<MeshPatch> patches, View<Index> chosen) {
  MeshPatch stored = merged(patches, chosen, [&](Index i) { return patches[i].agreeing_area < 0; });
  if (chosen.size() == 1) return stored;
  const std::map<Index, int> signs = agreeing_patch_signs(rim_uses(patches, chosen), chosen);
  MeshPatch agreeing = merged(patches, chosen, [&](Index i) { return signs.at(i) < 0; });
  return agreeing.rim.size() < stored.rim.size() ? agreeing : stored;
}

/// Caps can also lie back to back with a loose sheet, which then only seems closed.
bool holds_more_than_a_film(View<Vec3> vertices, const MeshPatch& patch) {
  Vector<Triangle> surface = patch.faces;
  append(surface, patch.caps);
  return std::fabs(signed_volume(vertices, surface)) > patch.area * crack_width / 4;
}

}  // namespace

Vector<Index> zip_rims(const ShellSet& set, View<Triangle> faces, Vector<MeshPatch>& patches,
                       double reach) {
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
    regions.push_back(box.grown(reach));
  }
  CapRoom room(set, faces, regions, reach);
  Vector<Index> doubtful;
  // The groups share these, so that many small ones cannot each take long.
  double spare_steps = 4e6;
  for (const auto& [root, group] : groups) {
    MeshPatch whole = merged(patches, group);
    const Vector<MeshEdge> rim = std::exchange(whole.rim, {});
    if (lie_in_one_plane(vertices, whole.faces)) continue;
    check_interruption();
    const double own_steps = 400 * static_cast<double>(whole.faces.size());
    const double lent = spare_steps / 2;
    room.allow_steps(own_steps + lent);
    const bool is_closed = RimZipper(vertices, rim).zip(room, whole.caps);
    spare_steps -= std::clamp(lent - room.steps_left(), 0.0, lent);
    if (!is_closed || !holds_more_than_a_film(vertices, whole)) continue;
    const auto is_wide = [&](const Triangle& cap) {
      return width_of(vertices, cap) > 4 * crack_reach;
    };
    if (std::ranges::any_of(whole.caps, is_wide)) append(doubtful, whole.members);
    for (const Index i : group) patches[i] = {};
    patches[group[0]] = std::move(whole);
  }
  std::erase_if(patches, [](const MeshPatch& patch) { return patch.faces.empty(); });
  return doubtful;
}

}  // namespace clearway::detail
