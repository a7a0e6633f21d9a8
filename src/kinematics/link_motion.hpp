// The motion of a link along a curve in joint space, as seen from the obstacles or another link.
#pragma once

#include "collision/motion.hpp"
#include "kinematics/chain.hpp"

namespace clearway::detail {

/// A motion as in collision/motion.hpp. Its arguments outlive it.
class LinkMotion {
 public:
  /// The two offsets place the bodies in the frames at the ends of the chain. No point of the
  /// moving body is farther than `radius` from its origin.
  LinkMotion(const JointTree& tree, const Chain& chain, const JointCurve& curve,
             const Transform<>& moving_offset, const Transform<>& fixed_offset, double radius)
      : tree_(tree),
        chain_(chain),
        curve_(curve),
        moving_offset_(moving_offset),
        into_fixed_(fixed_offset.inverse()),
        radius_(radius),
        acceleration_(chain.acceleration(tree, curve)),
        rounding_(chain.rounding(tree, curve) +
                  curve_rounding *
                      (norm(moving_offset.translation) + norm(fixed_offset.translation) + radius)) {
  }

  Transform<> pose_at(double t) const {
    return into_fixed_.after(chain_.pose_at(tree_, curve_, t)).after(moving_offset_);
  }

  /// The chord is the slerp between the two ends. A point's distance from where that takes it is 0
  /// at both ends, and so at most an eighth of their two accelerations over the stretch.
  Chord<TurningSweep> chord(Interval span, double /*straight*/) const {
    const Transform<> first = pose_at(span.begin);
    const Transform<> last = pose_at(span.end);
    const AxisAngle turn = axis_angle_of(last.rotation.after(first.rotation.inverse()));
    const TurningSweep sweep{
        {first.translation, last.translation - first.translation, rounding_, 0},
        {turn.axis, first.rotation, true},
        0,
        turn.angle,
        radius_};

    // Near half a turn the axis is ill-defined, and the sweep may miss the last rotation.
    const Rotation reached = sweep.rotation_at(1);
    double miss = 0;
    for (int i = 0; i < 3; ++i) miss += norm(reached.columns[i] - last.rotation.columns[i]);
    const double width = span.end - span.begin;
    return {sweep, (acceleration_ * width * width + radius_ * turn.angle * turn.angle) / 8 +
                       radius_ * miss};
  }

 private:
  const JointTree& tree_;
  const Chain& chain_;
  const JointCurve& curve_;
  const Transform<>& moving_offset_;
  Transform<> into_fixed_;
  double radius_;
  double acceleration_;
  double rounding_;
};

}  // namespace clearway::detail
