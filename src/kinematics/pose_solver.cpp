// Levenberg-Marquardt steps, with a damping in proportion to the squared error. They are short far
// from the pose and near a singularity, and become Newton's as the error vanishes.
#include "kinematics/pose_solver.hpp"

#include <Eigen/Cholesky>

namespace clearway::detail {

PoseSolver::PoseSolver(const ToolChain& tool, double most_miss)
    : tool_(tool),
      most_miss_(most_miss),
      units_(Joints::Ones(tool.levers().size())),
      full_turns_(units_ * full_turn) {
  const JointTree& tree = tool.tree();
  for (const auto& [joint, lever] : tool.chain().steps()) {
    if (!tree.joints[joint].slides) size_ = greater(size_, lever / 3);
  }
  if (size_ < 0.01) size_ = 0.3;
  for (const MovingJoint& joint : tree.joints) {
    if (joint.slides || joint.factor != std::round(joint.factor)) full_turns_[joint.coordinate] = 0;
    if (joint.slides && joint.factor == 1) units_[joint.coordinate] = size_;
  }
}

double PoseSolver::solve(const GripperPose& target, Joints& state, AtLimit at_limit) const {
  constexpr int most_steps = 200;
  constexpr int steps_per_check = 4;
  constexpr double exact = 1e-12;
  Joints trial = state = within_ranges(state, at_limit);
  double miss = infinity;
  double least = infinity;
  double checked = infinity;
  for (int count = 0; count < most_steps; ++count) {
    const auto [pose, jacobian] = tool_.pose_and_jacobian_at(trial);
    const PoseStep error = step_between(pose, target, size_) / size_;
    if (error.norm() < least) {
      least = error.norm();
      miss = size_ * error.head<3>().norm() + tool_.lever() * error.tail<3>().norm();
      state = trial;
    }
    if (!(least > exact)) break;
    if (count % steps_per_check == 0) {
      // Far from the pose, another seed is quicker than a slow descent.
      if (least > checked * (least < 0.01 ? 0.97 : 0.8)) break;
      checked = least;
    }
    trial = within_ranges(trial + step_from(trial, jacobian, error, at_limit), at_limit);
  }
  return miss;
}

Joints PoseSolver::within_ranges(Joints state, AtLimit at_limit) const {
  const JointLimits& limits = tool_.tree().limits;
  for (Eigen::Index j = 0; j < state.size(); ++j) {
    if (at_limit == AtLimit::wraps && full_turns_[j] > 0)
      state[j] = alike_within(limits.min[j], limits.max[j], state[j]);
    state[j] = std::clamp(state[j], limits.min[j], limits.max[j]);
  }
  return state;
}

// A joint that is at the end of its range, and would go on, is left out.
Joints PoseSolver::step_from(const Joints& state, Jacobian jacobian, const PoseStep& error,
                             AtLimit at_limit) const {
  jacobian.topRows<3>() /= size_;
  jacobian.array().rowwise() *= units_.array().transpose();
  for (;;) {
    Eigen::Matrix<double, 6, 6> normal = jacobian.lazyProduct(jacobian.transpose());
    normal.diagonal().array() += 0.1 * error.squaredNorm() + 1e-12;
    const PoseStep pull = normal.llt().solve(error);
    Joints step = jacobian.transpose().lazyProduct(pull).cwiseProduct(units_);
    const Joints reached = within_ranges(state + step, at_limit);
    const JointLimits& limits = tool_.tree().limits;
    bool is_held = false;
    for (Eigen::Index j = 0; j < state.size(); ++j) {
      if (step[j] == 0 || reached[j] != state[j] ||
          state[j] != (step[j] > 0 ? limits.max[j] : limits.min[j]))
        continue;
      jacobian.col(j).setZero();
      is_held = true;
    }
    if (!is_held) return step;
  }
}

}  // namespace clearway::detail
