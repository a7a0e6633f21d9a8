// Finds the joints between two frames. chain_view.hpp says what the bounds mean.
#pragma once

#include "kinematics/chain_view.hpp"
#include "kinematics/joint_curve.hpp"
#include "math/ball.hpp"

namespace clearway::detail {

class Chain {
 public:
  using Step = ChainStep;

  /// The bounds hold for the points of `ball`, which lies in the moving frame.
  Chain(const JointTree& tree, Index fixed_frame, Index moving_frame, const Ball& ball);

  ChainView view() const { return {steps_, steps_up_, length_}; }
  View<Step> steps() const { return steps_; }
  Index joint_count() const { return size_of(steps_); }
  /// At any state within the ranges, the points stay within this ball of the fixed frame.
  const Ball& swept() const { return swept_; }
  double length() const { return length_; }

  Transform<> pose_at(const JointTree& tree, const JointCurve& curve, double t) const {
    return view().pose_at(tree.joints, curve, t);
  }
  double acceleration(const JointTree& tree, const JointCurve& curve) const {
    return view().acceleration(tree.joints, curve);
  }
  double rounding(const JointTree& tree, const JointCurve& curve) const {
    return view().rounding(tree.joints, curve);
  }
  /// Bounds a point's speed by the curve's parameter.
  double speed(const JointTree& tree, const JointCurve& curve) const;

 private:
  Vector<Step> steps_;
  Index steps_up_ = 0;
  Ball swept_;
  double length_;
};

}  // namespace clearway::detail
