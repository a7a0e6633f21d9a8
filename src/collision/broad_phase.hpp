// The broad phase: the moving body's proxy against the fixed body's boxes. The BVHs get only the
// nodes and the times that this leaves in doubt. If any contact will do, a hit may name no parts.
#pragma once

#include "collision/proxy_screen.hpp"
#include "collision/turning_sweep.hpp"

namespace clearway::detail {

/// Tests a pose, which is a sweep with no step. `Bvh` is as in queries.hpp.
template <class Bvh>
double screen(const Proxy& proxy, const Bvh& bvh, const BodyPair& bodies, const RotatedSweep& pose,
              Interval span, Want want, Hit& hit) {
  ProxyScreen<1> boxes(proxy, bodies, {{{pose.from, pose.rotation}}}, pose, 0);
  if (boxes.run(wants_any(want))) hit = {span.begin, some_part};
  for (const Doubt& doubt : boxes.doubts()) {
    if (!hit.blocked()) bvh(bodies, {0, doubt.node}, pose, span, want, hit);
  }
  return infinity;
}

/// Tests a motion, in stretches that turn little.
template <class Bvh>
double screen(const Proxy& proxy, const Bvh& bvh, const BodyPair& bodies, const TurningSweep& sweep,
              Interval span, Want want, Hit& hit) {
  std::array rotations{sweep.rotation_at(span.begin), Rotation{}};
  for (double begin = span.begin;; rotations[0] = rotations[1]) {
    const double end = sweep.stretch_end({begin, span.end}, widest_turn);
    const double turn = sweep.turn * (end - begin);
    rotations[1] = sweep.rotation_at(end);
    ProxyScreen<2> boxes(proxy, bodies,
                         {{{sweep.at(begin), rotations[0]}, {sweep.at(end), rotations[1]}}}, sweep,
                         sweep.radius * turn * turn / 8);
    if (boxes.run(wants_any(want))) hit = {begin, some_part};
    for (const auto& [node, shares] : boxes.doubts()) {
      const double last = lesser(begin + (end - begin) * shares.end, end);
      const double first = lesser(begin + (end - begin) * shares.begin, last);
      if (decides(hit, want) || first >= hit.t) break;
      bvh(bodies, {0, node}, sweep, {first, lesser(last, hit.t)}, want, hit);
    }
    if (hit.blocked() || end == span.end) return infinity;
    begin = end;
  }
}

}  // namespace clearway::detail
