// The points at which two pieces are nearest.
#pragma once

#include "collision/node_sum.hpp"

namespace clearway::detail {

/// The two nearest points, in the fixed body's frame.
struct Witness {
  Vec3 on_fixed;
  Vec3 on_moving;
  Vec3 normal;  ///< This unit vector leads from the first toward the second.
};

/// The weights of one to three corners for the point of their span that is nearest to `point`.
CLEARWAY_HD inline Vec3 weights_toward(View<Vec3> corners, Vec3 point) {
  if (corners.size() == 1) return {1, 0, 0};
  const Vec3 u = corners[1] - corners[0];
  const Vec3 offset = point - corners[0];
  if (corners.size() == 2) {
    const double t = dot(offset, u) / squared_norm(u);
    return {1 - t, t, 0};
  }
  const Vec3 v = corners[2] - corners[0];
  const Vec3 normal = cross(u, v);
  const double s = dot(cross(offset, v), normal) / squared_norm(normal);
  const double t = dot(cross(u, offset), normal) / squared_norm(normal);
  return {1 - s - t, s, t};
}

/// The two leaves are apart.
CLEARWAY_HD CLEARWAY_OUTLINED inline Witness witness_of(const BodyPair& bodies, NodePair leaves,
                                                        const Transform<>& pose) {
  const NodeSum sum(bodies, leaves);
  CLEARWAY_ASSERT(sum.is_leaf());
  const BvhItem& moving = sum.moving_item();
  const BvhItem& fixed = sum.fixed_item();
  const auto& [position, turn] = pose;
  // Enough for flat pieces to be exact, and round ones within about a microradian.
  constexpr int most_iterations = 48;
  Simplex simplex;
  std::array<Vec3, 4> on_fixed{};  // Each corner of the simplex comes from this point.
  Vec3 away = first_direction(sum.middle(turn), position);
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const Vec3 normal = normalized(away);
    const Vec3 own = fixed.support_point(normal);
    const Vec3 corner = own - turn(moving.support_point(-turn.undo(normal)));
    if (simplex.has(corner) ||
        (iteration > 0 && dot(normal, position - corner) >= norm(away) * (1 - 1e-12)))
      break;
    Simplex grown = simplex;
    grown.add(corner);
    const Vec3 nearer = grown.reduce_toward(position);
    if (iteration > 0 && !(squared_norm(nearer) > 0 && squared_norm(nearer) <= squared_norm(away)))
      break;
    std::array<Vec3, 4> kept{own, own, own, own};
    for (Index i = 0; i < grown.corners().size(); ++i) {
      for (Index k = 0; k < simplex.corners().size(); ++k)
        kept[i] = grown.corners()[i] == simplex.corners()[k] ? on_fixed[k] : kept[i];
    }
    on_fixed = kept;
    simplex = grown;
    away = nearer;
  }

  const Vec3 weights = weights_toward(simplex.corners(), position);
  const Vec3 point = on_fixed[0] * weights.x + on_fixed[1] * weights.y + on_fixed[2] * weights.z;
  const Vec3 normal = normalized(away);
  return {point + normal * fixed.rounding(), point + away - normal * moving.rounding(), normal};
}

}  // namespace clearway::detail
