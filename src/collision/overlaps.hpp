// Tests on two pieces that overlap, where GJK has no distance to give.
#pragma once

#include "collision/node_sum.hpp"

namespace clearway::detail {

/// The normals along which two overlapping pieces most likely part soonest, besides that of a move.
/// They are all there are for boxes and for flat faces.
template <class R = NoRotation>
Vector<Vec3> likely_normals(const NodeSum& sum, Vec3 move, const R& rotation = {}) {
  Vector<Vec3> normals;
  const auto add = [&](Vec3 normal) {
    if (norm(normal) <= 1e-9) return;
    normals.push_back(normalized(normal));
    normals.push_back(-normalized(normal));
  };
  add(move);
  const Frame moving_axes = sum.moving_item().box().axes;
  const Frame fixed_axes = sum.fixed_item().box().axes;
  for (const Vec3& a : fixed_axes) {
    add(a);
    for (const Vec3& b : moving_axes) add(cross(a, rotation(b)));
  }
  for (const Vec3& b : moving_axes) add(rotation(b));
  return normals;
}

/// Whether the sum blocks every corner of a box about the sweep's position, and so all of it. If
/// not, `normal` is that of a plane which parts a corner from the sum.
inline bool blocks_corners(const NodeSum& sum, RotatedSweep centre, const Frame& axes, Vec3 half,
                           Vec3& normal) {
  const Vec3 middle = centre.from;
  for (int corner = 0; corner < 8; ++corner) {
    const Vec3 signs{corner % 2 * 2 - 1.0, corner / 2 % 2 * 2 - 1.0, corner < 4 ? -1.0 : 1.0};
    if ((signs.x > 0 && half.x == 0) || (signs.y > 0 && half.y == 0) ||
        (signs.z > 0 && half.z == 0))
      continue;
    centre.from = middle + Rotation{axes}(scaled(signs, half));
    if (sum.first_touch(centre, centre.rotation, {0, 0}, normal) > 0) return false;
  }
  return true;
}

}  // namespace clearway::detail
