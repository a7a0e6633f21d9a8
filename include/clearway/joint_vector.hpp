#pragma once

#include <Eigen/Core>

namespace clearway {

inline constexpr int max_planned_joints = 32;

/// Holds one number for each planned joint, in their order. A state is such a vector, in radians
/// and metres. The numbers lie in place, so that it never allocates.
using JointVector =
    Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign, max_planned_joints, 1>;

}  // namespace clearway
