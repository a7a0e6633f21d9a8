// The shorter way between two orientations, as an even turn about one axis.
#pragma once

#include "clearway/pose.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

inline Quaternion quaternion_of(const PackedQuaternion& q) {
  return {{q.x(), q.y(), q.z()}, q.w()};
}

/// The axis is in the world, and the angle is from 0 to pi. At exactly half a turn, the way is the
/// one from the first quaternion to the second, and not to its negative. Neither is zero.
inline Eigen::AngleAxisd shorter_turn(const PackedQuaternion& from, const PackedQuaternion& to) {
  const AxisAngle turn = quaternion_of(from).turn_to(quaternion_of(to), from.dot(to) < 0 ? -1 : 1);
  return {turn.angle, Eigen::Vector3d(turn.axis.x, turn.axis.y, turn.axis.z)};
}

/// The least rotation that takes the z axis to a direction, which is not zero. Eigen's
/// `FromTwoVectors` would instantiate an SVD, which takes longer to compile than most files.
inline Eigen::Quaterniond turn_from_z(const Eigen::Vector3d& direction) {
  const double aside = std::hypot(direction.x(), direction.y());
  const Eigen::Vector3d axis =
      aside > 0 ? Eigen::Vector3d(-direction.y() / aside, direction.x() / aside, 0)
                : Eigen::Vector3d::UnitX();
  return Eigen::Quaterniond(Eigen::AngleAxisd(std::atan2(aside, direction.z()), axis));
}

/// How far a rotation turns about a unit axis, whatever it also tilts. It is from -pi to pi.
inline double twist_about(const Eigen::Vector3d& axis, const Eigen::Quaterniond& rotation) {
  const double sign = rotation.w() < 0 ? -1 : 1;
  return 2 * std::atan2(sign * rotation.vec().dot(axis), sign * rotation.w());
}

/// In radians. It is a few times what a quaternion of floats is off by.
inline constexpr double orientation_rounding = 1e-6;

inline bool is_usable(const PackedQuaternion& q) { return quaternion_of(q).is_usable(); }

inline GripperPose lerp(const GripperPose& from, const GripperPose& to, double t) {
  const Eigen::AngleAxisd turn = shorter_turn(from.orientation, to.orientation);
  return {from.position + (to.position - from.position) * t,
          Eigen::AngleAxisd(turn.angle() * t, turn.axis()) * Eigen::Quaterniond(from.orientation)};
}

}  // namespace clearway::detail
