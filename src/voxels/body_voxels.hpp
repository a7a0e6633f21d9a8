// The two bodies as sets of voxels, whose sums bound the blocked positions from outside and inside.
//
// A position's voxel less an obstacle's voxel is a box of twice their size. The voxel is free of
// that obstacle if the gripper does not touch this box, and blocked if the gripper holds all of it.
#pragma once

#include "voxels/piece_voxels.hpp"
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

  /// The gripper takes this much more rounding.
  double growth() const { return clearance + shared_rounding; }
  /// A voxel that is taken to touch a body may miss it by so many metres.
  double slop() const { return -largest(-voxel) / 64; }
};

/// The voxels of the gripper's structuring elements: all whose doubled boxes it can touch.
VoxelFrame element_frame(const BodyView& gripper, const PositionVoxels& positions);

/// The voxels of the obstacles. At position k, voxel i of an element lies on their voxel k + i.
VoxelFrame obstacle_frame(const VoxelFrame& element, const PositionVoxels& positions);

/// An element's voxels as runs through the words of the obstacles' voxels, the longest first.
Vector<ElementRun> runs_of(const VoxelSet& element, const VoxelFrame& obstacles);

/// Adds the pieces of one node to sets of voxels, as `add_touched_voxels` does.
template <class Writes>
struct AddNodeVoxels {
  BodyView body;
  double growth;  ///< It is added to each piece's rounding.
  Vec3 half;
  double slop;
  VoxelWriter<Writes> touched;
  VoxelBits* surely = nullptr;
  /// For each part, it tells whether that is added to `surely`. Empty stands for all.
  View<std::uint8_t> is_sure{};

  CLEARWAY_HD void operator()(Index node, Share share) const {
    const BvhNode& own = body.nodes[node];
    if (!own.is_terminal() ||
        !widened(extent(own.box, world_frame()).grown(greater(growth, 0.0)), half)
             .overlaps(touched.frame.centres()))
      return;
    const VoxelWriter<Writes> sure{touched.frame,
                                   is_sure.empty() || is_sure[own.part] != 0 ? surely : nullptr};
    for_each_shared_piece(body, node, share, [&](const BvhItem& item, Share part) {
      add_touched_voxels({item, item.rounding() + growth}, half, slop, touched, sure, part);
    });
  }
};

/// The half extents of the boxes for `gripper_inside`, whose touched voxels it takes.
Vec3 inside_test_half(const PositionVoxels& positions);

/// The voxels whose doubled boxes the grown gripper holds. `surface` has those that its surface
/// touches, without growth, and may be empty if it has no solid.
VoxelSet gripper_inside(const BodyView& gripper, const PositionVoxels& positions,
                        const VoxelSet& surface);

/// The rounding that all obstacles have, such as the radius of a cloud's balls. The gripper takes
/// it over, so that it is not rounded up to whole voxels.
double shared_rounding(const BodyView& obstacles);

/// About how many words a sum takes to compute.
double voxel_sum_work(const BodyView& gripper, const PositionVoxels& positions);

/// About how much memory the operands and one sum take.
double voxel_sum_bytes(const BodyView& gripper, const PositionVoxels& positions);

/// Whether the obstacles' voxels take no longer than the rest of a build. The shadows of a cloud
/// do.
bool has_quick_voxels(const BodyView& obstacles, const VoxelFrame& voxels);

}  // namespace clearway::detail
