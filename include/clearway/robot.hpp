// A robot apart from its obstacles: its description, and its kinematics.
#pragma once

#include <array>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "clearway/configuration_space.hpp"
#include "clearway/joint_vector.hpp"

namespace clearway {

namespace detail {
struct RobotModel;
}

struct Link {
  std::string name{};
  /// This is its collision geometry, in its own frame. Contacts name the link, and not a part.
  std::vector<Part> parts{};
};

/// Joins two links, as a URDF's joint does. Its value is in radians or metres.
struct Joint {
  enum class Kind { fixed, revolute, continuous, prismatic };

  std::string name{};
  Kind kind = Kind::fixed;
  std::string parent{};
  std::string child{};
  /// At a value of 0, the child's frame has this pose in the parent's.
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  PackedQuaternion orientation = PackedQuaternion::Identity();
  /// The child turns about this direction of its own frame, or slides along it.
  Eigen::Vector3d axis = Eigen::Vector3d::UnitZ();
  /// A revolute or a prismatic joint needs both ends of its range. Other kinds ignore them.
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();
  double velocity = 1;
  double acceleration = 5;
  double jerk = 50;
  /// If it names a joint, this one's value is `multiplier` times that one's, plus `offset`. Its own
  /// range and limits then play no part.
  std::string mimic{};
  double multiplier = 1;
  double offset = 0;
};

/// Describes a tree of links and joints. `load_robot` reads one from a URDF.
struct RobotDescription {
  std::vector<Link> links{};
  std::vector<Joint> joints{};
  /// This link carries `Scene::gripper`.
  std::string tool{};
  /// A state has a number for each of these joints. Empty takes those that move between the root
  /// and the tool, without mimics.
  std::vector<std::string> planned{};
  /// These are the values of joints that are not planned. One that is left out is at 0.
  std::map<std::string, double> joint_values{};
  /// The root link has this pose in the world.
  Eigen::Vector3d position = Eigen::Vector3d::Zero();
  PackedQuaternion orientation = PackedQuaternion::Identity();
  /// These pairs of links are never checked against each other, as in an SRDF. Without a list, that
  /// holds for links with only one moving joint between them.
  std::optional<std::vector<std::array<std::string, 2>>> disabled_pairs{};
  /// The robot serves scenes with this tolerance or a larger one, in metres.
  double tolerance = 0.0002;
};

/// Holds the ranges and limits of the planned joints. A continuous joint's range is infinite.
struct JointLimits {
  JointVector min{};
  JointVector max{};
  JointVector velocity{};
  JointVector acceleration{};
  JointVector jerk{};
};

/// Has a column for each planned joint. The first three rows are the velocity of a link's origin,
/// and the others its angular velocity, both in the world's frame.
using Jacobian = Eigen::Matrix<double, 6, Eigen::Dynamic, Eigen::DontAlign, 6, max_planned_joints>;

/// A robot that is prepared for collision checks. Any number of `RobotSpace` can share it. It is
/// immutable and thread-safe, and copies share their data.
class Robot {
 public:
  /// Throws an Error, which names the link or the joint, unless the description is valid. Of the
  /// options, it uses the threads and the warnings.
  explicit Robot(const RobotDescription& description, const SpaceOptions& options = {});

  /// Returns the names of the planned joints, in the order of a state.
  const std::vector<std::string>& joint_names() const noexcept;
  const JointLimits& limits() const noexcept;

  /// Returns a link's index in `RobotDescription::links`. Throws for an unknown name.
  int link_index(const std::string& name) const;
  /// Returns the tool's index, or -1 if there is no tool.
  int tool() const noexcept;

  /// Returns a link's pose in the world, which is the forward kinematics. It is NaN for an unknown
  /// link, or a state of another size. Like `jacobian`, it is fit for a real-time loop.
  GripperPose pose(const JointVector& state, int link) const noexcept;
  /// Returns the link's geometric Jacobian, which is NaN where the pose is. Mimics add to the
  /// column of the joint that they follow.
  Jacobian jacobian(const JointVector& state, int link) const noexcept;

  /// Returns a copy of the description, with `planned` filled in.
  RobotDescription description() const;

 private:
  friend class RobotSpace;
  explicit Robot(std::shared_ptr<const detail::RobotModel> model) : model_(std::move(model)) {}

  std::shared_ptr<const detail::RobotModel> model_;
};

}  // namespace clearway
