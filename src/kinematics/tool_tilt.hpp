// Holds a robot's tool to a limit on its tilt, at every instant of a motion.
#pragma once

#include "kinematics/tool_chain.hpp"
#include "math/tilt.hpp"

namespace clearway::detail {

class ToolTilt {
 public:
  /// The chain outlives it.
  ToolTilt(const ToolChain& tool, const MaxTilt& given, const Joints& start);

  const TiltLimit& limit() const { return limit_; }
  /// It is false where every joint turns about the upright direction, as those of a SCARA may.
  bool can_be_passed() const { return can_be_passed_; }

  double tilt_at(const Joints& state) const { return limit_.tilt_at(orientation_at(state)); }
  bool holds(const Joints& state) const { return limit_.holds(orientation_at(state)); }
  /// A parameter of a Bezier curve near which the limit is not proved to hold, or infinity.
  double fault_on(View<Joints> control_points) const;

  /// The tilt that leaves a share of the limit to spare, or of 0.1 rad if that is less.
  double tilt_with_spare(double share) const {
    return limit_.angle() - share * lesser(limit_.angle(), 0.1);
  }
  /// A state nearby that tilts by at most that, if Newton's method finds one within the ranges.
  Joints levelled(Joints state, double spare_share) const;

 private:
  PackedQuaternion orientation_at(const Joints& state) const {
    return tool_.pose_at(state).orientation;
  }

  const ToolChain& tool_;
  TiltLimit limit_;
  bool can_be_passed_ = false;
};

}  // namespace clearway::detail
