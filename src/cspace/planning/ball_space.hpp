// A ball inside a gripper that turns, as a gripper of its own. It only translates, and goes
// wherever the gripper goes. So what seals its way also seals the gripper's, at all angles at once.
#pragma once

#include <optional>

#include "clearway/configuration_space.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

struct BallSpace {
  /// With the same obstacles in the same order, and bounds that hold every place of the ball.
  ConfigurationSpace space;
  TurnAxis wrist;
  /// From the wrist's axis to the ball's centre, at an angle of 0.
  Vec3 offset;

  /// In the ball's space, when the gripper is at this pose.
  Vec3 position_at(const Vec4& pose) const { return pose.position + wrist.at(pose.angle)(offset); }
};

/// The space has an axis. The result is empty if the gripper has neither an inside nor a clearance.
std::optional<BallSpace> ball_space_of(const ConfigurationSpace& space);

}  // namespace clearway::detail
