// A robot's kinematics. Only the joints that a state moves are kept, and each has a frame whose z
// axis is the joint's. Every link is fixed in one of those frames.
#pragma once

#include "clearway/robot.hpp"
#include "kinematics/moving_joint.hpp"

namespace clearway::detail {

/// The pose of each frame in the base frame. Only those that the robot has are set.
class FramePoses {
 public:
  FramePoses(View<MovingJoint> joints, const double* state) {
    new (&poses_[base_frame]) Transform<>;
    for (Index i = 0; i < joints.size(); ++i) {
      const MovingJoint& joint = joints[i];
      new (&poses_[i + 1])
          Transform<>(poses_[joint.parent].after(joint.pose_at(joint.value_at(state))));
    }
  }

  const Transform<>& operator[](Index frame) const { return poses_[frame]; }
  Transform<> of(const LinkPlace& link) const { return poses_[link.frame].after(link.offset); }

 private:
  union {  // The union keeps the poses from being set twice.
    Transform<> poses_[most_moving_joints + 1];
  };
};

struct JointTree {
  Vector<MovingJoint> joints;
  Vector<LinkPlace> links;  ///< They are in the description's order.
  Vector<std::string> planned;
  JointLimits limits;
  Index tool = no_index;
  Vec3 origin{};  ///< The base frame lies here in the world.

  Index coordinate_count() const { return size_of(planned); }

  /// A link's pose in the world.
  GripperPose pose_of(Index link, const double* state) const;
  /// The same for a pose in the base frame.
  GripperPose in_world(const Transform<>& pose) const;

  /// The Jacobian of a point that is fixed in `frame`, and lies at `point` in the base frame.
  Jacobian jacobian(const FramePoses& poses, Index frame, Vec3 point) const;
};

/// `values` stands in for the description's `joint_values`. Throws unless the links and joints are
/// valid. It does not look at the links' parts.
JointTree joint_tree_of(const RobotDescription& robot, const std::map<std::string, double>& values);

/// `planned`, or the joints that stand in for it if it is empty. Throws as the above.
Vector<std::string> planned_joints_of(const RobotDescription& robot);

/// Throws for an unknown name, and lists the links.
Index link_index(const RobotDescription& robot, const std::string& name);

}  // namespace clearway::detail
