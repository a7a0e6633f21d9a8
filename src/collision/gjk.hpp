// The Gilbert-Johnson-Keerthi algorithm (GJK) against a convex set that is given by its support
// function. `separation` is its distance query, as in G. van den Bergen, "Proximity Queries and
// Penetration Depth Computation on 3D Game Objects". `first_touch` is its ray cast, which moves the
// ray's origin up to each supporting plane that lies ahead, as described in "Game Physics Pearls".
//
// Only a supporting plane ever proves a gap, so whatever goes wrong in the iteration errs toward
// contact.
#pragma once

#include "collision/sweep.hpp"
#include "math/simplex.hpp"
#include "math/tolerances.hpp"

namespace clearway::detail {

/// An iteration that has not ended by then reports a contact.
inline constexpr int gjk_iteration_limit = 128;

CLEARWAY_HD inline Vec3 first_direction(Vec3 from, Vec3 to) {
  return squared_norm(to - from) > 1e-200 ? to - from : Vec3{1, 0, 0};
}

/// The first parameter within `span` at which the sweep meets the set, or infinity. The search
/// begins with the direction `away`, which should lead from the set to the sweep and is not zero. A
/// miss sets it to the normal that proved it, which often does so for the next set too.
template <class AnySimplex = Simplex, class SupportFunction>
CLEARWAY_HD double first_touch(const SupportFunction& support_point, const Sweep& sweep,
                               Interval span, Vec3& away) {
  const double stop = sweep.reach + sweep.slack * slack_share::standoff;
  const double touch = sweep.reach + sweep.slack * slack_share::touch;
  double t = span.begin;
  Vec3 point = sweep.at(t);
  Vec3 direction = away;
  AnySimplex simplex;
  for (int iteration = 0; iteration < gjk_iteration_limit; ++iteration) {
    const Vec3 normal = normalized(direction);
    const Vec3 corner = support_point(normal);
    const double gap = dot(normal, point - corner) - stop;
    if (gap > 0) {
      const double closing = -dot(normal, sweep.step);
      if (gap > closing * (span.end - t)) {
        away = normal;
        return infinity;
      }
      t += gap / closing;
      point = sweep.at(t);
    }
    if (!simplex.has(corner)) {
      simplex.add(corner);
    } else if (gap <= 0) {
      break;
    }
    direction = simplex.reduce_toward(point);
    if (!(squared_norm(direction) > touch * touch)) break;
  }
  return t;
}

/// `middle` is a point near the middle of the set.
template <class SupportFunction>
CLEARWAY_HD double first_touch(const SupportFunction& support_point, Vec3 middle,
                               const Sweep& sweep, Interval span) {
  Vec3 away = first_direction(middle, sweep.at(span.begin));
  return first_touch(support_point, sweep, span, away);
}

/// Bounds on the distance from a set to a point.
struct Separation {
  /// The gap along `normal`, which is negative if that plane does not separate the two.
  double at_least = -infinity;
  double at_most = infinity;
  Vec3 normal{};  ///< Unit, from the set toward the point.
};

/// Iterates until the bounds are within `slack` of each other, or the lower one exceeds `limit`.
/// The slack is a length, or a function of the lower bound. A ball of radius `rounding` is added to
/// the set. The search begins with the direction `away`, which is not zero.
template <class AnySimplex = Simplex, class SupportFunction, class Slack>
CLEARWAY_HD Separation separation(const SupportFunction& support_point, double rounding, Vec3 away,
                                  Vec3 point, const Slack& slack, double limit) {
  Separation result;
  AnySimplex simplex;
  for (int iteration = 0; iteration < gjk_iteration_limit; ++iteration) {
    const Vec3 normal = normalized(away);
    const Vec3 corner = support_point(normal);
    const double gap = dot(normal, point - corner);
    if (gap > result.at_least) result = {gap, result.at_most, normal};
    if (gap > limit + rounding || simplex.has(corner)) break;
    simplex.add(corner);
    away = simplex.reduce_toward(point);
    result.at_most = norm(away);
    double enough = greater(result.at_least, 0.0);
    if constexpr (std::is_arithmetic_v<Slack>) {
      enough += slack;
    } else {
      enough += slack(result.at_least - rounding);
    }
    if (!(result.at_most > enough)) break;
  }
  return {result.at_least - rounding, result.at_most - rounding, result.normal};
}

}  // namespace clearway::detail
