// What a pose of the tool tells of a robot among its obstacles, whatever its state.
#pragma once

#include "kinematics/pose_solutions.hpp"
#include "kinematics/tool_path.hpp"
#include "robot/workcell.hpp"

namespace clearway::detail {

class ToolPoses {
 public:
  /// Throws if the robot has no tool. The space outlives it.
  explicit ToolPoses(const RobotSpace& space);
  ToolPoses(const ToolPoses&) = delete;
  ToolPoses& operator=(const ToolPoses&) = delete;
  ~ToolPoses() = default;

  const ToolChain& chain() const { return chain_; }
  const PoseSolver& solver() const { return solver_; }
  /// This object outlives these two.
  PoseSolutions solutions_at(const GripperPose& pose, const Joints& near, Index offset = 0) const {
    return {solver_, pose, near, offset};
  }
  ToolPath path_through(Vector<GripperPose> poses) const { return {chain_, std::move(poses)}; }

  /// Whether a link, by the number that contacts give, moves as one with the tool.
  bool carries(std::int32_t link) const;
  /// A contact of such a link with an obstacle that rules out the pose as an end, or none. Its `t`
  /// is above 0 if it lies on the straight move from there by `away`. `depth` is the contact depth.
  RobotContact contact_at(const GripperPose& pose, const Eigen::Vector3d& away = {0, 0, 0},
                          double depth = 0) const;

 private:
  const RobotView& view_;
  double tolerance_;
  ToolChain chain_;
  PoseSolver solver_;
};

/// Throws unless the pose, which `what` names, is finite and has an orientation. That is then a
/// unit quaternion.
GripperPose usable_pose(GripperPose pose, const std::string& what);

}  // namespace clearway::detail
