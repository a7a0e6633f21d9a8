// Needs no Eigen, so that CUDA kernels can read results.
#pragma once

#include <cstdint>

namespace clearway {

/// Where a query is first blocked.
struct Contact {
  static constexpr std::int32_t none = -1;
  /// Also for input that is not a number, and for a curve of too many or no control points.
  static constexpr std::int32_t out_of_bounds = -2;

  double t = 1;                      ///< In [0, 1], or a time. All before it is free.
  std::int32_t obstacle = none;      ///< Into `Scene::obstacles`, or one of the constants above.
  std::int32_t gripper_part = none;  ///< Into `Scene::gripper`, where an obstacle is met.

  constexpr bool blocked() const noexcept { return obstacle != none; }
};

}  // namespace clearway
