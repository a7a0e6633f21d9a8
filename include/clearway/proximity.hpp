#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <limits>

#include "clearway/contact.hpp"

namespace clearway {

/// Says where the gripper and the obstacles are nearest to each other.
struct Proximity {
  /// This is in metres, and 0 where they touch or overlap. It is never too large, and too small by
  /// at most the tolerance.
  double distance = 0;
  /// These are indices as in `Contact`. The obstacle is `none` if nothing is within reach, and
  /// `out_of_bounds` for input that is not finite.
  std::int32_t obstacle = Contact::none;
  std::int32_t gripper_part = Contact::none;
  /// These are in the world's frame, each within the tolerance of its part. They are NaN unless an
  /// obstacle is named and the distance is positive.
  Eigen::Vector3d on_gripper = Eigen::Vector3d::Constant(std::numeric_limits<double>::quiet_NaN());
  Eigen::Vector3d on_obstacle = on_gripper;
  /// The distance grows fastest along this unit vector. It is zero where the points are NaN.
  Eigen::Vector3d gradient = Eigen::Vector3d::Zero();
};

/// Holds the shortest translation to a free position.
struct Penetration {
  /// If there is none, or none was found in time, the translation is zero and the depth infinite.
  bool found = false;
  /// Added to the position, it gives one that is free, but for rounding across bounds that are
  /// flat.
  Eigen::Vector3d translation = Eigen::Vector3d::Zero();
  /// This is the translation's length in metres, and 0 for a free position.
  double depth = std::numeric_limits<double>::infinity();
  /// It is proved that no position nearer than this is beyond clearance + tolerance. It is within
  /// half the tolerance of `depth` unless time ran out, and infinite if all of the bounds is
  /// blocked.
  double least_depth = 0;
};

}  // namespace clearway
