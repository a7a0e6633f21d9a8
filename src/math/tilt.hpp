// A limit on how far an axis of the tool tilts from where it points at the start.
#pragma once

#include <numbers>

#include "clearway/motion.hpp"
#include "math/rotation.hpp"
#include "math/slerp.hpp"

namespace clearway::detail {

class TiltLimit {
 public:
  /// The start's orientation is a unit quaternion.
  TiltLimit(const MaxTilt& given, const PackedQuaternion& start)
      : axis_(given.axis.stableNormalized()),
        upright_(start * axis_),
        angle_(std::clamp(given.angle, least_angle, std::numbers::pi)) {}

  /// In the world, the axis points this way at the start.
  const Eigen::Vector3d& upright() const { return upright_; }
  double angle() const { return angle_; }
  /// Directions within the limit lie this near `upright`, as points on the unit sphere.
  double chord() const { return 2 * std::sin(angle_ / 2) + rounding; }

  Eigen::Vector3d direction_at(const PackedQuaternion& orientation) const {
    return orientation * axis_;
  }
  double tilt_at(const PackedQuaternion& orientation) const {
    return angle_from(upright_, direction_at(orientation));
  }
  bool holds(const PackedQuaternion& orientation) const {
    return tilt_at(orientation) <= angle_ + rounding / 2;
  }

  /// The angles, around 0, by which an orientation that holds may turn about a unit vector.
  ///
  /// The tool's axis runs on a circle of the sphere. By the haversine formula, its tilt grows with
  /// the angle from the point of that circle which is nearest to upright.
  Interval angles_about(const Eigen::Vector3d& axis, const PackedQuaternion& orientation) const {
    const Eigen::Vector3d direction = direction_at(orientation);
    const Eigen::Vector3d own = axis.cross(direction);
    const Eigen::Vector3d wanted = axis.cross(upright_);
    const double least = std::sin((angle_from(axis, direction) - angle_from(axis, upright_)) / 2);
    const double room = chord() * chord() / 4 - least * least;
    const double span = own.norm() * wanted.norm();
    if (room >= span) return {-infinity, infinity};
    const double half = 2 * std::asin(std::sqrt(greater(room, 0.0) / span));
    const double middle = std::atan2(axis.dot(own.cross(wanted)), own.dot(wanted));
    return {lesser(middle - half, 0.0), greater(middle + half, 0.0)};
  }

  /// Whether it holds throughout the shorter slerp.
  bool holds(const PackedQuaternion& from, const PackedQuaternion& to) const {
    const Eigen::AngleAxisd turn = shorter_turn(from, to);
    return holds(from) && turn.angle() <= angles_about(turn.axis(), from).end;
  }

 private:
  /// In radians. A URDF that gives a right angle with five digits tilts by nearly this much.
  static constexpr double least_angle = 1e-5;
  static constexpr double rounding = 1e-9;

  static double angle_from(const Eigen::Vector3d& a, const Eigen::Vector3d& b) {
    return std::atan2(a.cross(b).norm(), a.dot(b));
  }

  Eigen::Vector3d axis_;
  Eigen::Vector3d upright_;
  double angle_;
};

}  // namespace clearway::detail
