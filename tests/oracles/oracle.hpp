// True distances from FCL's mesh distance and a winding number. It shares no code with Clearway.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "clearway/scene.hpp"
#include "clearway/trajectory.hpp"

namespace clearway::testing {

Eigen::Vector3d curve_point(std::span<const Eigen::Vector3d> points, double t);

/// The piece has angles.
GripperPose pose_along(const TrajectoryPiece& piece, double t);

class Oracle {
 public:
  explicit Oracle(const Scene& scene);

  /// Never too small, and too large by at most `error()`. 0 in contact.
  double distance(const Eigen::Vector3d& position) const;
  double distance(const Eigen::Vector3d& position, std::size_t gripper_part,
                  std::size_t obstacle) const;
  double distance(const GripperPose& pose) const;
  double distance(const GripperPose& pose, std::size_t gripper_part, std::size_t obstacle) const;
  double error() const { return error_; }

  /// By conservative advancement in steps of 20 um or more: the first parameter below `end` at
  /// which the curve is within the clearance, or infinity.
  double first_contact(std::span<const Eigen::Vector3d> points, double end = 1) const;
  /// The same for a piece with angles.
  double first_contact(const TrajectoryPiece& piece, double end = 1) const;

 private:
  struct Solid;
  Eigen::Isometry3d placement_of(const GripperPose& pose) const;
  double distance(const Eigen::Isometry3d& placement, std::size_t gripper_part,
                  std::size_t obstacle) const;
  double distance(const Eigen::Isometry3d& placement) const;
  double advance(const std::function<double(double)>& distance_at, double speed, double end) const;

  std::vector<std::shared_ptr<const Solid>> gripper_;
  std::vector<std::shared_ptr<const Solid>> obstacles_;
  Eigen::Vector3d origin_;
  Eigen::Quaterniond orientation_;
  double clearance_;
  double radius_ = 0;  ///< The gripper lies within this of its origin.
  double error_ = 0;
};

}  // namespace clearway::testing
