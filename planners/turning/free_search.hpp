// The default planner for a gripper that turns freely. It proves nothing where it finds no path.
#pragma once

#include "planners/search/path.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

/// A taut path to any of the goals, which turns little more than the obstacles ask for.
SearchResultOf<GripperPose> search_freely(const PoseSpace<GripperPose>& space,
                                          const GripperPose& start, View<GripperPose> goals,
                                          const SearchLimits& limits);

/// Only leaves out corners and turns, of a path that is nearly taut.
void thin_out(const PoseSpace<GripperPose>& space, Vector<GripperPose>& path);

}  // namespace clearway::detail
