// The first search among heavy geometry, for a wrist and for a gripper that turns freely.
#pragma once

#include "planners/sampling/sliding_trees.hpp"
#include "planners/search/path.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

/// A path in these coordinates that is not yet taut, or an empty one.
template <class Pose, class Coordinates>
PathIn<Coordinates> search_by_slides(const PoseSpace<Pose>& space, const Coordinates& coordinates,
                                     const Pose& start, View<Pose> goals,
                                     const SearchLimits& limits) {
  constexpr Index steps = 600;
  if (!space.is_heavy()) return {};
  PathIn<Coordinates> ends;
  for (const Pose& goal : goals) ends.push_back(coordinates.point_of(goal));
  const auto axes_at = [&](const Pose& end) {
    return orientation_of(space.whole(), end).toRotationMatrix();
  };
  return SlidingTrees(coordinates, coordinates.point_of(start), ends, space.rotation_weight(),
                      {axes_at(start), axes_at(goals[0])})
      .grow(static_cast<int>(Rounds(limits.patience).of(steps)), limits.stop);
}

}  // namespace clearway::detail
