// A few points that stand in for the whole moving body at any orientation. They settle most poses
// and motions among light geometry before the BVHs are asked.
#pragma once

#include "collision/filled_boxes.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

using PointLanes = std::array<Lanes, 3>;

/// Its points are in the frame of the moving body's box.
struct alignas(64) Proxy {
  std::array<PointLanes, 2> corners;  ///< Their hull holds the moving body.
  /// Each chord lies within one convex piece, and reaches a leg to either side of its middle.
  PointLanes middles;
  PointLanes legs;
  Vec3 centre;  ///< The box lies here in the moving body's frame.
  Rotation axes;
  Vec3f half;
  float radius;         ///< No corner and no point of the moving body is farther from the centre.
  FilledBoxes targets;  ///< A chord through one of these proves a contact.
};

Proxy proxy_of(const BodyView& moving, const BodyView& fixed);

}  // namespace clearway::detail
