// The two bodies as sets of voxels, whose sums bound the blocked positions from outside and inside.
//
// A position's voxel less an obstacle's voxel is a box of twice their size. The voxel is free of
// that obstacle if the gripper does not touch this box, and blocked if the gripper holds all of it.
#pragma once

#include <optional>

#include "collision/body_pair.hpp"
#include "voxels/voxel_sum.hpp"

namespace clearway::detail {

/// The voxels of positions, in the bodies' coordinates.
struct PositionVoxels {
  Vec3 first_centre;
  Vec3 voxel;  ///< Positive along each axis.
  Vector3<Index> count;
  double clearance;
  double shared_rounding;
  double margin;  ///< Covers the rounding of coordinates, and how far a polygon is from flat.
};

struct VoxelOperands {
  VoxelSet obstacles;
  Vector<ElementRun> gripper;
};

struct BodyVoxels {
  /// No surfaces meet in a voxel outside their sum.
  VoxelOperands outer;
  /// Each voxel of their sum is blocked throughout.
  VoxelOperands inner;
};

/// The rounding that all obstacles have, such as the radius of a cloud's balls. The gripper takes
/// it over, so that it is not rounded up to whole voxels.
double shared_rounding(const BodyView& obstacles);

/// About how many words a sum takes to compute.
double voxel_sum_work(const BodyView& gripper, const PositionVoxels& positions);

/// About how much memory the operands and one sum take.
double voxel_sum_bytes(const BodyView& gripper, const PositionVoxels& positions);

/// There are obstacles, and the work is small enough to be done. Empty if the obstacles would take
/// too long, as the shadows of a cloud do.
std::optional<BodyVoxels> voxels_of(const BodyPair& bodies, const PositionVoxels& positions);
/// The same for the inner sum alone.
std::optional<VoxelOperands> inner_voxels_of(const BodyPair& bodies,
                                             const PositionVoxels& positions);

}  // namespace clearway::detail
