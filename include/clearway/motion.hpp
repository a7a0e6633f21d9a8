#pragma once

#include <Eigen/Core>
#include <optional>
#include <variant>
#include <vector>

#include "clearway/joint_vector.hpp"
#include "clearway/pose.hpp"

namespace clearway {

/// Limits a trajectory. The first three fields limit Euclidean norms.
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

  bool operator==(const Limits&) const = default;
};

/// Says where a plan may end. A gripper's goal is a position, an AxisPose or a GripperPose. A
/// robot's is a state, or a GripperPose, which stands for any state that puts the tool there.
using Goal = std::variant<Eigen::Vector3d, AxisPose, GripperPose, JointVector>;

/// Keeps `axis`, a direction in the tool's frame, within `angle` radians of where it points at the
/// start. An angle below 1e-5 counts as that.
struct MaxTilt {
  Eigen::Vector3d axis = Eigen::Vector3d::UnitZ();
  double angle = 0;
};

/// Says what is asked of a motion, besides its two ends. Vectors are in the world's frame.
struct Motion {
  Limits limits{};
  /// The start and the goal may lie this many metres deep in blocked space. Along a retreat or an
  /// approach, that is the depth in each obstacle on its own.
  double contact = 0;
  /// The path passes through these free positions, in order.
  std::vector<Eigen::Vector3d> via{};
  /// Unless it is zero, the first move goes straight from the start by this many metres.
  Eigen::Vector3d retreat = Eigen::Vector3d::Zero();
  /// Unless it is zero, the last move goes straight to the goal by this many metres.
  Eigen::Vector3d approach = Eigen::Vector3d::Zero();
  /// The trajectory begins with this velocity, in m/s, and this acceleration, in m/s^2.
  Eigen::Vector3d start_velocity = Eigen::Vector3d::Zero();
  Eigen::Vector3d start_acceleration = Eigen::Vector3d::Zero();
  /// The path keeps this many metres from obstacles wherever there is room for it.
  double preferred_clearance = 0;
  /// Each via point needs an angle in a plan between two AxisPose, and an orientation in one
  /// between two GripperPose.
  std::vector<double> via_angles{};
  std::vector<PackedQuaternion> via_orientations{};
  /// A plan between two AxisPose begins turning at these rates, in rad/s and rad/s^2.
  double start_angular_velocity = 0;
  double start_angular_acceleration = 0;
  /// A robot's problem has these in place of `via` and of the rates at the start. Empty rates are
  /// 0.
  std::vector<JointVector> via_states{};
  JointVector start_joint_velocity{};
  JointVector start_joint_acceleration{};
  /// It holds at every instant of the trajectory.
  std::optional<MaxTilt> max_tilt{};
  /// The tool goes from each pose to the next on a line, with the shorter slerp, within the
  /// tolerance. No other way is searched for.
  bool straight = false;
  /// These take the place of `via_states` where some of a robot's via points are poses.
  std::vector<Goal> via_goals{};
};

}  // namespace clearway
