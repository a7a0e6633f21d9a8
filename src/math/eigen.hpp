#pragma once

#include "clearway/scene.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

inline Vec3 from_eigen(const Eigen::Vector3d& v) { return {v.x(), v.y(), v.z()}; }
inline Eigen::Vector3d to_eigen(Vec3 v) { return {v.x, v.y, v.z}; }

inline Vec4 from_eigen(const AxisPose& pose) { return {from_eigen(pose.position), pose.angle}; }
inline AxisPose to_axis_pose(const Vec4& pose) { return {to_eigen(pose.position), pose.angle}; }

// The timing takes the angle as a fourth coordinate.
inline Eigen::Vector4d to_four(const Eigen::Vector3d& v, double angle) {
  return {v.x(), v.y(), v.z(), angle};
}
inline Vec4 from_four(const Eigen::Vector4d& v) { return {{v.x(), v.y(), v.z()}, v.w()}; }

inline Aabb from_eigen(const Bounds& bounds) {
  return {from_eigen(bounds.min), from_eigen(bounds.max)};
}

inline std::vector<Eigen::Vector3d> to_eigen(const Vector<Vec3>& points) {
  std::vector<Eigen::Vector3d> converted;
  converted.reserve(points.size());
  for (const Vec3& point : points) converted.push_back(to_eigen(point));
  return converted;
}

}  // namespace clearway::detail
