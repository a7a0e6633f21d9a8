// Poses as rows of numbers: x, y and z, and then nothing, an angle, or qx, qy, qz and qw.
#pragma once

#include "clearway/pose.hpp"

namespace clearway::detail {

/// A pose is an Eigen::Vector3d, an AxisPose or a GripperPose.
template <class Pose>
inline constexpr std::size_t pose_size = std::is_same_v<Pose, AxisPose>      ? 4
                                         : std::is_same_v<Pose, GripperPose> ? 7
                                                                             : 3;

template <class Pose>
Pose pose_at(const double* numbers) {
  Eigen::Vector3d position(numbers);
  if constexpr (std::is_same_v<Pose, AxisPose>) {
    return {position, numbers[3]};
  } else if constexpr (std::is_same_v<Pose, GripperPose>) {
    return {position, PackedQuaternion(numbers + 3)};
  } else {
    return position;
  }
}

}  // namespace clearway::detail
