// The obstacles that a robot touches at one state, and the test that a motion goes no deeper.
#pragma once

#include "collision/touches.hpp"
#include "robot/planning/joint_space.hpp"

namespace clearway::detail {

struct LinkTouch : Touch {
  Index link;
};

class LinkTouches {
 public:
  /// Pairs within `reach` count as touching. The others must keep `distance`, in place of the
  /// clearance. The space outlives it.
  LinkTouches(const RobotSpace& space, const Joints& state, double reach, double distance);

  View<LinkTouch> list() const { return touches_; }

  /// A touch in which the state lies too deep, or none.
  RobotContact deeper_than(const ContactDepth& depth) const;
  /// Lets each touch come as near as `distance`, if the state is not nearer.
  void allow_down_to(double distance);

  /// A pair that a Bezier curve newly meets, or goes deeper into by more than the tolerance.
  RobotContact pressed_by(View<Joints> control_points) const;

 private:
  bool presses(const LinkTouch& touch, const JointCurve& move) const;

  RobotView view_;
  Joints state_;
  double tolerance_;
  Vector<LinkTouch> touches_;
  Vector<Vector<PartPair>> allowed_;  ///< It has the touches too.
};

}  // namespace clearway::detail
