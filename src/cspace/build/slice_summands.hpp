// The summands that a wrist's slices are built from. A space keeps them for its edits.
#pragma once

#include "cspace/build/space_data.hpp"
#include "cspace/query/slice_grids.hpp"
#include "minkowski/frontier.hpp"
#include "minkowski/summand_builder.hpp"

namespace clearway::detail {

/// The gripper's side, which holds as long as its body and the turn do.
struct SlicedGripper {
  SlicedGripper(const SpaceData& data, Vec3 given_axis, Vector<Index> given_nodes,
                SummandDetail given_detail, int threads);

  Vec3 axis;
  Vector<Index> nodes;
  SummandDetail detail;
  Frontier frontier;
  Vector<double> radii;  ///< These are as in `Slicing`.
  double reach = 0;      ///< No summand reaches farther from the gripper's origin.
};

struct SliceSummands {
  std::shared_ptr<const SlicedGripper> gripper{};
  Frontier obstacles{};
  Vector<ShapePlacement> placements{};

  /// The nodes of the two bodies that slices are made of. `radius` is the gripper's about the axis.
  static FrontierNodes nodes_for(const SpaceData& data, double radius);

  /// Builds the obstacles' side. Where `former` has a summand of the same node, it keeps its place.
  /// Returns for each summand the number of a former one whose planes serve it, or `no_index`.
  Vector<Index> add_obstacles(const SpaceData& data, View<Index> nodes, const SliceShape& shape,
                              const SliceSummands* former, int threads);

  /// The gripper in one slice. It points into `frontier`.
  TurnedGripper turned_for(const SpaceData& data, const SliceShape& shape, Index slice,
                           Frontier& frontier) const;

  BuildInput input_for(const SpaceData& data, const SliceShape& shape,
                       View<TurnedGripper> slices) const;
};

}  // namespace clearway::detail
