// A few points that stand in for the whole gripper at any orientation. They settle most poses and
// motions among light obstacles before the hull trees are asked.
#pragma once

#include "collision/filled_boxes.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

using PointLanes = std::array<Lanes, 3>;

/// Its points are not reflected, and are in the frame of the gripper's box.
struct alignas(64) Proxy {
  std::array<PointLanes, 2> corners;  ///< Their hull holds the gripper.
  /// Each chord lies within one convex piece, and reaches a leg to either side of its middle.
  PointLanes middles;
  PointLanes legs;
  Vec3 centre;  ///< Of the box, from the gripper's origin.
  Rotation axes;
  Vec3f half;
  float radius;         ///< No corner and no point of the gripper is farther from the centre.
  FilledBoxes targets;  ///< Of the obstacles, for the chords to pass through.
};

Proxy proxy_of(const BodyView& gripper, const BodyView& obstacles);

}  // namespace clearway::detail
