// Poses and turning motions against all surfaces: the proxy first, and then the hull trees for what
// it leaves in doubt. `Tests` has `turned_contact` and `sweep_turning`, which are compiled apart.
#pragma once

#include "collision/proxy_screen.hpp"
#include "collision/turning_sweep.hpp"

namespace clearway::detail {

/// A single node has no block of boxes to screen.
inline bool can_screen(const Proxy* proxy, const BodyPair& bodies) {
  return proxy != nullptr && bodies.obstacles.nodes.size() > 1;
}

/// Of a sweep with no step. If any contact will do, the hit may name no parts.
template <class Tests>
Hit screened_contact(const Proxy* proxy, const BodyPair& bodies, const Sweep& sweep,
                     const Rotation& turn, Want want) {
  if (!can_screen(proxy, bodies)) return Tests::turned_contact(bodies, {0, 0}, sweep, turn);
  ProxyScreen<1> screen(*proxy, bodies.obstacles, {{{sweep.from, turn}}}, sweep, 0);
  if (screen.run(wants_any(want))) return {0, some_obstacle};
  for (const Doubt& doubt : screen.doubts()) {
    if (const Hit hit = Tests::turned_contact(bodies, {0, doubt.node}, sweep, turn); hit.blocked())
      return hit;
  }
  return {};
}

/// As `screened_sweep`, for a span that turns little. The gripper has these turns at its ends.
template <class Tests>
Hit screened_stretch(const Proxy& proxy, const BodyPair& bodies, const TurningSweep& sweep,
                     Interval span, const std::array<Rotation, 2>& turns, Want want) {
  const double width = span.end - span.begin;
  const double turn = sweep.turn * width;
  ProxyScreen<2> screen(
      proxy, bodies.obstacles,
      {{{sweep.line.at(span.begin), turns[0]}, {sweep.line.at(span.end), turns[1]}}}, sweep.line,
      sweep.radius * turn * turn / 8);
  if (screen.run(wants_any(want))) return {span.begin, some_obstacle};
  Hit hit;
  for (const auto& [node, shares] : screen.doubts()) {
    const Interval own{span.begin + width * shares.begin,
                       lesser(lesser(span.begin + width * shares.end, span.end), hit.t)};
    if (own.begin >= hit.t) break;
    const Hit found =
        Tests::sweep_turning(bodies, {0, node}, sweep, {lesser(own.begin, own.end), own.end}, want);
    if (found.t < hit.t) hit = found;
    if (hit.blocked() && wants_any(want)) break;
  }
  return hit;
}

/// As `sweep_turning` from the roots. If any contact will do, the hit may name no parts.
template <class Tests>
Hit screened_sweep(const Proxy* proxy, const BodyPair& bodies, const TurningSweep& sweep,
                   Interval span, Want want) {
  if (!can_screen(proxy, bodies)) return Tests::sweep_turning(bodies, {0, 0}, sweep, span, want);
  std::array turns{sweep.rotation_at(span.begin), Rotation{}};
  for (double begin = span.begin;; turns[0] = turns[1]) {
    const double end = sweep.stretch_end({begin, span.end}, widest_turn);
    turns[1] = sweep.rotation_at(end);
    const Hit hit = screened_stretch<Tests>(*proxy, bodies, sweep, {begin, end}, turns, want);
    if (hit.blocked() || end == span.end) return hit;
    begin = end;
  }
}

}  // namespace clearway::detail
