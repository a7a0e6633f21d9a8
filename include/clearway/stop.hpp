#pragma once

#include <array>

#include "clearway/contact.hpp"
#include "clearway/trajectory.hpp"

namespace clearway {

namespace detail {
struct StopFields;
}

/// Describes braking to rest, as `ConfigurationSpace::quickest_stop` gives it. It never allocates.
class Stop {
 public:
  /// Tells whether the gripper is free until it is at rest.
  bool is_free() const noexcept { return !contact_.blocked(); }
  /// Says where it is first blocked. `Contact::t` is in seconds.
  const Contact& contact() const noexcept { return contact_; }

  /// Returns the seconds that it takes to come to rest.
  double duration() const noexcept;
  /// Returns the state after `t` seconds, which are clamped to the duration.
  TrajectoryState at(double t) const noexcept;

 private:
  friend class ConfigurationSpace;
  friend struct detail::StopFields;
  static constexpr std::size_t phase_count = 12;

  TrajectoryState start_{};
  /// In each phase, the acceleration changes evenly to its column. The last row is the angle's.
  std::array<double, phase_count> durations_{};
  Eigen::Matrix<double, 4, phase_count, Eigen::DontAlign> accelerations_ =
      decltype(accelerations_)::Zero();
  Contact contact_{0, Contact::out_of_bounds};
};

}  // namespace clearway
