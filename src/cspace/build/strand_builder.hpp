#pragma once

#include "cspace/query/strands.hpp"
#include "minkowski/summand.hpp"

namespace clearway::detail {

/// For the gripper's summands that have no core, and the obstacles' that have one.
Strands build_strands(const BodyPair& bodies, const FrontierView& gripper,
                      const FrontierView& obstacles);

}  // namespace clearway::detail
