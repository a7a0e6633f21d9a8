#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <limits>

#include "clearway/contact.hpp"

namespace clearway {

/// Where the gripper and the obstacles are nearest to each other.
struct Proximity {
  /// Never too large, and too small by at most the tolerance. 0 where they touch or overlap.
  double distance = 0;
  /// As in `Contact`: `none` if nothing is within reach, `out_of_bounds` for input that is not
  /// finite.
  std::int32_t obstacle = Contact::none;
  std::int32_t gripper_part = Contact::none;
  /// In world coordinates, each within the tolerance of its part. NaN unless an obstacle is named
  /// and the distance is positive.
  Eigen::Vector3d on_gripper = Eigen::Vector3d::Constant(std::numeric_limits<double>::quiet_NaN());
  Eigen::Vector3d on_obstacle = on_gripper;
  /// Of the distance by the position: a unit vector, or zero where the points are NaN.
  Eigen::Vector3d gradient = Eigen::Vector3d::Zero();
};

/// The shortest translation to a free position.
struct Penetration {
  /// If there is none, or none was found in time, the translation is zero and the depth infinite.
  bool found = false;
  /// Added to the position, it gives one that is free, but for rounding across bounds that are
  /// flat.
  Eigen::Vector3d translation = Eigen::Vector3d::Zero();
  double depth = std::numeric_limits<double>::infinity();  ///< Its length: 0 for a free position.
  /// Proved: no position that is nearer than this is beyond clearance + tolerance. It is within
  /// half the tolerance of `depth` unless time ran out, and infinite if all of the bounds is
  /// blocked.
  double least_depth = 0;
};

}  // namespace clearway
