// A link as it is fixed in a frame of the robot.
#pragma once

#include "kinematics/joint_tree.hpp"
#include "robot/model/float_bounds.hpp"
#include "robot/model/link_shape.hpp"

namespace clearway::detail {

/// A link that has geometry. Its balls and its box lie in the frame in which it is fixed.
struct MountedLink {
  BallBlock balls;
  FloatBall bound;
  FloatBox box;
  Index number;  ///< Contacts give this.
  LinkPlace place;
  const LinkShape* shape;
  Index group = no_index;  ///< A link that stands still has none.
};

/// A value at one state, at the two ends of a step of a motion, or at the four corners of a cell of
/// a pair's table.
template <class T, std::size_t Count>
using Ends = std::array<T, Count>;

}  // namespace clearway::detail
