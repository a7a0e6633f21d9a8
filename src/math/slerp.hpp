// The shorter way between two orientations, as an even turn about one axis.
#pragma once

#include "clearway/pose.hpp"

namespace clearway::detail {

/// The axis is in the world, and the angle is from 0 to pi. At exactly half a turn, the way is the
/// one from the first quaternion to the second, and not to its negative. Neither is zero.
inline Eigen::AngleAxisd shorter_turn(const PackedQuaternion& from, const PackedQuaternion& to) {
  const Eigen::Quaterniond step = Eigen::Quaterniond(to) * Eigen::Quaterniond(from).conjugate();
  const double sine = step.vec().norm();
  if (!(sine > 1e-150)) return {0, Eigen::Vector3d::UnitZ()};
  const double sign = from.dot(to) < 0 ? -1 : 1;
  return {2 * std::atan2(sine, sign * step.w()), step.vec() * (sign / sine)};
}

/// How far a rotation turns about a unit axis, whatever it also tilts. It is from -pi to pi.
inline double twist_about(const Eigen::Vector3d& axis, const Eigen::Quaterniond& rotation) {
  const double sign = rotation.w() < 0 ? -1 : 1;
  return 2 * std::atan2(sign * rotation.vec().dot(axis), sign * rotation.w());
}

/// In radians. It is a few times what a quaternion of floats is off by.
inline constexpr double orientation_rounding = 1e-6;

/// Its square neither overflows nor loses digits.
inline bool is_usable(const PackedQuaternion& orientation) {
  const double square = orientation.squaredNorm();
  return square > 1e-100 && square < 1e100;
}

inline GripperPose lerp(const GripperPose& from, const GripperPose& to, double t) {
  const Eigen::AngleAxisd turn = shorter_turn(from.orientation, to.orientation);
  return {from.position + (to.position - from.position) * t,
          Eigen::AngleAxisd(turn.angle() * t, turn.axis()) * Eigen::Quaterniond(from.orientation)};
}

}  // namespace clearway::detail
