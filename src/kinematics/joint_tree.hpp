// A robot's kinematics. Only the joints that a state moves are kept, and each has a frame whose z
// axis is the joint's. Every link is fixed in one of those frames.
#pragma once

#include "clearway/robot.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

/// The planned joints and their mimics may be this many together.
inline constexpr Index most_moving_joints = 64;

/// This frame stands still. It has the world's axes, and lies at the root link's position.
inline constexpr Index base_frame = 0;

/// The joint of number i moves the frame of number i + 1.
struct MovingJoint {
  Transform<> origin;  ///< At a value of 0, its frame has this pose in the parent's.
  Index parent;        ///< This is an earlier frame.
  bool slides;
  /// Its value is `offset` plus `factor` times this coordinate of a state.
  Index coordinate;
  double factor;
  double offset;
  Interval travel;  ///< A joint that slides keeps within this while the state is within its ranges.

  double value_at(const double* state) const { return offset + factor * state[coordinate]; }

  /// The pose of its frame in the parent's.
  Transform<> pose_at(double value) const {
    const auto& [x, y, z] = origin.rotation.columns;
    if (slides) return {origin.translation + z * value, origin.rotation};
    const double sine = std::sin(value);
    const double cosine = std::cos(value);
    return {origin.translation, {{x * cosine + y * sine, y * cosine - x * sine, z}}};
  }
};

struct LinkPlace {
  Index frame = base_frame;
  Transform<> offset{};  ///< The link has this pose in that frame.
};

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
