#include "parts/cavities.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "collision/containment.hpp"
#include "collision/gjk.hpp"
#include "parts/enclosures.hpp"

namespace clearway::detail {
namespace {

bool triangles_touch(const Corners& a, const Corners& b) {
  const auto difference = [&](Vec3 direction) {
    return farthest(a, direction) - farthest(b, -direction);
  };
  return first_touch(difference, a[0] - b[0], {Vec3{}, Vec3{}, 0, 1e-9}, {0, 0}) == 0;
}

bool lies_inside(const ShellSet& set, const Shell& inner, const BodyView& body,
                 const Enclosure& outer) {
  if (!encloses(body, outer, set.vertices[inner.triangles[0][0]])) return false;
  return std::ranges::none_of(inner.triangles, [&](const Triangle& triangle) {
    const Corners corners = set.corners(triangle);
    return any_triangle(body, outer, bounding_box(corners),
                        [&](const Corners& other) { return triangles_touch(corners, other); });
  });
}

/// Pairs of shells, the lower first, that share a vertex. A vertex of three shells gives only two.
std::set<std::pair<Index, Index>> joined_shells(const ShellSet& set) {
  std::set<std::pair<Index, Index>> pairs;
  Vector<Index> first_shell_at(set.vertices.size(), no_index);
  for (Index shell = 0; shell < set.shells.size(); ++shell) {
    if (!set.shells[shell].closed) continue;
    for (const Triangle& triangle : set.shells[shell].triangles) {
      for (const Index corner : triangle) {
        Index& first = first_shell_at[corner];
        first = lesser(first, shell);
        if (first != shell) pairs.insert({first, shell});
      }
    }
  }
  return pairs;
}

}  // namespace

Vector<Index> find_cavity_owners(const ShellSet& set) {
  Vector<Index> owners(set.shells.size(), no_index);
  const auto any_winds = [&](int winding) {
    return std::ranges::count(set.shells, winding, &Shell::winding) > 0;
  };
  if (!any_winds(1) || !any_winds(-1)) return owners;

  Vector<Index> closed;
  Vector<Aabb> boxes;
  for (Index shell = 0; shell < set.shells.size(); ++shell) {
    if (!set.shells[shell].closed) continue;
    closed.push_back(shell);
    Aabb& box = boxes.emplace_back();
    for (const Triangle& t : set.shells[shell].triangles) box.add(bounding_box(set.corners(t)));
  }
  const Vector<BoxNode> tree = build_box_tree(boxes);
  const auto box_holds = [&](Index outer, Index inner) {
    return boxes[outer].holds(boxes[inner].min) && boxes[outer].holds(boxes[inner].max);
  };
  // A shell needs a tree only over the faces that the shells in its box, or their rays, can meet.
  const auto faces_in_reach = [&](Index outer) {
    Aabb reach;
    any_leaf(tree, boxes[outer], [&](const BoxNode& leaf) {
      if (leaf.item != outer && box_holds(outer, leaf.item)) reach.add(leaf.box);
      return false;
    });
    reach.max.x = infinity;
    Shell part = set.shells[closed[outer]];
    std::erase_if(part.triangles,
                  [&](const Triangle& t) { return !bounding_box(set.corners(t)).overlaps(reach); });
    return part;
  };
  const std::set<std::pair<Index, Index>> joined = joined_shells(set);
  Body surfaces;
  Vector<Index> enclosure_of(closed.size(), no_index);
  const auto holds_shell = [&](Index outer, Index inner) {
    if (!box_holds(outer, inner) || joined.contains(std::minmax(closed[outer], closed[inner])))
      return false;
    if (enclosure_of[outer] == no_index) {
      enclosure_of[outer] = size_of(surfaces.enclosures);
      add_enclosure(surfaces, set, faces_in_reach(outer));
    }
    return lies_inside(set, set.shells[closed[inner]], view_of(surfaces),
                       surfaces.enclosures[enclosure_of[outer]]);
  };
  const auto size = [&](Index i) { return squared_norm(boxes[i].size()); };

  // Largest first, so that a shell's parent is already known to be a solid or a cavity.
  Vector<Index> order(closed.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater<>(), size);
  for (const Index i : order) {
    const Shell& shell = set.shells[closed[i]];
    Index parent = no_index;
    any_leaf(tree, boxes[i], [&](const BoxNode& leaf) {
      const Index j = leaf.item;
      const bool tighter = size(j) > size(i) && (parent == no_index || size(j) < size(parent));
      if (tighter && holds_shell(j, i)) parent = j;
      return false;
    });
    if (parent == no_index || owners[closed[parent]] != no_index) continue;
    if (shell.winding * set.shells[closed[parent]].winding < 0) owners[closed[i]] = closed[parent];
  }
  return owners;
}

}  // namespace clearway::detail
