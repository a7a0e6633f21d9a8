// Straight lines and shorter slerps from pose to pose, and the proof that a tool keeps to them.
#pragma once

#include "kinematics/tool_chain.hpp"

namespace clearway::detail {

class ToolPath {
 public:
  /// The chain outlives it. There are two or more poses, with unit quaternions.
  ToolPath(const ToolChain& tool, Vector<GripperPose> poses);

  Index line_count() const { return size_of(steps_); }
  View<PoseStep> steps() const { return steps_; }
  GripperPose pose_at(Index line, double share) const {
    return share == 1 ? poses_[line + 1] : lerp(poses_[line], poses_[line + 1], share);
  }

  /// Whether at each instant of a Bezier curve, the tool is within `tolerance` of some pose on
  /// these lines, by `travel_of`. It may say no where it is within nine tenths of that.
  bool keeps_within(double tolerance, View<Joints> control_points, Range lines) const;

 private:
  /// A pose of the tool, and the nearest on the path.
  struct Match {
    GripperPose pose;
    Index line;
    double share;
    double shift;  ///< The two positions lie this far apart.
    double arc;    ///< This is the angle between the two orientations, times the lever.
  };

  Match match_at(const GripperPose& pose, Index line, double share) const;
  Match nearest_match(const GripperPose& pose, Range lines) const;

  const ToolChain& tool_;
  Vector<GripperPose> poses_;
  Vector<PoseStep> steps_;
};

}  // namespace clearway::detail
