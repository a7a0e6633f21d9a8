#include "insides/openings.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "mesh/triangulate.hpp"
#include "util/disjoint_sets.hpp"

namespace clearway::detail {
namespace {

Vector<RimUse> free_edges_of(View<RimUse> uses) {
  Vector<RimUse> free;
  for_each_rim_edge(uses, [&](View<RimUse> same) {
    if (same.size() == 1) free.push_back(same[0]);
  });
  return free;
}

/// A spanning forest of the free edges. Each edge that it leaves out closes one loop.
class RimForest {
 public:
  explicit RimForest(View<RimUse> edges) {
    std::map<Index, Vector<Index>> neighbours;
    for (const RimUse& use : edges) {
      neighbours[use.edge.first].push_back(use.edge.second);
      neighbours[use.edge.second].push_back(use.edge.first);
    }
    for (const auto& entry : neighbours) {
      if (!places_.emplace(entry.first, Place{}).second) continue;
      Vector<Index> reached{entry.first};
      for (std::size_t next = 0; next < reached.size(); ++next) {
        const Place below{reached[next], places_.at(reached[next]).depth + 1};
        for (const Index other : neighbours.at(below.parent)) {
          if (places_.emplace(other, below).second) reached.push_back(other);
        }
      }
    }
  }

  /// Has only the edge's two ends if the edge is in the forest.
  Ring loop_of(MeshEdge edge) const {
    Ring up{edge.first};
    Ring down{edge.second};
    while (up.back() != down.back()) {
      Ring& deeper = places_.at(up.back()).depth > places_.at(down.back()).depth ? up : down;
      deeper.push_back(places_.at(deeper.back()).parent);
    }
    up.insert(up.end(), down.rbegin() + 1, down.rend());
    return up;
  }

 private:
  struct Place {
    Index parent = no_index;
    Index depth = 0;
  };
  std::map<Index, Place> places_;
};

MeshPatch cap_over(View<Vec3> vertices, const Ring& loop) {
  MeshPatch cap;
  for (std::size_t i = 0; i < loop.size(); ++i)
    cap.rim.emplace_back(loop[i], loop[(i + 1) % loop.size()]);
  if (loop.size() <= concave_corner_limit) {
    cap.caps = triangulate(vertices, loop);
  } else {
    for (std::size_t i = 2; i < loop.size(); ++i)
      cap.caps.push_back({loop[0], loop[i - 1], loop[i]});
  }
  return cap;
}

/// A chain of free edges that hang together.
struct OpeningOutline {
  Vector<MeshEdge> edges;

  Vec3 centre(View<Vec3> vertices) const {
    Aabb box;
    for (const auto& [a, b] : edges) box.add(bounding_box(std::array{vertices[a], vertices[b]}));
    return box.centre();
  }

  double area(View<Vec3> vertices) const {
    const Vec3 middle = centre(vertices);
    double sum = 0;
    for (const auto& [a, b] : edges) sum += norm(cross(vertices[a] - middle, vertices[b] - middle));
    return sum / 2;
  }

  double width(View<Vec3> vertices) const {
    const Vec3 middle = centre(vertices);
    double radius = 0;
    for (const auto& [a, b] : edges)
      radius = std::max({radius, norm(vertices[a] - middle), norm(vertices[b] - middle)});
    return 2 * radius;
  }
};

}  // namespace

void add_hole_caps(View<Vec3> vertices, Vector<MeshPatch>& patches, double largest_share) {
  const Vector<RimUse> uses = rim_uses(patches);
  DisjointSets joined(size_of(patches));
  for_each_rim_edge(uses, [&](View<RimUse> same) {
    for (const RimUse& use : same) joined.join(use.patch, same[0].patch);
  });
  Vector<double> areas(patches.size());
  for (Index i = 0; i < patches.size(); ++i) areas[joined.root(i)] += patches[i].area;

  const Vector<RimUse> free = free_edges_of(uses);
  const RimForest forest(free);
  for (const RimUse& use : free) {
    const Ring loop = forest.loop_of(use.edge);
    if (loop.size() < 3) continue;
    MeshPatch cap = cap_over(vertices, loop);
    double area = 0;
    for (const Triangle& triangle : cap.caps) area += area_of(vertices, triangle);
    if (!(area > largest_share * areas[joined.root(use.patch)])) patches.push_back(std::move(cap));
  }
}

void find_leaks(View<Vec3> vertices, View<MeshPatch> patches, Leaks& leaks) {
  Vector<RimUse> free = free_edges_of(rim_uses(patches));
  std::erase_if(free,
                [&](const RimUse& use) { return patches[use.patch].note.open_shell == no_index; });
  std::set<Index> shells;
  DisjointSets joined(size_of(vertices));
  for (const RimUse& use : free) {
    shells.insert(patches[use.patch].note.open_shell);
    joined.join(use.edge.first, use.edge.second);
  }
  std::map<Index, OpeningOutline> outlines;
  for (const RimUse& use : free) outlines[joined.root(use.edge.first)].edges.push_back(use.edge);

  leaks.open_shells = size_of(shells);
  double largest_area = -1;
  for (const auto& entry : outlines) {
    const double area = entry.second.area(vertices);
    if (area <= largest_area) continue;
    largest_area = area;
    leaks.centre = entry.second.centre(vertices);
    leaks.width = entry.second.width(vertices);
  }
}

}  // namespace clearway::detail
