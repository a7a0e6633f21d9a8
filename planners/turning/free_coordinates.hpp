// The poses of a gripper that turns freely as a space of six coordinates, for the code in
// planners/sampling. A segment stands for the line and the slerp between its two poses.
#pragma once

#include <numbers>

#include "planners/sampling/coordinates.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

/// From the start's orientation, the gripper twists about one axis, and then swings about one that
/// is square to that. The last three coordinates are the twist and the swing's rotation vector,
/// times the rotation weight. The axis is that of the turn to the goal, so a path needs no swing
/// unless an obstacle asks for it. Under a limit on the tilt it is upright, and the swing is the
/// tilt.
class FreeCoordinates {
 public:
  using Point = VecN<6>;

  /// The space outlives it.
  FreeCoordinates(const PoseSpace<GripperPose>& space, const GripperPose& start,
                  const GripperPose& goal)
      : space_(space), weight_(space.rotation_weight()), origin_(start.orientation) {
    const TiltLimit* tilt = space.whole().tilt();
    const Eigen::AngleAxisd turn = shorter_turn(start.orientation, goal.orientation);
    const Eigen::Vector3d axis = tilt != nullptr        ? tilt->upright()
                                 : turn.angle() > 1e-12 ? turn.axis()
                                                        : Eigen::Vector3d::UnitZ();
    axes_ = turn_from_z(axis).toRotationMatrix();
    // A later leg may begin tilted.
    const double swing =
        tilt != nullptr ? lesser(tilt->angle() + tilt->tilt_at(origin_), half_turn) : half_turn;
    const Eigen::Vector3d angles = Eigen::Vector3d(swing, swing, 1.5 * half_turn) * weight_;
    const Aabb& bounds = space.whole().bounds();
    least_ << to_eigen(bounds.min), -angles;
    most_ << to_eigen(bounds.max), angles;
  }

  const Point& least() const { return least_; }
  const Point& most() const { return most_; }
  static Eigen::Index first_angle() { return 3; }
  static bool keeps_parts_free() { return false; }
  bool has_wide_margin() const { return space_.has_wide_margin(); }
  bool is_heavy() const { return space_.is_heavy(); }
  /// A radian of each angle.
  Point radian() const { return (Point() << 0, 0, 0, weight_, weight_, weight_).finished(); }

  bool is_free(const Point& point) const {
    const GripperPose pose = pose_at(point);
    const TiltLimit* tilt = space_.whole().tilt();
    return (tilt == nullptr || tilt->holds(pose.orientation)) &&
           space_.whole().whole().is_free(pose);
  }
  bool is_free(const Point& from, const Point& to) const {
    return space_.is_free(pose_at(to), pose_at(from));
  }

  Point point_of(const GripperPose& pose) const {
    const Eigen::Quaterniond turn = Eigen::Quaterniond(pose.orientation) * origin_.conjugate();
    const double twist = twist_about(axes_.col(2), turn);
    const Eigen::AngleAxisd swing = shorter_turn(twisted(twist), pose.orientation);
    Eigen::Vector3d angles = axes_.transpose() * (swing.axis() * swing.angle());
    angles.z() = twist;
    // What is left of a rounding would count as a change of axis.
    angles = (angles.array().abs() < 1e-14).select(0, angles);
    return (Point() << pose.position, angles * weight_).finished();
  }

  GripperPose pose_at(const Point& point) const {
    GripperPose pose{point.head<3>(), twisted(point[5] / weight_)};
    const Eigen::Vector3d swing = axes_.leftCols<2>() * (point.segment<2>(3) / weight_);
    if (!swing.isZero(0))
      pose.orientation = Eigen::AngleAxisd(swing.norm(), swing.normalized()) *
                         Eigen::Quaterniond(pose.orientation);
    return pose;
  }

 private:
  static constexpr double half_turn = std::numbers::pi;

  Eigen::Quaterniond twisted(double angle) const {
    return Eigen::AngleAxisd(angle, axes_.col(2)) * origin_;
  }

  const PoseSpace<GripperPose>& space_;
  double weight_;
  Eigen::Quaterniond origin_;
  Eigen::Matrix3d axes_;  ///< The last is that of the twist.
  Point least_;
  Point most_;
};

}  // namespace clearway::detail
