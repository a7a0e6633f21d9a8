// The stack of a traversal of two BVHs, for a warp. Each of 16 lanes tests one box of a block.
#pragma once

#include "collision/queries.hpp"
#include "warp_gjk.cuh"

namespace clearway::detail {

/// One box of a block that a warp has opened. Only its own lane reads or writes it.
struct WaitingPair {
  float key;  ///< It is infinite if the pair is not to be visited.
  NodePair pair;
};

namespace CLEARWAY_DEVICE_NAMESPACE {

/// The twin of `TraversalStep`.
class WarpStep {
 public:
  CLEARWAY_ON_DEVICE explicit WarpStep(WaitingPair* waiting) : waiting_(waiting) {}

  template <class Search>
  CLEARWAY_ON_DEVICE void open(const BodyPair& bodies, NodePair whole, const NodeSum& sum,
                               const Search& search) const {
    const bool opens_moving = opens_moving_item(sum);
    const BodyView& body = opens_moving ? bodies.moving : bodies.fixed;
    const BvhNode& parent = body.nodes[node_of(body, opens_moving ? whole.moving : whole.fixed)];
    if (parent.is_image()) {
      open_tiles(bodies, whole, search);
      return;
    }
    const BvhItem other(opens_moving ? bodies.fixed : bodies.moving,
                        opens_moving ? whole.fixed : whole.moving);
    const Opening opening = opening_of(body, parent, other, opens_moving);
    const Keys keys{waiting_, opening, whole, parent.is_cluster(), search.key_limit()};
    search.set_keys(opening, keys);
  }

  CLEARWAY_ON_DEVICE bool take(float key_limit, NodePair& next, float& key) const {
    PerLane<float> keys;
    PerLane<NodePair> pairs;
    Warp::for_each_lane([&](Index lane) {
      const WaitingPair own = lane < block_width ? waiting_[lane] : WaitingPair{never, {}};
      keys[lane] = own.key;
      pairs[lane] = own.pair;
    });
    key = Warp::least(keys);
    if (key == never || key > key_limit) return false;
    const Index best = lowest_bit(Warp::ballot([&](Index lane) { return keys[lane] == key; }));
    Warp::for_each_lane([&](Index lane) {
      if (lane == best) waiting_[lane].key = never;
    });
    next = pairs.of(best);
    return true;
  }

 private:
  static constexpr float never = std::numeric_limits<float>::infinity();

  /// What `BoxTests` hands its keys to.
  struct Keys {
    WaitingPair* waiting;
    const Opening& opening;
    NodePair whole;
    bool is_cluster;
    float limit;

    template <class Key>
    CLEARWAY_ON_DEVICE void set(const Key& key_of) const {
      Warp::for_each_lane([&](Index lane) {
        if (lane >= block_width) return;
        const bool is_moving = opening.is_block_moving;
        const Index item = is_cluster ? member_of(is_moving ? whole.moving : whole.fixed, lane)
                                      : opening.block.nodes[lane];
        const float key = key_of(lane);
        const bool waits = (opening.lanes >> lane & 1) != 0 && key <= limit;
        waiting[lane] = {waits ? key : never,
                         {is_moving ? item : whole.moving, is_moving ? whole.fixed : item}};
      });
    }
  };

  /// The same for `TileTests`.
  struct TileKeys {
    WaitingPair* waiting;
    Index moving;
    TileItem first;
    float limit;

    template <class Key>
    CLEARWAY_ON_DEVICE void set(const Key& key_of) const {
      Warp::for_each_lane([&](Index lane) {
        if (lane >= block_width) return;
        const float key = key_of(lane);
        waiting[lane] = {key <= limit ? key : never, {moving, first.in_lane(lane).number()}};
      });
    }
  };

  /// A call would take more stack than a turning motion's kernel can spare, so this is inlined.
  template <class Search>
  CLEARWAY_ON_DEVICE void open_tiles(const BodyPair& bodies, NodePair whole,
                                     const Search& search) const {
    const BvhItem moving(bodies.moving, whole.moving);
    const TileOpening opening(moving, bodies.fixed, whole.fixed);
    const TileKeys keys{waiting_, whole.moving, opening.block.first, search.key_limit()};
    search.set_keys(opening, keys);
  }

  WaitingPair* waiting_;
};

/// The calling warp's share of the pool. A stack of its own would have to hold the deepest trees,
/// and the driver would keep that much for every thread that the device can run.
class WarpStack {
 public:
  using Threads = WholeWarp;

  CLEARWAY_ON_DEVICE explicit WarpStack(const BodyPair& bodies) : pool_(bodies.stacks) {
    pool_.pairs += std::size_t{Warp::number()} * pool_.depth * block_width;
  }

  CLEARWAY_ON_DEVICE WarpStep operator[](int level) const {
    CLEARWAY_ASSERT(static_cast<Index>(level) < pool_.depth);
    return WarpStep(pool_.pairs + std::ptrdiff_t{level} * block_width);
  }

 private:
  StackPool pool_;
};

/// A `Bvh` for a kernel that has one place to call it from. The bodies' addresses are then
/// constants.
struct InlinedBvh {
  template <class AnySweep>
  CLEARWAY_ON_DEVICE double operator()(const BodyPair& bodies, NodePair root, const AnySweep& sweep,
                                       Interval span, Want want, Hit& hit) const {
    return sweep_bvhs<WarpStack>(bodies, root, sweep, span, want, hit);
  }
};

}  // namespace CLEARWAY_DEVICE_NAMESPACE
}  // namespace clearway::detail
