// A whole robot, from its URDF, its SRDF and its joint limits.
#pragma once

#include "clearway/robot.hpp"
#include "io/robot/urdf_file.hpp"

namespace clearway::detail {

struct RobotRequest {
  UrdfRequest urdf;
  /// Its joints and arguments are those of `urdf`, and its choice of insides is the context's.
  RobotChoice choice;
  Location location;  ///< Errors in the choice are reported here.
};

/// The description is valid, and names its planned joints.
RobotDescription read_robot(const RobotRequest& request, LoadContext& context);

}  // namespace clearway::detail
