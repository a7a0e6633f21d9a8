// The pixels of a depth image that lie on a part. The CPU and the GPU share it.
#pragma once

#include "collision/near_point.hpp"

namespace clearway::detail {

class PixelsOnPart {
 public:
  /// The part's pose is seen from the camera. The part and the lens outlive it.
  CLEARWAY_HD PixelsOnPart(const PlacedPart& part, const Lens& lens, double reach)
      : lens_(lens), pose_(part.pose), is_on_(part.body, part.root, reach) {
    const OrientedBox& box = part.body.nodes[part.root].box;
    halves_ = part.pose.rotation(box.axes);
    for (int k = 0; k < 3; ++k) {
      halves_[k] = halves_[k] * (box.half[k] + reach);
      z_reach_ += std::fabs(halves_[k].z);
    }
    centre_ = part.pose(box.centre);
  }

  /// No other pixel is on it.
  PixelRect rect() const { return lens_.pixels_on(centre_, halves_, z_reach_); }

  /// Tests the point at a pixel's centre and this depth, in metres. It is false for a pose of NaN.
  CLEARWAY_HD bool has(Index x, Index y, double depth) {
    if (!(depth > 0 && std::fabs(depth - centre_.z) <= z_reach_)) return false;
    const Vec3 point = Vec3{lens_.u_at(x + 0.5), lens_.v_at(y + 0.5), 1} * depth;
    return is_on_(pose_.rotation.undo(point - pose_.translation));
  }

 private:
  const Lens& lens_;
  const Transform<>& pose_;
  NearPointTest is_on_;
  Frame halves_;
  Vec3 centre_;
  double z_reach_ = 0;
};

}  // namespace clearway::detail
