// One joint of a robot, and where a link is fixed. The CPU and the GPU share them.
#pragma once

#include "math/rotation.hpp"

namespace clearway::detail {

/// The planned joints and their mimics may be this many together.
inline constexpr Index most_moving_joints = 64;

/// This frame stands still. It has the world's axes, and lies at the root link's position.
inline constexpr Index base_frame = 0;

/// The joint of number i moves the frame of number i + 1.
struct MovingJoint {
  Transform<> origin;  ///< At a value of 0, its frame has this pose in the parent's.
  Index parent;        ///< This is an earlier frame.
  bool slides;
  /// Its value is `offset` plus `factor` times this coordinate of a state.
  Index coordinate;
  double factor;
  double offset;
  Interval travel;  ///< A joint that slides keeps within this while the state is within its ranges.

  CLEARWAY_HD double value_at(const double* state) const {
    return offset + factor * state[coordinate];
  }

  /// The pose of its frame in the parent's.
  CLEARWAY_HD Transform<> pose_at(double value) const {
    const auto& [x, y, z] = origin.rotation.columns;
    if (slides) return {origin.translation + z * value, origin.rotation};
    const double sine = std::sin(value);
    const double cosine = std::cos(value);
    return {origin.translation, {{x * cosine + y * sine, y * cosine - x * sine, z}}};
  }
};

/// Bounds on the first two derivatives of a joint's value by a curve's parameter.
struct JointRates {
  double speed;
  double acceleration;
};

struct LinkPlace {
  Index frame = base_frame;
  Transform<> offset{};  ///< The link has this pose in that frame.
};

}  // namespace clearway::detail
