// The balls and boxes around a link, in float.
#pragma once

#include "body/body.hpp"
#include "kinematics/float_pose.hpp"

namespace clearway::detail {

struct FloatBall {
  Vec3f centre;
  float radius;
};

struct FloatBox {
  FloatPose pose;
  Vec3f half;
};

/// Up to 16 balls that hold something.
struct alignas(64) BallBlock {
  std::array<Lanes, 3> centres{};
  Lanes outer{};
  Lanes inner{};    ///< The ball of this radius lies within it. It is negative if none does.
  Index lanes = 0;  ///< Has a bit for each lane that is in use.
};

CLEARWAY_HD inline FloatBox box_in_lane(const NodeBlock& block, Index lane) {
  const Vec3f u = in_lane(block.first_axis, lane);
  const Vec3f v = in_lane(block.second_axis, lane);
  return {{u, v, cross(u, v), in_lane(block.centre, lane)}, in_lane(block.half, lane)};
}

/// What the balls of a link prove.
enum class BallVerdict { free, doubt, blocked };

}  // namespace clearway::detail
