// Limits on the velocity, acceleration and jerk of any number of axes.
#pragma once

#include "clearway/motion.hpp"
#include "clearway/robot.hpp"
#include "math/vec3.hpp"

namespace clearway::detail {

/// In place of a count of axes, it leaves that count to run time.
inline constexpr int any_count = Eigen::Dynamic;

/// Such a count may be up to 32. Its numbers lie in place, so that they allocate nothing.
template <int N>
inline constexpr int most_axes = N == any_count ? max_planned_joints : N;

/// One number for each of N axes.
template <int N>
using VecN = Eigen::Matrix<double, N, 1, Eigen::ColMajor, most_axes<N>, 1>;

template <class Vec>
Vec zero_like(const Vec& v) {
  return Vec::Zero(v.size());
}

/// Measures a vector by the share of a limit that it uses. It is a norm, so a Bezier curve is
/// within the limit if its control points are.
template <int N>
struct LimitNorm {
  /// The reciprocal of the limit on the Euclidean norm, for the axes that share one. Else 0.
  VecN<N> together = VecN<N>::Zero();
  /// The reciprocal of each axis's own limit, or 0.
  VecN<N> alone = VecN<N>::Zero();

  double operator()(const VecN<N>& v) const {
    return greater(v.cwiseProduct(together).norm(), v.cwiseProduct(alone).cwiseAbs().maxCoeff());
  }

  bool is_by_axis() const { return together.isZero(0); }
  /// The limit of the slowest axis.
  double least() const { return 1 / together.cwiseMax(alone).maxCoeff(); }
  LimitNorm times(double share) const { return {together / share, alone / share}; }
};

/// The limits on motion along one line.
struct LineLimits {
  double velocity;
  double acceleration;
  double jerk;
};

template <int N>
struct AxisLimits {
  LimitNorm<N> velocity;
  LimitNorm<N> acceleration;
  LimitNorm<N> jerk;

  int count() const { return static_cast<int>(velocity.alone.size()); }
  LineLimits of_axis(int axis) const { return along(VecN<N>::Unit(count(), axis)); }

  /// On a parameter that moves the axes by `direction` for each unit.
  LineLimits along(const VecN<N>& direction) const {
    return {1 / velocity(direction), 1 / acceleration(direction), 1 / jerk(direction)};
  }
  AxisLimits times(double share) const {
    return {velocity.times(share), acceleration.times(share), jerk.times(share)};
  }
};

/// Estimates how long a path takes from rest to rest, to compare it with others. It is the longest
/// of the times that each limit alone would give.
class TravelTime {
 public:
  template <int N>
  void add(const AxisLimits<N>& limits, const VecN<N>& step) {
    cruise_ += limits.velocity(step);
    squared_ += 4 * limits.acceleration(step);
    cubed_ += 32 * limits.jerk(step);
  }

  double seconds() const {
    const double longer = greater(cruise_, std::sqrt(squared_));
    return cubed_ > longer * longer * longer ? std::cbrt(cubed_) : longer;
  }

 private:
  double cruise_ = 0;
  double squared_ = 0;
  double cubed_ = 0;
};

inline AxisLimits<3> axis_limits(const Limits& limits) {
  const auto limit_norm = [](double norm_limit, const std::optional<Eigen::Vector3d>& by_axis) {
    return by_axis ? LimitNorm<3>{.alone = by_axis->cwiseInverse()}
                   : LimitNorm<3>{.together = VecN<3>::Constant(1 / norm_limit)};
  };
  return {limit_norm(limits.velocity, limits.axis_velocity),
          limit_norm(limits.acceleration, limits.axis_acceleration),
          limit_norm(limits.jerk, limits.axis_jerk)};
}

inline AxisLimits<any_count> axis_limits(const JointLimits& limits) {
  const auto by_joint = [](const JointVector& limit) {
    return LimitNorm<any_count>{VecN<any_count>::Zero(limit.size()), limit.cwiseInverse()};
  };
  return {by_joint(limits.velocity), by_joint(limits.acceleration), by_joint(limits.jerk)};
}

/// With the angle as a fourth axis.
inline AxisLimits<4> turning_limits(const Limits& limits) {
  const auto with_angle = [](const LimitNorm<3>& limit_norm, double limit) {
    LimitNorm<4> four;
    four.together << limit_norm.together, 0;
    four.alone << limit_norm.alone, 1 / limit;
    return four;
  };
  const AxisLimits<3> three = axis_limits(limits);
  return {with_angle(three.velocity, limits.angular_velocity),
          with_angle(three.acceleration, limits.angular_acceleration),
          with_angle(three.jerk, limits.angular_jerk)};
}

inline constexpr double least_limit = 1e-9;
inline constexpr double largest_limit = 1e12;

/// The first limit in force that lies outside `least` to `largest_limit`.
inline std::optional<double> find_unusable_limit(const Limits& limits, double least) {
  for (const Eigen::Vector3d& values :
       {limits.axis_velocity.value_or(Eigen::Vector3d::Constant(limits.velocity)),
        limits.axis_acceleration.value_or(Eigen::Vector3d::Constant(limits.acceleration)),
        limits.axis_jerk.value_or(Eigen::Vector3d::Constant(limits.jerk)),
        Eigen::Vector3d(limits.angular_velocity, limits.angular_acceleration,
                        limits.angular_jerk)}) {
    for (const double value : values) {
      if (!(value >= least && value <= largest_limit)) return value;
    }
  }
  return std::nullopt;
}

}  // namespace clearway::detail
