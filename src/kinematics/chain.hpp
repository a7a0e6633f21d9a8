// The joints between two frames, and bounds on how a point of one frame moves in the other.
#pragma once

#include "kinematics/joint_curve.hpp"
#include "math/ball.hpp"

namespace clearway::detail {

class Chain {
 public:
  struct Step {
    Index joint;
    /// For a revolute joint, no point is farther from its axis. For a prismatic one it is 1.
    double lever;
  };

  /// The bounds hold for the points of `ball`, which lies in the moving frame.
  Chain(const JointTree& tree, Index fixed_frame, Index moving_frame, const Ball& ball);

  View<Step> steps() const { return steps_; }
  Index joint_count() const { return size_of(steps_); }
  /// At any state within the ranges, the points stay within this ball of the fixed frame.
  const Ball& swept() const { return swept_; }
  /// Bounds every length that the pose of a point is summed from, and so its rounding.
  double length() const { return length_; }

  /// The pose of the moving frame in the fixed one, with each joint at `value_of(joint)`.
  template <class ValueOf>
  Transform<> pose_with(const JointTree& tree, const ValueOf& value_of) const {
    Transform<> pose;
    for (Index i = 0; i < joint_count(); ++i) {
      const MovingJoint& joint = tree.joints[steps_[i].joint];
      const Transform<> own = joint.pose_at(value_of(joint));
      pose = pose.after(i < steps_up_ ? own.inverse() : own);
    }
    return pose;
  }
  Transform<> pose_at(const JointTree& tree, const JointCurve& curve, double t) const;

  /// Bounds a point's acceleration by the curve's parameter. Over a stretch of width w, the point
  /// then keeps within w^2 / 8 times that of the line between its two ends, at the same parameter.
  ///
  /// A joint moves the point at its speed times a vector that is no longer than its lever. Each
  /// revolute joint up to that one turns this vector, which gives the terms with two speeds.
  double acceleration(const JointTree& tree, const JointCurve& curve) const {
    double sum = 0;
    double turning = 0;
    for (const auto& [index, lever] : steps_) {
      const MovingJoint& joint = tree.joints[index];
      const auto [speed, own_acceleration] = curve.rates_of(joint);
      const double own_turning = joint.slides ? 0 : speed;
      sum += lever * (own_acceleration + speed * (2 * turning + own_turning));
      turning += own_turning;
    }
    return sum;
  }

  /// Bounds a point's speed by the curve's parameter.
  double speed(const JointTree& tree, const JointCurve& curve) const;

  /// Bounds how far the rounding in double puts a point from its true place, in metres.
  double rounding(const JointTree& tree, const JointCurve& curve) const;

 private:
  Vector<Step> steps_;  ///< They lead from the fixed frame to the moving one.
  Index steps_up_ = 0;  ///< So many of the first lead toward the root.
  Ball swept_;
  double length_;
};

}  // namespace clearway::detail
