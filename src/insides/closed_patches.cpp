#include "insides/closed_patches.hpp"

#include <algorithm>
#include <map>

#include "insides/cancelling_sets.hpp"
#include "util/disjoint_sets.hpp"

namespace clearway::detail {
namespace {

/// Patches that are closed all together or not at all, since they alone share an edge.
struct PatchGroup {
  Vector<Index> members;
  Vector<Index> rim;
  double area = 0;
  bool has_free_edge = false;
};

Vector<PatchGroup> group_patches(View<MeshPatch> patches) {
  const Vector<RimUse> uses = rim_uses(patches);
  DisjointSets sets(size_of(patches));
  for_each_rim_edge(uses, [&](View<RimUse> same) {
    if (same.size() == 2) sets.join(same[0].patch, same[1].patch);
  });
  Vector<PatchGroup> groups(patches.size());
  for (Index i = 0; i < patches.size(); ++i) {
    groups[sets.root(i)].members.push_back(i);
    groups[sets.root(i)].area += patches[i].area;
  }
  Index edge = 0;
  for_each_rim_edge(uses, [&](View<RimUse> same) {
    for (const RimUse& use : same) groups[sets.root(use.patch)].rim.push_back(edge);
    if (same.size() == 1) groups[sets.root(same[0].patch)].has_free_edge = true;
    ++edge;
  });
  std::erase_if(
      groups, [](const PatchGroup& group) { return group.members.empty() || group.has_free_edge; });
  return groups;
}

/// Where two rims already met exactly, the caps that lead them lie back to back.
Vector<Triangle> without_opposites(Vector<Triangle> caps) {
  for (Triangle& cap : caps) std::rotate(cap.begin(), std::ranges::min_element(cap), cap.end());
  std::ranges::sort(caps, {}, [](const Triangle& t) {
    return std::pair(t[0], undirected({t[1], t[2]}));
  });
  Vector<Triangle> left;
  for (const auto& [a, b, c] : caps) {
    if (!left.empty() && left.back() == Triangle{a, c, b}) {
      left.pop_back();
    } else {
      left.push_back({a, b, c});
    }
  }
  return left;
}

}  // namespace

std::map<Index, int> agreeing_patch_signs(View<RimUse> uses, View<Index> members) {
  std::map<Index, Vector<std::pair<Index, int>>> neighbours;
  for_each_rim_edge(uses, [&](View<RimUse> same) {
    if (same.size() != 2) return;
    const int relation = -same[0].direction * same[1].direction;
    neighbours[same[0].patch].emplace_back(same[1].patch, relation);
    neighbours[same[1].patch].emplace_back(same[0].patch, relation);
  });
  std::map<Index, int> signs;
  for (const Index seed : members) {
    if (!signs.emplace(seed, 1).second) continue;
    for (Vector<Index> pending{seed}; !pending.empty();) {
      const Index patch = pending.back();
      pending.pop_back();
      for (const auto& [other, relation] : neighbours[patch]) {
        if (signs.emplace(other, signs[patch] * relation).second) pending.push_back(other);
      }
    }
  }
  return signs;
}

Vector<Vector<Index>> closed_patch_sets(View<MeshPatch> patches) {
  // With the small groups first, each large one is in few sets.
  Vector<PatchGroup> groups = group_patches(patches);
  std::ranges::stable_sort(groups, {}, &PatchGroup::area);
  Vector<Vector<Index>> rims;
  rims.reserve(groups.size());
  for (PatchGroup& group : groups) rims.push_back(odd_ones(std::move(group.rim)));
  Vector<Vector<Index>> sets;
  for (const Vector<Index>& closed : cancelling_sets(rims)) {
    Vector<Index>& members = sets.emplace_back();
    for (const Index group : closed) append(members, groups[group].members);
  }
  return sets;
}

std::optional<MendedShell> shell_of_patches(View<Vec3> vertices, View<MeshPatch> patches,
                                            View<Index> members) {
  const Vector<RimUse> uses = rim_uses(patches, members);
  const std::map<Index, int> signs = agreeing_patch_signs(uses, members);
  Shell shell{.triangles = {}, .closed = true, .is_mended = true};
  const auto gather = [&](Vector<Triangle> MeshPatch::*list) {
    Vector<Triangle> all;
    for (const Index member : members) {
      const bool is_kept = signs.at(member) > 0;
      for (const auto& [a, b, c] : patches[member].*list)
        all.push_back(is_kept ? Triangle{a, b, c} : Triangle{a, c, b});
    }
    return all;
  };
  shell.triangles = gather(&MeshPatch::faces);
  if (lie_in_one_plane(vertices, shell.triangles)) return std::nullopt;
  const Vector<Triangle> caps = without_opposites(gather(&MeshPatch::caps));
  append(shell.triangles, caps);
  for_each_rim_edge(uses, [&](View<RimUse> same) {
    int flow = 0;
    for (const RimUse& use : same) flow += use.direction * signs.at(use.patch);
    if (flow != 0) shell.by_parity = true;
  });
  if (shell.by_parity) return MendedShell{std::move(shell), caps};

  double area = 0;
  double agreeing_area = 0;
  for (const Index member : members) {
    area += patches[member].area;
    agreeing_area += signs.at(member) * patches[member].agreeing_area;
  }
  const double volume = signed_volume(vertices, shell.triangles);
  if (std::fabs(volume) <= area * cut_resolution) return std::nullopt;
  shell.winding = stored_winding(volume, area, agreeing_area);
  return MendedShell{std::move(shell), caps};
}

}  // namespace clearway::detail
