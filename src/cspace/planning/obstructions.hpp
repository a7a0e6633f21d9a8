// What stops a segment, in a form from which the planner can prove a region blocked.
#pragma once

#include <optional>
#include <unordered_map>

#include "cspace/planning/planning_space.hpp"
#include "math/plane.hpp"

namespace clearway::detail {

/// A convex set of blocked positions: the sum of two leaves, either of which may give way to a ball
/// inside its solid.
struct ConvexBlocker {
  Index gripper_node;
  Index obstacle_node;
  bool has_gripper_ball = false;
  bool has_obstacle_ball = false;
  Vec3 centre{};  ///< Its balls add up to this one.
  double radius = 0;

  bool operator==(const ConvexBlocker&) const = default;
};

/// Where a segment lies deepest in a cell.
struct Obstruction {
  ConvexBlocker cell;
  Vec3 position;
  double depth;  ///< An estimate in metres, which includes the margin.
};

/// How a set of points lies to a cell.
struct CellFit {
  /// The cell's obstacle if it blocks all the points, and so their hull. Else `no_index`.
  Index blocker;
  /// Else a plane just outside the cell, which the point farthest from it lies beyond.
  Plane tangent;
};

/// For one search at a time: it keeps the balls that it has found. The space outlives it.
class ObstructionFinder {
 public:
  explicit ObstructionFinder(const PlanningSpace& space)
      : view_(space.view_), clearance_(space.clearance()) {}

  /// Finds what blocks a segment at this margin. The result is empty if it meets no surface, as
  /// inside a solid.
  std::optional<Obstruction> obstruction_of(Vec3 from, Vec3 to, double margin);

  /// The points, and the plane that is returned, are relative to `origin`.
  CellFit fit(const ConvexBlocker& cell, View<Vec3> points, Vec3 origin) const;

 private:
  /// The centre and the radius of the ball behind a leaf of the gripper, or of the obstacles.
  std::pair<Vec3, double> ball_of(bool in_gripper, Index leaf);

  const SpaceView& view_;
  double clearance_;
  std::array<std::unordered_map<Index, std::pair<Vec3, double>>, 2> balls_;
  Vector<ConvexBlocker> recent_;  ///< The latest last.
};

}  // namespace clearway::detail
