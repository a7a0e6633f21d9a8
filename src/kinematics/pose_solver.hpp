// Numerical inverse kinematics for any chain: from one state to one that puts the tool at a pose.
#pragma once

#include "kinematics/tool_chain.hpp"

namespace clearway::detail {

class PoseSolver {
 public:
  /// Says what a joint does at the end of its range.
  enum class AtLimit {
    stops,
    wraps,  ///< It goes on a full turn back, if that is within the range.
  };

  /// The chain outlives it. A pose counts as reached within `most_miss`, by `travel_of`.
  PoseSolver(const ToolChain& tool, double most_miss);

  const ToolChain& tool() const { return tool_; }
  double most_miss() const { return most_miss_; }
  /// It has a full turn for each joint that such a turn leaves every link where it was, and else 0.
  const Joints& full_turns() const { return full_turns_; }

  /// Moves the state, within the ranges, until it comes no nearer. Returns the miss that is left.
  double solve(const GripperPose& target, Joints& state, AtLimit at_limit) const;

 private:
  Joints within_ranges(Joints state, AtLimit at_limit) const;
  Joints step_from(const Joints& state, Jacobian jacobian, const PoseStep& error,
                   AtLimit at_limit) const;

  const ToolChain& tool_;
  double most_miss_;
  double size_ = 0;  ///< In the least squares, a radian counts as so many metres.
  Joints units_;     ///< The least squares measure each joint in these.
  Joints full_turns_;
};

}  // namespace clearway::detail
