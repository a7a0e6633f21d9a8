#include "body/node_blocks.hpp"

#include <algorithm>

#include "util/large_pages.hpp"

namespace clearway::detail {
namespace {

/// The nodes that one block holds, in preorder.
struct BlockMembers {
  std::array<Index, block_width> nodes;
  Index count;
};

/// Starts from the root, and replaces nodes by their children until the block is full.
BlockMembers members_below(View<BvhNode> nodes, Index root) {
  // Members with at most this many terminal nodes are one level of blocks lower than the root.
  Index lower_level = 1;
  while (lower_level <= (nodes[root].terminal_count - 1) / block_width) lower_level *= block_width;
  BlockMembers members{{root}, 1};
  if (nodes[root].terminal_count <= block_width) {
    members.count = 0;
    for (Index i = root; i < root + nodes[root].subtree_size(); ++i) {
      if (nodes[i].is_terminal()) members.nodes[members.count++] = i;
    }
    return members;
  }
  for (; members.count < block_width; ++members.count) {
    // Nodes that are too deep come first, then large ones. One that would fill a block of terminal
    // nodes stays whole, or that block would become two half-empty ones.
    const auto urgency = [&](Index index) {
      const BvhNode& node = nodes[index];
      const bool stays =
          node.is_terminal() || (node.terminal_count <= block_width &&
                                 members.count + node.terminal_count > block_width + 1);
      return std::pair(stays ? 0 : node.terminal_count > lower_level ? 2 : 1, node.size());
    };
    const auto end = members.nodes.begin() + members.count;
    const auto next = std::ranges::max_element(members.nodes.begin(), end, {}, urgency);
    if (urgency(*next).first == 0) break;
    std::move_backward(next + 1, end, end + 1);
    next[1] = nodes[*next].second_child;
    ++*next;
  }
  return members;
}

NodeBlock block_of(View<BvhNode> nodes, const BlockMembers& members) {
  NodeBlock block{};
  for (Index lane = 0; lane < members.count; ++lane) {
    block.set_box(lane, nodes[members.nodes[lane]].box);
    block.nodes[lane] = members.nodes[lane];
  }
  return block;
}

/// Marks the nodes from `index` down to the members, the first of which is in `lane`. Returns the
/// lane after the last.
Index mark_lanes(Vector<BvhNode>& nodes, Index index, const BlockMembers& members, Index block,
                 Index lane) {
  if (members.nodes[lane] == index) return lane + 1;
  const Index middle = mark_lanes(nodes, index + 1, members, block, lane);
  const Index end = mark_lanes(nodes, nodes[index].second_child, members, block, middle);
  nodes[index].block = block;
  nodes[index].lanes = static_cast<std::uint16_t>((1U << end) - (1U << lane));
  return end;
}

void add_blocks_below(Body& body, Index root) {
  if (body.nodes[root].is_terminal()) return;
  const BlockMembers members = members_below(body.nodes, root);
  mark_lanes(body.nodes, root, members, size_of(body.node_blocks), 0);
  body.node_blocks.push_back(block_of(body.nodes, members));
  for (Index lane = 0; lane < members.count; ++lane) add_blocks_below(body, members.nodes[lane]);
}

}  // namespace

int depth_in_blocks(const BodyView& body) {
  Vector<int> depths(body.node_blocks.size(), 1);
  for (Index i = 0; i < body.nodes.size(); ++i) {
    const BvhNode& node = body.nodes[i];
    if (node.is_terminal()) continue;
    for (const Index child : {i + 1, node.second_child}) {
      const Index block = body.nodes[child].block;
      if (!body.nodes[child].is_terminal() && block != node.block)
        depths[block] = depths[node.block] + 1;
    }
  }
  const int below_terminals = !body.images.empty()    ? int{most_image_levels}
                              : body.clusters.empty() ? 0
                                                      : 1;
  return (depths.empty() ? 0 : *std::ranges::max_element(depths)) + below_terminals;
}

void add_node_blocks(Body& body) {
  body.node_blocks.clear();
  if (body.nodes.empty()) return;
  reserve_in_large_pages(body.node_blocks, body.nodes.size() / 12);
  add_blocks_below(body, 0);
}

}  // namespace clearway::detail
