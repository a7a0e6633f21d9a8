#pragma once

namespace clearway {

/// On Euclidean norms.
struct Limits {
  double velocity = 1;      ///< m/s
  double acceleration = 5;  ///< m/s^2
  double jerk = 50;         ///< m/s^3
};

}  // namespace clearway
