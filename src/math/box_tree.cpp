#include "math/box_tree.hpp"

namespace clearway::detail {
namespace {

void add_subtree(View<Aabb> boxes, std::span<PlacedItem> leaves, Vector<BoxNode>& tree) {
  if (leaves.size() == 1) {
    tree.push_back({boxes[leaves[0].number], 1, leaves[0].number});
    return;
  }
  const Index root = size_of(tree);
  tree.emplace_back();
  const std::size_t half = split_placed(leaves);
  for (const std::span<PlacedItem> side : {leaves.first(half), leaves.subspan(half)}) {
    const Index child = size_of(tree);
    add_subtree(boxes, side, tree);
    tree[root].box.add(tree[child].box);
  }
  tree[root].subtree_size = size_of(tree) - root;
}

template <class Test>
Vector<BoxNode> tree_of_chosen(View<Aabb> boxes, const Test& is_chosen) {
  Aabb whole;
  for (const Aabb& box : boxes) whole.add(box);
  Vector<PlacedItem> leaves;
  for (Index i = 0; i < boxes.size(); ++i) {
    if (is_chosen(boxes[i])) leaves.push_back(placed_item(boxes[i].centre() - whole.min, i));
  }
  Vector<BoxNode> tree;
  tree.reserve(2 * leaves.size());
  if (!leaves.empty()) add_subtree(boxes, leaves, tree);
  return tree;
}

}  // namespace

std::size_t split_placed(std::span<PlacedItem> items, std::size_t group) {
  if (items.size() == 2) return 1;
  return split_at_median(
      items, [](const PlacedItem& item) -> const auto& { return item.centre; }, group);
}

Vector<BoxNode> build_box_tree(View<Aabb> boxes) {
  return tree_of_chosen(boxes, [](const Aabb&) { return true; });
}

Vector<BoxNode> build_box_tree_within(View<Aabb> boxes, View<BoxNode> regions) {
  return tree_of_chosen(boxes, [&](const Aabb& box) {
    return any_leaf(regions, box, [](const BoxNode&) { return true; });
  });
}

}  // namespace clearway::detail
