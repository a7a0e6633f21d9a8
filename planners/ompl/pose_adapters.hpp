#pragma once

#include "math/tilt.hpp"
#include "planners/ompl/pose_states.hpp"

namespace clearway::detail {

/// Installs the validity checker and the motion validator for a state space with rotations. Motions
/// keep `margin` besides the clearance. The limit on the tilt, if there is one, outlives the
/// checks.
void install_pose_checks(const ConfigurationSpace& space, ompl::base::SpaceInformation& information,
                         double margin, const TiltLimit* tilt = nullptr);

}  // namespace clearway::detail
