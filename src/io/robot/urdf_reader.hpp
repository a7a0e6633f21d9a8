// The links and joint values of a URDF, for its parts and for a whole robot.
#pragma once

#include "io/robot/urdf_file.hpp"
#include "io/robot/urdf_model.hpp"

namespace clearway::detail {

inline Eigen::Vector3d to_vector(const urdf::Vector3& v) { return {v.x, v.y, v.z}; }

inline Pose to_pose(const urdf::Pose& pose) {
  const urdf::Rotation& q = pose.rotation;
  return {to_vector(pose.position), Eigen::Quaterniond(q.w, q.x, q.y, q.z)};
}

inline bool has_one_axis(const urdf::Joint& joint) {
  return joint.type == urdf::Joint::REVOLUTE || joint.type == urdf::Joint::CONTINUOUS ||
         joint.type == urdf::Joint::PRISMATIC;
}

class UrdfReader {
 public:
  /// Gives the model's warnings, and checks the request's joint values. All three outlive it.
  UrdfReader(const UrdfRequest& request, const UrdfModel& model, LoadContext& context);

  /// That of the request, or a mimic's, or else the resting value.
  double value_of(const urdf::Joint& joint) const;

  /// Adds the link's collision geometry, with the link at this pose.
  void add_geometry(const urdf::Link& link, const Pose& pose, std::vector<Part>& parts) const;

 private:
  void check_joint_value(const std::string& name, const UrdfRequest::JointValue& given) const;
  double resting_value(const urdf::Joint& joint) const;
  Part part_of(const std::string& name, const urdf::Geometry& geometry, const Pose& pose,
               const UrdfModel::CollisionNote& note) const;

  const UrdfRequest& request_;
  const UrdfModel& model_;
  LoadContext& context_;
};

}  // namespace clearway::detail
