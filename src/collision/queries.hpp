// Collision, time of impact and distance for two bodies. These need no table, and the CPU and the
// GPU run the same code.
//
// A `Bvh` is called as `sweep_bvhs` is, and says where that runs: `CpuBvh`, or a `PlainBvh` with
// the stack of a warp on a GPU.
#pragma once

#include "collision/containment.hpp"
#include "collision/cpu_bvh.hpp"
#include "collision/motion.hpp"
#include "collision/turning_sweep.hpp"
#include "collision/walk.hpp"

namespace clearway::detail {

template <class Stack = OwnStack>
struct PlainBvh {
  template <class AnySweep>
  CLEARWAY_HD CLEARWAY_OUTLINED double operator()(const BodyPair& bodies, NodePair root,
                                                  const AnySweep& sweep, Interval span, Want want,
                                                  Hit& hit) const {
    return sweep_bvhs<Stack>(bodies, root, sweep, span, want, hit);
  }
};

/// Where within `span` a sweep meets a surface.
template <class Bvh, class AnySweep>
CLEARWAY_HD Hit sweep_surfaces(const Bvh& bvh, const BodyPair& bodies, const AnySweep& sweep,
                               Interval span, Want want) {
  Hit hit;
  const double unexamined = bvh(bodies, {}, sweep, span, want, hit);
  hit.t = lesser(hit.t, unexamined);
  return hit;
}

/// Where within `span` a motion meets a surface.
template <class Bvh, class Motion>
CLEARWAY_HD Hit walk_surfaces(const Bvh& bvh, const BodyPair& bodies, const Motion& motion,
                              Interval span, Threshold threshold, Want want) {
  return walk(motion, span, threshold, want, [&](const auto& chord, Want wanted) {
    return sweep_surfaces(bvh, bodies, chord, {0, 1}, wanted);
  });
}

/// Discrete collision detection: a contact at one pose, or one body inside the other.
template <class Bvh, class R>
CLEARWAY_HD Hit collide(const Bvh& bvh, const BodyPair& bodies, const Transform<R>& pose,
                        Threshold threshold, Want want) {
  const Hit hit = sweep_surfaces(bvh, bodies, resting_at(pose, threshold), {0, 0}, want);
  return hit.blocked() ? hit : containment_hit(bodies, pose);
}

/// Continuous collision detection: the first contact within `span`, or any. A motion from a free
/// start meets a surface before it is inside a solid, so containment is tested at the start alone.
template <class Bvh, class Motion>
CLEARWAY_HD Hit time_of_impact(const Bvh& bvh, const BodyPair& bodies, const Motion& motion,
                               Interval span, Threshold threshold, Want want) {
  if (bodies.has_solids()) {
    if (const Hit held = containment_hit(bodies, motion.pose_at(span.begin)); held.blocked())
      return {span.begin, held.fixed_part, held.moving_part};
  }
  return walk_surfaces(bvh, bodies, motion, span, threshold, want);
}

struct Distance {
  double metres;  ///< It is never too large, and is 0 in contact.
  Hit parts{};    ///< It names none if no pair is nearer than the limit.
  NodePair leaves{no_index, no_index};
};

/// The distance between two bodies, or `limit` if that is less. It is too small by at most `slack`.
template <class R>
Distance distance_between(const BodyPair& bodies, const Transform<R>& pose, double slack,
                          double limit) {
  if (const Hit held = containment_hit(bodies, pose); held.blocked()) return {0, held};
  // Half of the slack is held back for rounding.
  const double half = slack / 2;
  const auto [distance, leaves] = CpuBvh::nearest_pair(bodies, pose, {half, limit + half});
  if (leaves.fixed == no_index) return {limit};
  return {greater(distance - half, 0.0), NodeSum(bodies, leaves).hit_at(0), leaves};
}

}  // namespace clearway::detail
