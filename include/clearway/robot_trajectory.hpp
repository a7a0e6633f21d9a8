// A robot's motion in time.
#pragma once

#include <vector>

#include "clearway/joint_vector.hpp"

namespace clearway {

/// A piece is a Bezier curve of states, whose parameter runs evenly from 0 to 1 in `duration`
/// seconds.
struct RobotTrajectoryPiece {
  double duration = 0;
  std::vector<JointVector> control_points{};
  /// Marks a part of the straight move that leaves a blocked start or reaches a blocked goal. All
  /// other pieces of a plan are free.
  bool contact = false;
};

/// Describes the planned joints at one time.
struct RobotTrajectoryState {
  JointVector position{};
  JointVector velocity{};
  JointVector acceleration{};
};

/// A trajectory is a motion in time, made of pieces that follow each other.
class RobotTrajectory {
 public:
  RobotTrajectory() = default;
  /// Throws unless each piece has 1 to 16 control points, all of one size, and a finite duration,
  /// which only a piece of one point may have as 0.
  explicit RobotTrajectory(std::vector<RobotTrajectoryPiece> pieces);

  const std::vector<RobotTrajectoryPiece>& pieces() const noexcept { return pieces_; }
  /// Returns the seconds that all pieces take.
  double duration() const noexcept { return ends_.empty() ? 0 : ends_.back(); }

  /// Returns the state after `t` seconds, which are clamped to the duration. Allocates nothing.
  /// With no pieces, or for a time that is not a number, its vectors are empty.
  RobotTrajectoryState at(double t) const noexcept;

 private:
  std::vector<RobotTrajectoryPiece> pieces_;
  std::vector<double> ends_;
};

}  // namespace clearway
