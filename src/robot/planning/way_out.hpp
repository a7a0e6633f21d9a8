// The straight move in joint space that takes a robot out of contact with its obstacles. Reversed,
// it is the move into contact.
#pragma once

#include "robot/planning/joint_space.hpp"

namespace clearway::detail {

/// A free state near the blocked `state`. On the way there, no link meets anything new, or goes
/// deeper into what it touches by more than the tolerance. It is empty if none is found for which
/// the points of contact move by at most `depth` metres.
std::optional<Joints> way_out_of_contact(const JointSpace& space, const Joints& state,
                                         double depth);

}  // namespace clearway::detail
