#include "kinematics/tool_chain.hpp"

namespace clearway::detail {

ToolChain::ToolChain(const JointTree& tree, double lever)
    : tree_(tree),
      chain_(tree, base_frame, frame(), {tree.links[tree.tool].offset.translation, 0}),
      lever_(lever),
      levers_(Joints::Zero(tree.coordinate_count())) {
  for (const Chain::Step& step : chain_.steps()) {
    const MovingJoint& joint = tree.joints[step.joint];
    levers_[joint.coordinate] +=
        std::fabs(joint.factor) * (step.lever + (joint.slides ? 0 : lever));
  }
}

std::pair<GripperPose, Jacobian> ToolChain::pose_and_jacobian_at(const Joints& state) const {
  const FramePoses poses(tree_.joints, state.data());
  const Transform<> pose = poses.of(tree_.links[tree_.tool]);
  return {tree_.in_world(pose), tree_.jacobian(poses, frame(), pose.translation)};
}

double ToolChain::turning_acceleration(const JointCurve& curve) const {
  double speeds = 0;
  double accelerations = 0;
  for (const Chain::Step& step : chain_.steps()) {
    const MovingJoint& joint = tree_.joints[step.joint];
    if (joint.slides) continue;
    speeds += curve.rates_of(joint).speed;
    accelerations += curve.rates_of(joint).acceleration;
  }
  return accelerations + speeds * speeds;
}

}  // namespace clearway::detail
