// Needs no Eigen, so that CUDA kernels can read results.
#pragma once

#include <cstdint>

namespace clearway {

/// Says where a query is first blocked, and by what.
struct Contact {
  /// Nothing blocks the query.
  static constexpr std::int32_t none = -1;
  /// The query leaves the bounds. This also stands for input that is not a number, and for a curve
  /// of too many or no control points.
  static constexpr std::int32_t out_of_bounds = -2;

  /// All before this parameter is free. It runs from 0 to 1, or for a trajectory is in seconds.
  double t = 1;
  /// This is an index into `Scene::obstacles`, or one of the constants above.
  std::int32_t obstacle = none;
  /// Where an obstacle is met, this is an index into `Scene::gripper`.
  std::int32_t gripper_part = none;

  constexpr bool blocked() const noexcept { return obstacle != none; }
};

/// Says where a robot's motion is first blocked, and by what. Links count through
/// `RobotDescription::links`, and then on through `Scene::gripper`.
struct RobotContact {
  /// All before this parameter is free. It runs from 0 to 1, or for a trajectory is in seconds.
  double t = 1;
  /// This is an index into `Scene::obstacles`, `Contact::none`, or `Contact::out_of_bounds` beyond
  /// a joint's range. The last also stands for input that is not finite or has the wrong size.
  std::int32_t obstacle = Contact::none;
  std::int32_t link = Contact::none;
  /// Where the robot meets itself, this is the second link, and there is no obstacle.
  std::int32_t other_link = Contact::none;

  constexpr bool blocked() const noexcept {
    return obstacle != Contact::none || other_link != Contact::none;
  }
};

/// Chooses the pairs that a distance is measured over.
enum class Pairs { all, obstacles, self };

}  // namespace clearway
