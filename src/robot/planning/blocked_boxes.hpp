// Proves that every state of a box in joint space is blocked.
#pragma once

#include "robot/planning/joint_space.hpp"

namespace clearway::detail {

struct BoxProof {
  RobotContact blocker{};  ///< It is blocked only if that pair blocks all of the box.
  /// Otherwise, halving the box across this joint helps the most. It is -1 if none would.
  int joint = -1;
};

/// The box lies within the joints' ranges.
BoxProof prove_blocked(const JointSpace& space, const Joints& centre, const Joints& half);

}  // namespace clearway::detail
