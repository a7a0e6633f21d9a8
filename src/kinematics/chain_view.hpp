// The joints between two frames, and bounds on how a point of one frame moves in the other.
//
// A curve in joint space has these members, each of which takes a `MovingJoint`:
//   value_of(joint, t)   its value at a parameter
//   rates_of(joint)      its `JointRates`
//   magnitude_of(joint)  a bound on the numbers that its value is computed from
#pragma once

#include "collision/motion.hpp"
#include "kinematics/moving_joint.hpp"

namespace clearway::detail {

struct ChainStep {
  Index joint;
  /// For a revolute joint, no point is farther from its axis. For a prismatic one it is 1.
  double lever;
};

/// A chain as plain arrays, for the CPU and the GPU.
struct ChainView {
  View<ChainStep> steps{};  ///< They lead from the fixed frame to the moving one.
  Index steps_up = 0;       ///< So many of the first lead toward the root.
  /// Bounds every length that the pose of a point is summed from, and so its rounding.
  double length = 0;

  /// The pose of the moving frame in the fixed one, with each joint at `value_of(joint)`.
  template <class ValueOf>
  CLEARWAY_HD Transform<> pose_with(View<MovingJoint> joints, const ValueOf& value_of) const {
    Transform<> pose;
    for (Index i = 0; i < steps.size(); ++i) {
      const MovingJoint& joint = joints[steps[i].joint];
      const Transform<> own = joint.pose_at(value_of(joint));
      pose = pose.after(i < steps_up ? own.inverse() : own);
    }
    return pose;
  }

  template <class Curve>
  CLEARWAY_HD CLEARWAY_OUTLINED Transform<> pose_at(View<MovingJoint> joints, const Curve& curve,
                                                    double t) const {
    return pose_with(joints, [&](const MovingJoint& joint) { return curve.value_of(joint, t); });
  }

  /// Bounds a point's acceleration by the curve's parameter. Over a stretch of width w, the point
  /// then keeps within w^2 / 8 times that of the line between its two ends, at the same parameter.
  ///
  /// A joint moves the point at its speed times a vector that is no longer than its lever. Each
  /// revolute joint up to that one turns this vector, which gives the terms with two speeds.
  template <class Curve>
  CLEARWAY_HD double acceleration(View<MovingJoint> joints, const Curve& curve) const {
    double sum = 0;
    double turning = 0;
    for (const auto& [index, lever] : steps) {
      const MovingJoint& joint = joints[index];
      const auto [speed, own_acceleration] = curve.rates_of(joint);
      const double own_turning = joint.slides ? 0 : speed;
      sum += lever * (own_acceleration + speed * (2 * turning + own_turning));
      turning += own_turning;
    }
    return sum;
  }

  /// Bounds how far the rounding in double puts a point from its true place, in metres.
  template <class Curve>
  CLEARWAY_HD double rounding(View<MovingJoint> joints, const Curve& curve) const {
    // Each joint's value is rounded as a curve's point is, and its pose by less than that.
    double sum = length;
    for (const auto& [joint, lever] : steps)
      sum += length + 2 * lever * curve.magnitude_of(joints[joint]);
    return curve_rounding * sum;
  }
};

}  // namespace clearway::detail
