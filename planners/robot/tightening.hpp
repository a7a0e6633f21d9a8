// Shortens a robot's path by the gradients of what blocks it. A pattern search would try two moves
// for each joint and corner, where one gradient tells them all.
#pragma once

#include "planners/robot/joint_coordinates.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {

/// Makes a free path taut, with few corners and no needless swing. It stays free, also where it is
/// stopped early. With periods, a segment leads to `nearest_alike` of the next corner, and the
/// result has those full turns added. The path may have ways that bend, and the result has only
/// segments, or is empty where `add_corners` says so.
void tighten(const JointCoordinates& space, Vector<Joints>& path, const Joints& periods,
             const StopTest& stop);

}  // namespace clearway::detail
