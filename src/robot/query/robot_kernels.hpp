// The tests on balls, compiled for the best instruction set that this CPU has.
#pragma once

#include "robot/query/doubts.hpp"

namespace clearway::detail {

struct RobotKernels {
  /// These are `RobotScreen::screen`.
  void (*screen_state)(const RobotView& view, const double* state, Findings& findings);
  void (*screen_curve)(const RobotView& view, const JointCurve& curve, Index steps,
                       Findings& findings);
  /// These tell whether a link's balls and hull prove it free.
  bool (*pose_is_clear)(const RobotView& view, LinkTest test, const LinkStep<1>& pose);
  bool (*step_is_clear)(const RobotView& view, LinkTest test, const LinkStep<2>& step);
};

const RobotKernels& robot_kernels();

}  // namespace clearway::detail
