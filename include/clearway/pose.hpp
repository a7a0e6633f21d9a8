// How the gripper may turn, and where it is when it does. Angles are in radians.
#pragma once

#include <Eigen/Geometry>
#include <limits>

namespace clearway {

/// Converts to and from Eigen::Quaterniond. Its layout does not depend on compiler flags.
using PackedQuaternion = Eigen::Quaternion<double, Eigen::DontAlign>;

struct Turn {
  enum class Kind { none, axis, free };

  Kind kind = Kind::none;
  /// A direction in the world. The gripper turns about it through its own origin.
  Eigen::Vector3d axis = Eigen::Vector3d::UnitZ();
  /// The wrist's stops, beyond which an angle is out of bounds. With neither, it is endless.
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();

  bool operator==(const Turn&) const = default;
};

/// The scene's orientation, then turned by the angle about `Turn::axis`. Motions are segments and
/// Bezier curves in all four numbers. Angles are not wrapped: 0 to 7 is more than a full turn.
struct AxisPose {
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  double angle = 0;
};

/// The gripper's frame at any orientation, which takes the place of the scene's. A motion is a
/// straight line and the shorter slerp, at the same parameter.
struct GripperPose {
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  PackedQuaternion orientation = PackedQuaternion::Identity();  ///< Of any length but 0.
};

}  // namespace clearway
