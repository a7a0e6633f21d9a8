#pragma once

#include <functional>
#include <string>
#include <vector>

#include "clearway/joint_vector.hpp"
#include "clearway/scene.hpp"

namespace clearway {

namespace detail {
struct Source;
}

/// Lists changes for a space's `edited` and a live space's `apply`. Those make them in order, and
/// all or none: they throw for an unknown name or a bad shape. A name stands for every part that
/// has it, and "arm" also for "arm/finger". On a robot, the gripper's frame is that of the tool.
class SceneEdit {
 public:
  /// Adds an obstacle, which needs a name that no other has.
  SceneEdit& add_obstacle(Part obstacle);
  /// Removes an obstacle, and forgets the contacts that were allowed with it.
  SceneEdit& remove_obstacle(std::string name);
  /// The first part of that name goes to this pose, and any others keep their place relative to it.
  SceneEdit& move_obstacle(std::string name, const Eigen::Vector3d& position);
  SceneEdit& move_obstacle(std::string name, const Eigen::Vector3d& position,
                           const Eigen::Quaterniond& orientation);

  /// Adds a payload, in the gripper's frame. It needs a name that no gripper part has.
  SceneEdit& attach(Part payload);
  /// An obstacle becomes a payload, as it lies with the gripper at `gripper_position`.
  SceneEdit& attach(std::string obstacle, const Eigen::Vector3d& gripper_position);
  SceneEdit& attach(std::string obstacle, const AxisPose& gripper_pose);
  SceneEdit& attach(std::string obstacle, const GripperPose& gripper_pose);
  /// The payload leaves the scene.
  SceneEdit& detach(std::string payload);
  /// The payload becomes an obstacle, where it is with the gripper at `gripper_position`.
  SceneEdit& detach(std::string payload, const Eigen::Vector3d& gripper_position);
  SceneEdit& detach(std::string payload, const AxisPose& gripper_pose);
  SceneEdit& detach(std::string payload, const GripperPose& gripper_pose);

  /// These do as `attach` and `detach`, with a robot at this state.
  SceneEdit& attach_at(std::string obstacle, const JointVector& state);
  SceneEdit& detach_at(std::string payload, const JointVector& state);
  /// Sets a robot's joint that is not planned, such as a finger's. Its mimics follow.
  SceneEdit& set_joint(std::string joint, double value);

  /// Moves a part such as a finger, as `move_obstacle` does but in the gripper's frame.
  SceneEdit& move_gripper_part(std::string name, const Eigen::Vector3d& position);
  SceneEdit& move_gripper_part(std::string name, const Eigen::Vector3d& position,
                               const Eigen::Quaterniond& orientation);
  /// Replaces the gripper's parts of these names, as with those of `load_urdf` at another opening.
  /// Other parts, such as a payload, stay.
  SceneEdit& replace_gripper_parts(std::vector<Part> parts);
  /// Replaces `Scene::orientation`.
  SceneEdit& set_orientation(const Eigen::Quaterniond& orientation);
  /// Replaces `Scene::turn`.
  SceneEdit& set_turn(const Turn& turn);

  /// Lets the two touch and overlap from now on. On a robot, either name may be a link's.
  SceneEdit& allow_contact(std::string gripper_part, std::string obstacle);
  /// Takes back an `allow_contact` that had the same two names.
  SceneEdit& forbid_contact(std::string gripper_part, std::string obstacle);

 private:
  friend class ConfigurationSpace;
  friend class RobotSpace;
  detail::Source applied_to(const detail::Source& former) const;
  SceneEdit& then(std::function<void(detail::Source&)> step);

  std::vector<std::function<void(detail::Source&)>> steps_;
};

}  // namespace clearway
