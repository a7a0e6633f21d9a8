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

/// A tree whose leaves are the items `i`, with the boxes `boxes[i]`.
Vector<BoxNode> build_box_tree(View<Aabb> boxes);
/// The same, of only those boxes that overlap a leaf of the tree `regions`.
Vector<BoxNode> build_box_tree_within(View<Aabb> boxes, View<BoxNode> regions);

/// Moves the items for which `goes_first` holds to the front, and returns their count. It takes no
/// branch on the test, whose outcome a processor cannot guess. There is at least one item.
template <class Item, class Test>
std::size_t move_to_front(std::span<Item> items, const Test& goes_first) {
  // The first item waits outside, so that each step is two whole moves into the gap that it left.
  const Item waiting = items[0];
  std::size_t count = 0;
  for (std::size_t i = 1; i < items.size(); ++i) {
    const bool is_first = goes_first(items[i]);
    items[i - 1] = items[count];
    items[count] = items[i];
    count += is_first ? 1 : 0;
  }
  items.back() = items[count];
  items[count] = waiting;
  return count + (goes_first(waiting) ? 1 : 0);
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
    const auto a = key(items[items.size() / 4]);
    const auto b = key(items[items.size() / 2]);
    const auto pivot =
        greater(lesser(a, b), lesser(greater(a, b), key(items[items.size() * 3 / 4])));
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
  // The centres keep their own type, since floats are compared much faster than converted.
  using Number = std::remove_cvref_t<decltype(centre(items[0])[0])>;
  std::array<Number, 3> least{centre(items[0])[0], centre(items[0])[1], centre(items[0])[2]};
  std::array<Number, 3> most = least;
  for (const Item& item : items) {
    const auto& place = centre(item);
    for (int i = 0; i < 3; ++i) {
      least[i] = lesser(least[i], place[i]);
      most[i] = greater(most[i], place[i]);
    }
  }
  const int axis =
      largest_axis(Vec3{most[0], most[1], most[2]} - Vec3{least[0], least[1], least[2]});
  const std::size_t half = (items.size() + group - 1) / group / 2 * group;
  select_least(items, half, [&](const Item& item) { return centre(item)[axis]; });
  return half;
}

/// Stands for an item while a tree is split, which moves it many times.
struct PlacedItem {
  std::array<float, 3>
      centre;  ///< It is measured from a point nearby, and only chooses the splits.
  Index number;
};

inline PlacedItem placed_item(Vec3 centre, Index number) {
  const Vec3f place = to_float(centre);
  return {{place.x, place.y, place.z}, number};
}

/// `split_at_median`, by their centres.
std::size_t split_placed(std::span<PlacedItem> items, std::size_t group = 1);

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
