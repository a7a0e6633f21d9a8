#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

#include "clearway/pose.hpp"

namespace clearway {

/// A piece is a Bezier curve whose parameter runs evenly from 0 to 1 in `duration` seconds.
struct TrajectoryPiece {
  double duration = 0;
  std::vector<Eigen::Vector3d> control_points{};
  /// Marks a part of the straight move that leaves a blocked start or reaches a blocked goal. All
  /// other pieces of a plan are free.
  bool contact = false;
  /// A gripper that turns has an angle for each control point, in radians. It is at `orientation`,
  /// then turned by the curve of these about `axis`, a direction in the world.
  std::vector<double> angles{};
  Eigen::Vector3d axis = Eigen::Vector3d::UnitZ();
  PackedQuaternion orientation = PackedQuaternion::Identity();
};

/// The angle and its derivatives are about `axis`, a unit vector in the world. They are in radians
/// and seconds.
struct TurnState {
  /// The angle is already applied to this.
  PackedQuaternion orientation = PackedQuaternion::Identity();
  Eigen::Vector3d axis = Eigen::Vector3d::UnitZ();
  double angle = 0;
  double velocity = 0;
  double acceleration = 0;
};

/// Describes the gripper's origin at one time, in metres and seconds.
struct TrajectoryState {
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  Eigen::Vector3d velocity = Eigen::Vector3d::Zero();
  Eigen::Vector3d acceleration = Eigen::Vector3d::Zero();
  /// This is set along a piece that has angles.
  std::optional<TurnState> turn{};
};

/// A trajectory is a motion in time, made of pieces that follow each other.
class Trajectory {
 public:
  Trajectory() = default;
  /// Throws unless each piece has 1 to 16 control points and a finite duration, which only a piece
  /// of one point may have as 0. One with angles needs an axis and an orientation that are not
  /// zero.
  explicit Trajectory(std::vector<TrajectoryPiece> pieces);

  const std::vector<TrajectoryPiece>& pieces() const noexcept { return pieces_; }
  /// Returns the seconds that all pieces take.
  double duration() const noexcept { return ends_.empty() ? 0 : ends_.back(); }

  /// Returns the state after `t` seconds, which are clamped to the duration. Allocates nothing.
  /// With no pieces, or for a time that is not a number, the position is NaN.
  TrajectoryState at(double t) const noexcept;

 private:
  std::vector<TrajectoryPiece> pieces_;
  std::vector<double> ends_;
};

}  // namespace clearway
