// The motion of a link along a curve in joint space, as seen from the obstacles or another link.
#pragma once

#include "collision/turning_sweep.hpp"
#include "kinematics/chain_view.hpp"

namespace clearway::detail {

/// A motion as in collision/motion.hpp. The curve and the moving offset outlive it.
template <class Curve>
class LinkMotion {
 public:
  /// The two offsets place the bodies in the frames at the ends of the chain. No point of the
  /// moving body is farther than `radius` from its origin.
  CLEARWAY_HD LinkMotion(View<MovingJoint> joints, const ChainView& chain, const Curve& curve,
                         const Transform<>& moving_offset, const Transform<>& fixed_offset,
                         double radius)
      : joints_(joints),
        chain_(chain),
        curve_(curve),
        moving_offset_(moving_offset),
        into_fixed_(fixed_offset.inverse()),
        radius_(radius),
        acceleration_(chain.acceleration(joints, curve)),
        rounding_(chain.rounding(joints, curve) +
                  curve_rounding *
                      (norm(moving_offset.translation) + norm(fixed_offset.translation) + radius)) {
  }

  CLEARWAY_HD Transform<> pose_at(double t) const {
    return into_fixed_.after(chain_.pose_at(joints_, curve_, t)).after(moving_offset_);
  }

  /// The chord is the slerp between the two ends. A point's distance from where that takes it is 0
  /// at both ends, and so at most an eighth of their two accelerations over the stretch.
  CLEARWAY_HD Chord<TurningSweep> chord(Interval span, double /*straight*/) const {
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
  View<MovingJoint> joints_;
  ChainView chain_;
  const Curve& curve_;
  const Transform<>& moving_offset_;
  Transform<> into_fixed_;
  double radius_;
  double acceleration_;
  double rounding_;
};

}  // namespace clearway::detail
