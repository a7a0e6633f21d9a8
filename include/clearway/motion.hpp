#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

#include "clearway/pose.hpp"

namespace clearway {

/// The first three limit Euclidean norms.
struct Limits {
  double velocity = 1;      ///< m/s
  double acceleration = 5;  ///< m/s^2
  double jerk = 50;         ///< m/s^3
  /// Each of these that is set limits x, y and z on their own, in place of the limit on that norm.
  std::optional<Eigen::Vector3d> axis_velocity{};
  std::optional<Eigen::Vector3d> axis_acceleration{};
  std::optional<Eigen::Vector3d> axis_jerk{};
  double angular_velocity = 3;       ///< rad/s
  double angular_acceleration = 15;  ///< rad/s^2
  double angular_jerk = 150;         ///< rad/s^3
};

/// What is asked of a motion, besides its two ends.
struct Motion {
  Limits limits{};
  double contact = 0;  ///< How deep, in metres, start and goal may lie in blocked space.
  std::vector<Eigen::Vector3d> via{};  ///< Free positions to pass through, in order.
  /// The straight first move, away from the start. Zero for none.
  Eigen::Vector3d retreat = Eigen::Vector3d::Zero();
  /// The straight last move, which ends at the goal. Zero for none.
  Eigen::Vector3d approach = Eigen::Vector3d::Zero();
  /// The trajectory begins with this velocity and this acceleration.
  Eigen::Vector3d start_velocity = Eigen::Vector3d::Zero();
  Eigen::Vector3d start_acceleration = Eigen::Vector3d::Zero();
  /// The distance from obstacles, in metres, to keep wherever there is room for it.
  double preferred_clearance = 0;
  /// One for each via point: angles in a plan between two AxisPose, orientations between two
  /// GripperPose.
  std::vector<double> via_angles{};
  std::vector<PackedQuaternion> via_orientations{};
  /// About the axis, in a plan between two AxisPose.
  double start_angular_velocity = 0;
  double start_angular_acceleration = 0;
};

}  // namespace clearway
