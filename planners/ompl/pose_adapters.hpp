#pragma once

#include "planners/ompl/pose_states.hpp"

namespace clearway::detail {

/// Installs the validity checker and the motion validator for a state space with rotations. Motions
/// keep `margin` besides the clearance.
void install_pose_checks(const ConfigurationSpace& space, ompl::base::SpaceInformation& information,
                         double margin);

}  // namespace clearway::detail
