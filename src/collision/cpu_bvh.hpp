// The searches of two BVHs, compiled for the best instruction set that this CPU has.
#pragma once

#include <functional>

#include "collision/proximity.hpp"

namespace clearway::detail {

struct Proxy;

using PairTaker = std::function<bool(NodePair leaves, double t)>;

struct CpuBvh {
  /// With the proxy of the two bodies, the broad phase comes first for poses and turning sweeps.
  const Proxy* proxy = nullptr;

  /// This is `sweep_bvhs`.
  template <class AnySweep>
  double operator()(const BodyPair& bodies, NodePair root, const AnySweep& sweep, Interval span,
                    Want want, Hit& hit) const;

  /// It ignores containment.
  template <class R>
  static NearestPair nearest_pair(const BodyPair& bodies, const Transform<R>& pose,
                                  const NearestOptions& options);

  template <class AnySweep>
  static void touched_pairs(const BodyPair& bodies, const AnySweep& sweep, const PairTaker& take);
};

/// This is `visit_touched_pairs`. It allocates nothing.
template <class AnySweep = Sweep, class Take>
void for_each_touched_pair(const BodyPair& bodies, const AnySweep& sweep, const Take& take) {
  CpuBvh::touched_pairs(bodies, sweep, std::cref(take));
}

}  // namespace clearway::detail
