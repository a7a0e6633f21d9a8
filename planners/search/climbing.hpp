// Moves a position away from the obstacles around it.
#pragma once

#include "cspace/planning/planning_space.hpp"

namespace clearway::detail {

/// A free position or pose, and its distance from the obstacles, or the target if that is less.
template <class Point>
struct Spot {
  Point position;
  double distance;
};

/// The space for translation at one orientation.
struct Surroundings {
  Aabb bounds;
  std::function<PlanningSpace::Nearest(Vec3 position, double limit)> nearest;
  std::function<bool(Vec3 from, Vec3 to)> is_free;
};

/// A spot near the free `position` that reaches the distance `target`, or else one on the ridge
/// between the obstacles. It moves square to the unit vector `axis`, or in any direction for zero.
Spot<Vec3> climb(const Surroundings& space, Vec3 position, Vec3 axis, double target);

}  // namespace clearway::detail
