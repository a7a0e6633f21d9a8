// How the gripper may turn, and where it is when it does. Angles are in radians.
#pragma once

#include <Eigen/Geometry>
#include <limits>

namespace clearway {

/// Converts to and from Eigen::Quaterniond. Its layout does not depend on compiler flags.
using PackedQuaternion = Eigen::Quaternion<double, Eigen::DontAlign>;

/// Says how the gripper may turn: not at all, about one axis, or freely.
struct Turn {
  enum class Kind { none, axis, free };

  Kind kind = Kind::none;
  /// The gripper turns about this direction in the world, through its own origin.
  Eigen::Vector3d axis = Eigen::Vector3d::UnitZ();
  /// Beyond these stops of the wrist, an angle is out of bounds. With neither, the wrist is
  /// endless.
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();

  bool operator==(const Turn&) const = default;
};

/// Places the gripper at the scene's orientation, then turns it by the angle about `Turn::axis`.
/// Motions are segments and Bezier curves in all four numbers. Angles are not wrapped: 0 to 7 is
/// more than a full turn.
struct AxisPose {
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  double angle = 0;
};

/// Places the gripper's frame at any orientation, which takes the place of the scene's. A motion is
/// a straight line and the shorter slerp, at the same parameter.
struct GripperPose {
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  /// It need not be a unit quaternion, but must not be zero.
  PackedQuaternion orientation = PackedQuaternion::Identity();
};

}  // namespace clearway
