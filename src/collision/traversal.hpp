// The traversal of two BVHs that every query takes, on the CPU and on the GPU.
#pragma once

#include "collision/node_sum.hpp"
#include "collision/tile_tests.hpp"

namespace clearway::detail {

/// Each step of a traversal goes down at least one level of either BVH, of a cluster, or of an
/// image.
inline constexpr int full_bvh_stack = 2 * (bvh_depth_limit + 1) + most_image_levels;

/// What a search wants done with a pair of nodes.
enum class Visit { pass, open, stop };

/// One body's item, to be tested against a block of the other body's boxes.
struct Opening {
  const BvhItem& item;
  const NodeBlock& block;
  Vec3 shift;   ///< Leads from the block's stored boxes to where they lie in their body.
  Index lanes;  ///< Has a bit for each lane that is in use.
  bool is_block_moving;

  /// Tests in the frame of the block, with the moving body at this pose. `travel` bounds how far
  /// from there the tests will look.
  template <bool WithEdges, class R>
  CLEARWAY_HD BoxTests<WithEdges> tests(Vec3 position, const R& rotation, double travel) const {
    const OrientedBox box = item.box();
    if (!is_block_moving)
      return {{rotation(box.centre) + position - shift, rotation(box.axes), box.half},
              block,
              travel,
              lanes};
    return {{rotation.undo(box.centre - position) - shift, rotation.inverse()(box.axes), box.half},
            block,
            travel,
            lanes};
  }

  /// How the item moves in the frame of the block, when the moving body moves by `step`.
  template <class R>
  CLEARWAY_HD Vec3f relative(Vec3 step, const R& rotation) const {
    return to_float(is_block_moving ? -rotation.undo(step) : step);
  }
};

/// An item of the moving body, to be tested against a block of an image's tiles.
struct TileOpening {
  const BvhItem& item;
  TileBlock block;

  /// `whole` is the image's node, or one of its tiles.
  CLEARWAY_HD TileOpening(const BvhItem& moving, const BodyView& fixed, Index whole)
      : item(moving),
        block{image_in(fixed, fixed.nodes[node_of(fixed, whole)].block),
              first_below(fixed, whole)} {}

  /// The moving body goes by `step` from this pose. `hint` is a unit vector from the image toward
  /// the item, along which the two are likely to be apart, or zero.
  template <class R>
  CLEARWAY_HD TileTests tests(Vec3 position, const R& rotation, Vec3 step, Vec3 hint) const {
    const OrientedBox box = item.box();
    TileTests own(block.view.image, {rotation(box.centre) + position, rotation(box.axes), box.half},
                  step);
    if (item.is_leaf() && !(hint == Vec3{}))
      own.set_plane(block.view.image,
                    {hint, dot(hint, position) - item.height(-rotation.undo(hint))});
    return own;
  }

 private:
  CLEARWAY_HD static TileItem first_below(const BodyView& body, Index whole) {
    if (TileItem::is_one(whole)) return TileItem::of(whole).first_child();
    const Index image = body.nodes[whole].block;
    return {image, 0, 0, body.images[image].top_level};
  }
};

/// Of two items that are not both leaves, a traversal opens the larger one.
CLEARWAY_HD inline bool opens_moving_item(const NodeSum& sum) {
  CLEARWAY_ASSERT(!sum.is_leaf());
  const BvhItem& moving = sum.moving_item();
  const BvhItem& fixed = sum.fixed_item();
  return fixed.is_leaf() || (!moving.is_leaf() && moving.node().size() > fixed.size());
}

CLEARWAY_HD inline Opening opening_of(const BodyView& body, const BvhNode& parent,
                                      const BvhItem& other, bool is_moving) {
  if (!parent.is_cluster())
    return {other, body.node_blocks[parent.block], Vec3{}, parent.lanes, is_moving};
  return {other, body.cluster_blocks[parent.block], body.clusters[parent.cluster].shift,
          parent.lanes, is_moving};
}

/// One block that a traversal has opened. It has no default values, so that a query need not clear
/// its stack.
struct TraversalStep {
  Lanes keys;
  const NodeBlock* block;  ///< It is null for a cluster, and for tiles.
  Index moving_node;       ///< Either this node was opened, or the next one.
  Index fixed_node;        ///< Where tiles were opened, this is the first of them.
  bool opens_moving;
  Index lanes;  ///< Has a bit for each lane that is still to be visited.

  template <class Search>
  CLEARWAY_HD void open(const BodyPair& bodies, NodePair whole, const NodeSum& sum,
                        const Search& search) {
    const BvhItem& moving = sum.moving_item();
    const BvhItem& fixed = sum.fixed_item();
    opens_moving = opens_moving_item(sum);
    const BvhNode& parent = (opens_moving ? moving : fixed).node();
    const BodyView& body = opens_moving ? bodies.moving : bodies.fixed;
    moving_node = whole.moving;
    fixed_node = whole.fixed;
    if (parent.is_image()) [[unlikely]] {
      const TileOpening tiles(moving, body, whole.fixed);
      block = nullptr;
      fixed_node = tiles.block.first.number();
      search.set_keys(tiles, keys);
      lanes = lanes_up_to(keys, search.key_limit());
      return;
    }
    block = parent.is_cluster() ? nullptr : &body.node_blocks[parent.block];
    search.set_keys(opening_of(body, parent, opens_moving ? fixed : moving, opens_moving), keys);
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
    next = {.moving = moving_node, .fixed = fixed_node};
    Index& opened = opens_moving ? next.moving : next.fixed;
    opened = block != nullptr           ? block->nodes[lane]
             : TileItem::is_one(opened) ? TileItem::of(opened).in_lane(lane).number()
                                        : member_of(opened, lane);
    return true;
  }
};

static_assert(std::is_trivially_default_constructible_v<TraversalStep>);

/// The stack of a traversal on the CPU, which is large enough for any BVHs.
struct OwnStack {
  using Threads = OneThread;

  CLEARWAY_HD explicit OwnStack(const BodyPair& /*bodies*/) {}
  CLEARWAY_HD TraversalStep& operator[](int level) {
    CLEARWAY_ASSERT(level < full_bvh_stack);
    return steps[level];
  }

  std::array<TraversalStep, full_bvh_stack> steps;
};

/// Goes depth first from `root`, and among the lanes of a block by rising key. It skips the pairs
/// that are allowed to touch. A search has these members:
///   set_keys(opening, keys)  gives each box or tile of a block a key
///   key_limit()              lanes with a higher key are dropped
///   visit(pair, sum, key)    never returns `open` for two leaves; the root's key is -far_away
template <class Stack = OwnStack, class Search>
CLEARWAY_HD void traverse(const BodyPair& bodies, Search& search, NodePair root = {}) {
  if (bodies.fixed.nodes.empty() || bodies.moving.nodes.empty()) return;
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
