// Straight moves out of blocked space. Reversed, they are the moves into it.
#pragma once

#include <optional>

#include "clearway/pose.hpp"
#include "cspace/planning/planning_space.hpp"

namespace clearway::detail {

/// The nearest free position, within the tolerance, that a straight move from the blocked
/// `position` reaches without going deeper. Empty if there is none within `depth`, or if it is
/// stopped.
std::optional<Vec3> shortest_way_out(const ConfigurationSpace& space, Vec3 position, double depth,
                                     const StopTest& stop);

/// The obstacles that keep a straight move out of contact from being used. Each may be `no_index`.
struct MoveFault {
  Index too_deep = no_index;  ///< The end lies deeper in it than it may.
  Index pressed = no_index;
};

/// Holds a move from `end` by `away`, at one orientation, to the rules of `ContactDepth`. It sees
/// only surfaces, so the far end must be free.
MoveFault fault_of_move(const ConfigurationSpace& space, const GripperPose& end, Vec3 away,
                        double depth);

}  // namespace clearway::detail
