#include "collision/proximity.hpp"

#include <algorithm>

namespace clearway::detail {
namespace {

/// The weights of one to three corners for the point of their span that is nearest to `point`.
Vec3 weights_toward(View<Vec3> corners, Vec3 point) {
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

}  // namespace

Witness witness_of(const BodyPair& bodies, NodePair leaves, const Transform<>& pose) {
  const NodeSum sum(bodies, leaves);
  CLEARWAY_ASSERT(sum.is_leaf());
  const BvhItem& moving = sum.moving_item();
  const BvhItem& fixed = sum.fixed_item();
  const auto& [position, turn] = pose;
  struct Corner {
    Vec3 sum;
    Vec3 fixed;
  };
  // Enough for flat pieces to be exact, and round ones within about a microradian.
  std::array<Corner, 48> seen;
  Simplex simplex;
  Vec3 away = first_direction(sum.middle(turn), position);
  for (Corner& corner : seen) {
    const Vec3 normal = normalized(away);
    corner.fixed = fixed.support_point(normal);
    corner.sum = corner.fixed - turn(moving.support_point(-turn.undo(normal)));
    const bool is_first = &corner == seen.data();
    if (simplex.has(corner.sum) ||
        (!is_first && dot(normal, position - corner.sum) >= norm(away) * (1 - 1e-12)))
      break;
    Simplex grown = simplex;
    grown.add(corner.sum);
    const Vec3 nearer = grown.reduce_toward(position);
    if (!is_first && !(squared_norm(nearer) > 0 && squared_norm(nearer) <= squared_norm(away)))
      break;
    simplex = grown;
    away = nearer;
  }

  const Vec3 weights = weights_toward(simplex.corners(), position);
  Vec3 point{};
  for (Index i = 0; i < simplex.corners().size(); ++i)
    point = point + std::ranges::find(seen, simplex.corners()[i], &Corner::sum)->fixed *
                        weights[static_cast<int>(i)];
  const Vec3 normal = normalized(away);
  return {point + normal * fixed.rounding(), point + away - normal * moving.rounding(), normal};
}

}  // namespace clearway::detail
