// The last pass of a batch, with a thread for each query. The passes before it test only surfaces,
// and it overrules their answer where the query starts with one body inside the other.
#pragma once

#include "query_lists.cuh"
#include "resident_space.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

struct ContainmentPass {
  DeviceView view;
  Batch batch;
  List<Index> listed;  ///< These start at a usable pose.

  CLEARWAY_ON_DEVICE void operator()(Index entry) const {
    if (entry >= *listed.length) return;
    const Index i = listed.entries[entry];
    Transform<> start{batch.position(i, 0) - view.space.layout.centre, {}};
    if (batch.kind == PointKind::axis_pose)
      start.rotation = view.turning.wrist.at(batch.number(i, 0, 3));
    if (batch.kind == PointKind::gripper_pose)
      start.rotation = view.turning.rotation_at(batch.orientation(i, 0));
    if (const Hit hit = containment_hit(view.space.bodies, start); hit.blocked())
      batch.store(i, hit);
  }
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
