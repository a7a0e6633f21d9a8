// The joints from a robot's base to its tool, and bounds on how the tool moves.
#pragma once

#include "kinematics/chain.hpp"
#include "math/pose_step.hpp"
#include "trajectory/axis_limits.hpp"

namespace clearway::detail {

/// A state, in the form that the planners' templates take.
using Joints = VecN<any_count>;

class ToolChain {
 public:
  /// The tree has a tool, and outlives it. A radian of the tool counts as `lever` metres.
  ToolChain(const JointTree& tree, double lever);

  const JointTree& tree() const { return tree_; }
  const Chain& chain() const { return chain_; }
  Index frame() const { return tree_.links[tree_.tool].frame; }
  double lever() const { return lever_; }
  /// For each planned joint, the most that `travel_of` the tool grows for one unit of it.
  const Joints& levers() const { return levers_; }
  /// Whether some joints can move while the tool stands still, at all but a few states.
  bool is_redundant() const { return (levers_.array() > 0).count() > 6; }

  GripperPose pose_at(const Joints& state) const { return tree_.pose_of(tree_.tool, state.data()); }
  std::pair<GripperPose, Jacobian> pose_and_jacobian_at(const Joints& state) const;

  /// Bounds the second derivative of any unit vector that is fixed in the tool, by the curve's
  /// parameter. It is `Chain::acceleration` with levers of 1, and without the joints that slide.
  double turning_acceleration(const JointCurve& curve) const;

 private:
  const JointTree& tree_;
  Chain chain_;
  double lever_;
  Joints levers_;
};

/// The point of a Bezier curve of states.
inline Joints state_on(View<Joints> control_points, double t) {
  if (t == 1) return control_points.back();
  return bernstein_sum(control_points.data(), static_cast<int>(control_points.size()) - 1, t);
}

}  // namespace clearway::detail
