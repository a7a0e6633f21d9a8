#include "clearway/robot.hpp"

#include "robot/workcell.hpp"

namespace clearway {
namespace {

bool has_place(const detail::JointTree& tree, const JointVector& state, int link) {
  return link >= 0 && static_cast<std::size_t>(link) < tree.links.size() &&
         state.size() == tree.coordinate_count();
}

}  // namespace

Robot::Robot(const RobotDescription& description, const SpaceOptions& options)
    : model_(std::make_shared<const detail::RobotModel>(
          description, detail::threads_for_robot(options), options.on_warning)) {}

const std::vector<std::string>& Robot::joint_names() const noexcept { return model_->tree.planned; }
const JointLimits& Robot::limits() const noexcept { return model_->tree.limits; }

int Robot::link_index(const std::string& name) const {
  return static_cast<int>(detail::link_index(*model_->description, name));
}

int Robot::tool() const noexcept { return static_cast<int>(model_->tree.tool); }

GripperPose Robot::pose(const JointVector& state, int link) const noexcept {
  if (!has_place(model_->tree, state, link))
    return {Eigen::Vector3d::Constant(NAN), PackedQuaternion(NAN, NAN, NAN, NAN)};
  return model_->tree.pose_of(link, state.data());
}

Jacobian Robot::jacobian(const JointVector& state, int link) const noexcept {
  const detail::JointTree& tree = model_->tree;
  if (!has_place(tree, state, link)) return Jacobian::Constant(6, tree.coordinate_count(), NAN);
  const detail::FramePoses poses(tree.joints, state.data());
  return tree.jacobian(poses, tree.links[link].frame, poses.of(tree.links[link]).translation);
}

RobotDescription Robot::description() const {
  RobotDescription description = *model_->description;
  description.planned = model_->tree.planned;
  description.joint_values = model_->setting.joint_values;
  return description;
}

}  // namespace clearway
