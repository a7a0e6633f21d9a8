#include "parts/enclosures.hpp"

#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

/// A shell of fewer triangles has a leaf for each, which takes more memory and is quicker to test.
constexpr Index least_triangles_for_groups = 500;

/// Its leaves' items count from the enclosure's first triangle.
void add_triangle_tree(Body& body, const ShellSet& set, const Shell& shell,
                       const Enclosure& enclosure, std::span<PlacedItem> triangles) {
  const Index root = size_of(body.triangle_trees);
  body.triangle_trees.emplace_back();
  Aabb box;
  if (triangles.size() <= enclosure.leaf_size) {
    body.triangle_trees[root].item = size_of(body.triangles) - enclosure.first_triangle;
    for (const PlacedItem& placed : triangles)
      box.add(
          bounding_box(set.corners(body.triangles.emplace_back(shell.triangles[placed.number]))));
    const Index corner = body.triangles.back()[0];
    body.triangles.insert(body.triangles.end(), enclosure.leaf_size - triangles.size(),
                          {corner, corner, corner});
  } else {
    if (triangles.size() > 1024) check_interruption();
    const std::size_t half = split_placed(triangles, enclosure.leaf_size);
    for (const std::span<PlacedItem> side : {triangles.first(half), triangles.subspan(half)}) {
      const Index child = size_of(body.triangle_trees);
      add_triangle_tree(body, set, shell, enclosure, side);
      box.add(body.triangle_trees[child].box);
    }
  }
  body.triangle_trees[root].box = box;
  body.triangle_trees[root].subtree_size = size_of(body.triangle_trees) - root;
}

}  // namespace

void add_enclosure(Body& body, const ShellSet& set, const Shell& shell) {
  if (body.triangle_vertices.empty()) body.triangle_vertices = set.vertices;
  Vector<PlacedItem> triangles;
  triangles.reserve(shell.triangles.size());
  for (const Triangle& triangle : shell.triangles) {
    const Vec3 centre = bounding_box(set.corners(triangle)).centre();
    triangles.push_back(placed_item(centre - set.vertices[0], size_of(triangles)));
  }
  Enclosure enclosure{.tree = {size_of(body.triangle_trees), 0},
                      .first_triangle = size_of(body.triangles),
                      .by_parity = shell.by_parity ? 1U : 0U,
                      .leaf_size = triangles.size() < least_triangles_for_groups ? 1U : 4U};
  if (!triangles.empty()) add_triangle_tree(body, set, shell, enclosure, triangles);
  enclosure.tree.count = size_of(body.triangle_trees) - enclosure.tree.first;
  body.enclosures.push_back(enclosure);
}

}  // namespace clearway::detail
