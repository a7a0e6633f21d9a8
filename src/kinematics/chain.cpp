#include "kinematics/chain.hpp"

namespace clearway::detail {
namespace {

/// Widens a ball in the joint's frame to hold it at every value of the joint, and returns the
/// lever. `sign` is -1 where the ball stands still and the frame moves.
double sweep_through(const MovingJoint& joint, double sign, Ball& ball) {
  if (joint.slides) {
    ball.centre.z += sign * (joint.travel.begin + joint.travel.end) / 2;
    ball.radius += (joint.travel.end - joint.travel.begin) / 2;
    return 1;
  }
  ball = {{0, 0, ball.centre.z}, ball.radius + std::hypot(ball.centre.x, ball.centre.y)};
  return ball.radius;
}

}  // namespace

Chain::Chain(const JointTree& tree, Index fixed_frame, Index moving_frame, const Ball& ball)
    : swept_(ball), length_(norm(ball.centre) + ball.radius) {
  Vector<Step> down;
  while (fixed_frame != moving_frame) {
    // A parent has the lower number, so the higher one is no ancestor of the other.
    Index& frame = fixed_frame > moving_frame ? fixed_frame : moving_frame;
    (fixed_frame > moving_frame ? steps_ : down).push_back({frame - 1, 0});
    frame = tree.joints[frame - 1].parent;
  }
  steps_up_ = size_of(steps_);
  steps_.insert(steps_.end(), down.rbegin(), down.rend());

  for (Index i = joint_count(); i-- > 0;) {
    const MovingJoint& joint = tree.joints[steps_[i].joint];
    const bool leads_up = i < steps_up_;
    if (leads_up) swept_.centre = joint.origin.inverse()(swept_.centre);
    steps_[i].lever = sweep_through(joint, leads_up ? -1 : 1, swept_);
    if (!leads_up) swept_.centre = joint.origin(swept_.centre);
    length_ += norm(joint.origin.translation) + greater(-joint.travel.begin, joint.travel.end);
  }
}

double Chain::speed(const JointTree& tree, const JointCurve& curve) const {
  double sum = 0;
  for (const auto& [joint, lever] : steps_) sum += lever * curve.rates_of(tree.joints[joint]).speed;
  return sum;
}

}  // namespace clearway::detail
