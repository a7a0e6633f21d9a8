#pragma once

#include <Eigen/Core>

#include "geometry/vec3.hpp"

namespace clearway::detail {

inline Vec3 from_eigen(const Eigen::Vector3d& v) { return {v.x(), v.y(), v.z()}; }
inline Eigen::Vector3d to_eigen(Vec3 v) { return {v.x, v.y, v.z}; }

}  // namespace clearway::detail
