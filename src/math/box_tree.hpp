// Trees of axis-aligned boxes.
#pragma once

#include <algorithm>

#include "math/vec3.hpp"

namespace clearway::detail {

/// A node of an axis-aligned tree in preorder, which is walked without a stack.
struct BoxNode {
  Aabb box;
  Index subtree_size = 1;
  Index item = no_index;  ///< Set for leaves only.
};

/// A tree whose leaves are the items `first_item + i`, with the boxes `boxes[i]`.
Vector<BoxNode> build_box_tree(View<Aabb> boxes, Index first_item = 0);
/// The same, of only those boxes that overlap a leaf of the tree `regions`.
Vector<BoxNode> build_box_tree_within(View<Aabb> boxes, View<BoxNode> regions);

/// Moves the items for which `goes_first` holds to the front, and returns their count. It takes no
/// branch on the test, whose outcome a processor cannot guess.
template <class Item, class Test>
std::size_t move_to_front(std::span<Item> items, const Test& goes_first) {
  std::size_t count = 0;
  for (Item& item : items) {
    const bool is_first = goes_first(item);
    std::swap(item, items[count]);
    count += is_first ? 1 : 0;
  }
  return count;
}

/// Puts the `count` items of the least keys first, by quickselect.
template <class Item, class Key>
void select_least(std::span<Item> items, std::size_t count, const Key& key) {
  // Beyond so many rounds the pivots are bad, and the standard library's bound takes over.
  constexpr int most_rounds = 48;
  for (int round = 0; count > 0 && count < items.size(); ++round) {
    if (round == most_rounds) {
      std::ranges::nth_element(items, items.begin() + static_cast<std::ptrdiff_t>(count), {}, key);
      return;
    }
    const double a = key(items[items.size() / 4]);
    const double b = key(items[items.size() / 2]);
    const double pivot =
        greater(lesser(a, b), lesser<double>(greater(a, b), key(items[items.size() * 3 / 4])));
    std::size_t split = move_to_front(items, [&](const Item& item) { return key(item) < pivot; });
    if (split == 0) {
      split = move_to_front(items, [&](const Item& item) { return key(item) <= pivot; });
      if (split >= count) return;
    }
    items = split >= count ? items.first(split) : items.subspan(split);
    count -= split >= count ? 0 : split;
  }
}

/// Reorders two or more items so that their halves lie apart, and returns the first half's size.
/// That is a multiple of `group`, which is less than the count of the items.
template <class Item, class Centre>
std::size_t split_at_median(std::span<Item> items, const Centre& centre, std::size_t group = 1) {
  Aabb spread;
  for (const Item& item : items) {
    const auto& place = centre(item);
    spread.add(Vec3{place[0], place[1], place[2]});
  }
  const int axis = largest_axis(spread.size());
  const std::size_t half = (items.size() + group - 1) / group / 2 * group;
  select_least(items, half, [&](const Item& item) { return centre(item)[axis]; });
  return half;
}

/// Whether `test(leaf)` holds for any leaf whose box, and all boxes above it, pass `is_near`.
template <class IsNear, class Test>
CLEARWAY_HD bool any_leaf_where(View<BoxNode> tree, const IsNear& is_near, const Test& test) {
  for (Index i = 0; i < tree.size();) {
    const BoxNode& node = tree[i];
    if (!is_near(node.box)) {
      i += node.subtree_size;
      continue;
    }
    if (node.item != no_index && test(node)) return true;
    ++i;
  }
  return false;
}

/// Whether `test(leaf)` holds for any leaf that overlaps `region`.
template <class Test>
CLEARWAY_HD bool any_leaf(View<BoxNode> tree, const Aabb& region, const Test& test) {
  return any_leaf_where(
      tree, [&](const Aabb& box) { return box.overlaps(region); }, test);
}

}  // namespace clearway::detail
