// What a space has for poses: how its gripper turns, and for one axis the slices of the angle.
#pragma once

#include "collision/cpu_bvh.hpp"
#include "collision/motion.hpp"
#include "cspace/query/pose_lookup.hpp"
#include "cspace/query/slice_cells.hpp"
#include "math/rotation.hpp"
#include "math/tolerances.hpp"

namespace clearway::detail {

struct Slices {
  NodePair nodes_of(const SliceCell& cell) const {
    return {gripper[cell.gripper].node, obstacles[cell.obstacle].node};
  }
  bool has_inner_bound(const SliceCell& cell) const {
    return gripper[cell.gripper].allows_inner_bound && obstacles[cell.obstacle].allows_inner_bound;
  }
  /// Each of the cell's summands belongs to one part.
  Hit hit_in(const SliceCell& cell, double t) const {
    return {t, obstacles[cell.obstacle].part, gripper[cell.gripper].part};
  }

  SliceShape shape;
  /// A space without an axis has one mixed voxel.
  SliceGrids<Vector> grids{{0, 0}, {{{static_cast<Index>(Occupancy::mixed)}}}};
  Vector<SliceCells> cells{};  ///< Empty where they would take too much memory, as is all below.
  Vector<SliceSummand> gripper{};
  Vector<SliceSummand> obstacles{};
  Vector<ShapeFrame> frames{};  ///< Each summand of the obstacles has one.
};

/// Without the one voxel of a space that has none.
inline std::size_t bytes_of(const Slices& slices) {
  std::size_t bytes = slices.shape.per_radian > 0 ? bytes_of(view_of(slices.grids)) : 0;
  for (const SliceCells& cells : slices.cells) bytes += bytes_of(cells);
  return bytes + (slices.gripper.size() + slices.obstacles.size()) * sizeof(SliceSummand) +
         slices.frames.size() * sizeof(ShapeFrame);
}

/// A pose, a segment or a Bezier curve in position and angle, in world coordinates.
struct TurningPath {
  View<Vec4> points;
  /// It is null for the wrist's axis, which has the slices and the stops.
  const TurnAxis* about = nullptr;
  /// About another axis, these are the angles at which the wrist is within its stops.
  Interval stops{-largest_angle, largest_angle};
};

/// False for NaN.
CLEARWAY_HD inline bool is_within(const Aabb& bounds, Interval stops, const Vec4& pose) {
  return pose.angle >= stops.begin && pose.angle <= stops.end && bounds.holds(pose.position);
}

/// How the gripper turns.
struct Turning {
  TurnAxis wrist;
  Interval stops;          ///< They lie within `largest_angle`.
  bool has_wrist;          ///< It is set if the scene turns about an axis.
  Quaternion orientation;  ///< It is the scene's, at which the gripper's body has no rotation.
  double wrist_radius;     ///< No point of the gripper is farther from the wrist's axis.
  double radius;           ///< No point of the gripper is farther from its origin.
  /// How far short of a contact a conservative hit may be. It is about the gripper's displacement
  /// within a slice.
  double conservative_slack;

  /// The rotation of the gripper's body at a usable orientation.
  CLEARWAY_HD Rotation rotation_at(const Quaternion& given) const {
    return (given * orientation.conjugate()).rotation();
  }

  CLEARWAY_HD TurningMotion motion_of(const TurningPath& path, const Layout& layout) const {
    return {path.points, layout.centre, path.about != nullptr ? *path.about : wrist,
            path.about != nullptr ? radius : wrist_radius};
  }
};

struct TurnView : Turning {
  const SpaceView& space;
  const Slices& slices;
  CpuBvh bvh;  ///< It has no proxy in a space for translation alone.
  PoseLookup lookup{space.layout.bounds, stops, slices.shape, view_of(slices.grids)};

  /// Whether what the slices prove free keeps this margin too. They are built with a planner's.
  bool slices_spare(double margin) const {
    return margin <= share::path_margin * space.layout.tolerance;
  }

  bool has_cells_for(double margin) const { return !slices.cells.empty() && slices_spare(margin); }

  /// A pose that is out of bounds, or NaN, is blocked.
  Occupancy occupancy_at(const Vec4& pose) const {
    const Aabb& bounds = space.layout.bounds;
    return is_within(bounds, stops, pose)
               ? slices.shape.occupancy_at(view_of(slices.grids), bounds, pose)
               : Occupancy::blocked;
  }
};

}  // namespace clearway::detail
