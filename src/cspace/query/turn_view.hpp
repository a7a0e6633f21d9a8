// What a space has for poses: how its gripper turns, and for one axis the slices of the angle.
#pragma once

#include "collision/proxy.hpp"
#include "cspace/query/pose_lookup.hpp"
#include "cspace/query/slice_cells.hpp"
#include "cspace/query/strands.hpp"
#include "math/rotation.hpp"
#include "math/tolerances.hpp"

namespace clearway::detail {

struct Slices {
  NodePair nodes_of(const SliceCell& cell) const {
    return {gripper[cell.gripper].node, obstacles[cell.obstacle].node};
  }
  bool has_core(const SliceCell& cell) const {
    return gripper[cell.gripper].allows_core && obstacles[cell.obstacle].allows_core;
  }
  /// Of a cell whose summands each belong to one part.
  Hit hit_in(const SliceCell& cell, double t) const {
    return {t, obstacles[cell.obstacle].part, gripper[cell.gripper].part};
  }

  SliceShape shape;
  /// A space without an axis has one mixed voxel.
  SliceGrids<Vector> grids{{0, 0}, {{{static_cast<Index>(Verdict::mixed)}}}};
  Vector<SliceCells> cells{};  ///< Empty where they would take too much memory, as is all below.
  Vector<SliceSummand> gripper{};
  Vector<SliceSummand> obstacles{};
  Vector<ShapeFrame> frames{};  ///< For each of those.
  BoxSteps steps{};
  Strands strands{};
};

/// Without the one voxel of a space that has none.
inline std::size_t bytes_of(const Slices& slices) {
  std::size_t bytes = slices.shape.per_radian > 0 ? bytes_of(view_of(slices.grids)) : 0;
  for (const SliceCells& cells : slices.cells) bytes += bytes_of(cells);
  for (const auto* summands : {&slices.gripper, &slices.obstacles}) {
    for (const SliceSummand& summand : *summands) bytes += sizeof(summand) + summand.leaf.bytes();
  }
  return bytes + slices.frames.size() * sizeof(ShapeFrame) + slices.strands.bytes();
}

/// How the gripper turns.
struct Turning {
  Swing wrist;
  Interval stops;  ///< Within the angle limit.
  bool has_wrist;  ///< Whether the scene turns about an axis.
  /// The unit quaternion that takes back the scene's orientation, at which the gripper is stored.
  std::array<double, 4> unstored;
  double wrist_radius;  ///< No point of the gripper is farther from the wrist's axis.
  double radius;        ///< Nor from its origin.
  /// How far short of a contact a near one may be. It is about a slice's sway.
  double near_slack;

  /// What turns the stored gripper to a usable orientation: x, y, z and w, of any length.
  CLEARWAY_HD Rotation stored_rotation(const double* q) const {
    const auto [i, j, k, r] = unstored;
    const double x = q[3] * i + q[0] * r + q[1] * k - q[2] * j;
    const double y = q[3] * j + q[1] * r + q[2] * i - q[0] * k;
    const double z = q[3] * k + q[2] * r + q[0] * j - q[1] * i;
    const double w = q[3] * r - q[0] * i - q[1] * j - q[2] * k;
    const double s = 2 / (q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
    return {{Vec3{1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)},
             Vec3{s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w)},
             Vec3{s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y)}}};
  }
};

struct TurnView : Turning {
  const SpaceView& space;
  const Slices& slices;
  const Proxy* proxy;  ///< Null in a space for translation alone.
  PoseLookup lookup{space.layout.bounds, stops, slices.shape, view_of(slices.grids)};

  /// Whether what the slices prove free keeps this margin too. They are built with a planner's.
  bool slices_spare(double margin) const {
    return margin <= share::path_margin * space.layout.tolerance;
  }

  /// Out of bounds, and NaN, is blocked.
  Verdict verdict_at(const Vec4& pose) const {
    const Aabb& bounds = space.layout.bounds;
    return pose.angle >= stops.begin && pose.angle <= stops.end && bounds.holds(pose.position)
               ? slices.shape.verdict_at(view_of(slices.grids), bounds, pose)
               : Verdict::blocked;
  }
};

/// A pose, a segment or a Bezier curve in position and angle, in world coordinates.
struct TurningPath {
  View<Vec4> points;
  /// Null for the wrist's, which has the slices and the stops.
  const Swing* swing = nullptr;
  /// With a swing, the angles at which the wrist is within its stops.
  Interval stops{-largest_angle, largest_angle};
};

}  // namespace clearway::detail
