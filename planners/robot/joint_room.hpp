// Moves a robot's path away from the obstacles, to a preferred distance wherever there is room.
#pragma once

#include "planners/robot/joint_coordinates.hpp"
#include "planners/search/widening.hpp"

namespace clearway::detail {

/// Takes the preference off the pairs that no state seems to give that much room.
void exempt_close_pairs(JointSpace& space, double preferred, const Joints& start);

/// The path is free, and so is the result, which has the same ends.
WidePathOf<Joints> widen(const JointCoordinates& space, const Vector<Joints>& path,
                         double preferred, std::uint32_t seed, const StopTest& stop);

}  // namespace clearway::detail
