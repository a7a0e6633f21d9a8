#include "robot/planning/tips.hpp"

#include <Eigen/Cholesky>

#include "math/eigen.hpp"

namespace clearway::detail {

Tips::Tips(const JointSpace& space) : model_(space.view().model) {
  const auto carries = [&](Index frame, const LinkGroup& other) {
    Index above = other.frame;
    while (above > frame) above = model_.tree.joints[above - 1].parent;
    return above == frame && other.frame != frame;
  };
  for (const LinkGroup& group : model_.groups) {
    if (!groups_.empty() && groups_.back()->frame == group.frame) continue;
    if (std::ranges::none_of(model_.groups,
                             [&](const LinkGroup& other) { return carries(group.frame, other); }))
      groups_.push_back(&group);
  }
}

Vec3 Tips::position(Index tip, const Joints& state) const {
  const LinkGroup& group = *groups_[tip];
  return FramePoses(model_.tree.joints, state.data())[group.frame](to_double(group.bound.centre));
}

Vec3 Tips::backward(Index tip, const Joints& state) const {
  const LinkGroup& group = *groups_[tip];
  const Vec3 axis = FramePoses(model_.tree.joints, state.data())[group.frame].rotation.columns[2];
  return group.bound.centre.z > 0 ? -axis : axis;
}

// Damped least squares, in which a radian counts as about the size of a link.
Joints Tips::rates(Index tip, const Joints& state, Vec3 velocity, const Joints& preferred) const {
  const LinkGroup& group = *groups_[tip];
  const FramePoses poses(model_.tree.joints, state.data());
  Jacobian jacobian =
      model_.tree.jacobian(poses, group.frame, poses[group.frame](to_double(group.bound.centre)));
  const double size = lesser(1.5 * model_.link_size, model_.reach / 4);
  jacobian.bottomRows<3>() *= size;
  Eigen::Matrix<double, 6, 6> normal = jacobian.lazyProduct(jacobian.transpose());
  normal.diagonal().array() += size * size / 100;
  const Eigen::Matrix<double, 6, 1> twist(velocity.x, velocity.y, velocity.z, 0, 0, 0);
  const Eigen::Matrix<double, 6, 1> pull =
      normal.llt().solve(twist - jacobian.lazyProduct(preferred));
  return preferred + jacobian.transpose().lazyProduct(pull);
}

}  // namespace clearway::detail
