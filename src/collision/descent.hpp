// The walk over pairs of nodes that every query on the two hull trees takes.
#pragma once

#include "collision/box_sums.hpp"
#include "collision/node_sum.hpp"

namespace clearway::detail {

/// What a search wants done with a pair of nodes.
enum class Visit { pass, open, stop };

/// One block that a descent has opened.
struct DescentStep {
  Lanes keys;
  const NodeBlock* block;  ///< Null for a bunch.
  NodePair pair;           ///< That was opened.
  bool opens_gripper;
  Index lanes;  ///< A bit for each that is still to be visited.

  /// Opens the larger node of a pair.
  template <class Search>
  CLEARWAY_HD void open(const BodyPair& bodies, NodePair whole, const NodeSum& sum,
                        const Search& search) {
    CLEARWAY_ASSERT(!sum.is_leaf());
    const TreeItem& gripper = sum.gripper_item();
    const TreeItem& obstacle = sum.obstacle_item();
    opens_gripper = obstacle.is_leaf() ||
                    (!gripper.is_leaf() && gripper.node().size() > obstacle.node().size());
    const TreeNode& parent = (opens_gripper ? gripper : obstacle).node();
    const BodyView& body = opens_gripper ? bodies.gripper : bodies.obstacles;
    pair = whole;
    block = parent.is_bunch() ? nullptr : &body.node_blocks[parent.block];
    search.set_keys(opens_gripper ? obstacle : gripper,
                    parent.is_bunch() ? body.bunch_blocks[parent.block] : *block,
                    parent.is_bunch() ? body.bunches[parent.bunch].shift : Vec3{}, keys);
    lanes = parent.lanes & lanes_up_to(keys, search.key_limit());
    for (Index rest = lanes; rest != 0 && block != nullptr; rest &= rest - 1)
      prefetch(body.nodes[block->nodes[lowest_bit(rest)]]);
  }

  /// Takes out the lane of the least key, unless that is over the limit.
  CLEARWAY_HD bool take(float key_limit, NodePair& next, float& key) {
    if (lanes == 0) return false;
    const Index lane = lane_of_least(keys, lanes);
    key = keys[lane];
    if (key > key_limit) return false;
    lanes &= ~(1U << lane);
    next = pair;
    Index& opened = opens_gripper ? next.gripper : next.obstacle;
    opened = block != nullptr ? block->nodes[lane] : member_of(opened, lane);
    return true;
  }
};

/// The stack of a descent on the CPU, which is large enough for any trees.
struct OwnStack {
  CLEARWAY_HD explicit OwnStack(const BodyPair& /*bodies*/) {}

  CLEARWAY_HD DescentStep& operator[](int level) {
    CLEARWAY_ASSERT(level < full_tree_stack);
    return steps[level];
  }

  std::array<DescentStep, full_tree_stack> steps;
};

/// Depth first from `root`, and among the lanes of a block by rising key. Pairs that may touch are
/// passed. A search has
///   key_limit()                  lanes with a higher key are dropped
///   visit(pair, sum, key)        never returns `open` for two leaves; the root's key is -far_away
///   set_keys(item, block, shift, keys)  for the sums of one body's item with the other's block
template <class Stack = OwnStack, class Search>
CLEARWAY_HD void descend(const BodyPair& bodies, Search& search, NodePair root = {0, 0}) {
  Stack stack(bodies);
  int size = 0;
  NodePair pair = root;
  float key = -far_away;
  while (true) {
    const NodeSum sum(bodies, pair);
    const Visit visit = sum.is_allowed() ? Visit::pass : search.visit(pair, sum, key);
    if (visit == Visit::stop) return;
    if (visit == Visit::open) stack[size++].open(bodies, pair, sum, search);
    while (size > 0 && !stack[size - 1].take(search.key_limit(), pair, key)) --size;
    if (size == 0) return;
  }
}

}  // namespace clearway::detail
