// The straight line and the shorter slerp from one pose to another, as six numbers.
#pragma once

#include "math/slerp.hpp"

namespace clearway::detail {

/// A translation, and then a rotation vector times a lever. Both are in the world, in metres.
using PoseStep = Eigen::Matrix<double, 6, 1>;

inline PoseStep step_between(const GripperPose& from, const GripperPose& to, double lever) {
  const Eigen::AngleAxisd turn = shorter_turn(from.orientation, to.orientation);
  return (PoseStep() << to.position - from.position, turn.axis() * (turn.angle() * lever))
      .finished();
}

/// No point within the lever of the frame's origin moves farther.
inline double travel_of(const PoseStep& step) {
  return step.head<3>().norm() + step.tail<3>().norm();
}

}  // namespace clearway::detail
