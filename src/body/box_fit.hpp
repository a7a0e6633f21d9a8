// Oriented boxes for the nodes of a BVH.
#pragma once

#include "body/clusters.hpp"

namespace clearway::detail {

/// `extent` is along the axes of `frame`.
inline OrientedBox box_from(const Frame& frame, const Aabb& extent) {
  const Vec3 c = extent.centre();
  return {frame[0] * c.x + frame[1] * c.y + frame[2] * c.z, frame, extent.size() * 0.5};
}

Frame principal_axes(View<Vec3> points);

/// Around an inner node, which has its children and its counts.
OrientedBox fit_box(const BodyView& body, Index node);
OrientedBox fit_box(View<ClusterMember> members, double rounding);

}  // namespace clearway::detail
