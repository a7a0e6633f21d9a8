#pragma once

#include <Eigen/Core>
#include <vector>

namespace clearway {

/// On Euclidean norms.
struct Limits {
  double velocity = 1;      ///< m/s
  double acceleration = 5;  ///< m/s^2
  double jerk = 50;         ///< m/s^3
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
};

}  // namespace clearway
