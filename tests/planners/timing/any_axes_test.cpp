#include <gtest/gtest.h>

#include "fixtures/plan_checks.hpp"
#include "planners/timing/timing.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using Eigen::Vector4d;

/// Three axes share limits on their norm, and the fourth has its own, as an angle would.
TEST(Timing, TakesAFourthAxis) {
  const auto limit_norm = [](double norm, double fourth) {
    return detail::LimitNorm<4>{Vector4d(1, 1, 1, 0) / norm, Vector4d::UnitW() / fourth};
  };
  const detail::AxisLimits<4> limits{limit_norm(1, 3), limit_norm(5, 15), limit_norm(50, 150)};
  const auto is_free = [](std::span<const Vector4d>, double) { return true; };
  Random random(1);
  for (int i = 0; i < 20; ++i) {
    detail::Course<4> course;
    const double step = i % 2 == 0 ? 0.05 : 1;
    for (int k = 0; k < (i % 2 == 0 ? 40 : 5); ++k)
      course.waypoints.emplace_back(std::cos(step * k), std::sin(step * k), 0.1 * i,
                                    0.3 * i * std::sin(2 * step * k));
    for (detail::Index k = 1; k < course.segment_count(); ++k) course.vias.push_back(k);
    const Vector4d velocity = Vector4d(random.between(-0.5, 0.5), 0.2, 0, 1) * (i % 3);
    const auto from_rest = [&](const Vector4d& rest) {
      detail::Course<4> onward = course;
      onward.waypoints[0] = rest;
      return std::optional(onward);
    };
    const detail::TimedPieces<4> pieces =
        detail::time_from<4>({course.waypoints[0], velocity * 0.8, Vector4d::Zero()}, course,
                             from_rest, limits, is_free)
            .pieces;
    ASSERT_FALSE(pieces.empty());
    EXPECT_EQ(pieces.back().points.back(), course.waypoints.back());

    std::vector<TrajectoryPiece> position;
    std::vector<TrajectoryPiece> angle;
    for (const detail::TimedPiece<4>& piece : pieces) {
      position.push_back({piece.duration});
      angle.push_back({piece.duration});
      for (const Vector4d& point : piece.points) {
        position.back().control_points.emplace_back(point.head<3>());
        angle.back().control_points.emplace_back(point.w(), 0, 0);
      }
    }
    expect_smooth(Trajectory(position), {}, {.velocity = velocity.head<3>() * 0.8});
    expect_smooth(Trajectory(angle), {3, 15, 150}, {.velocity = {velocity.w() * 0.8, 0, 0}});
  }
}

/// A count that is known only at run time, with limits for each axis, as a robot's joints have.
class AxisCount : public ::testing::TestWithParam<int> {};

TEST_P(AxisCount, IsTimedWithinTheLimitsOfEachAxis) {
  using Vec = detail::VecN<detail::any_count>;
  const int count = GetParam();
  Random random(count);
  const auto any = [&](double low, double high) {
    Vec values(count);
    for (double& value : values) value = random.between(low, high);
    return values;
  };
  const Vec speeds = any(1, 3);
  const auto limit_norm = [&](double factor) {
    return detail::LimitNorm<detail::any_count>{Vec::Zero(count), speeds.cwiseInverse() / factor};
  };
  const auto is_free = [](std::span<const Vec>, double) { return true; };
  for (int i = 0; i < 6; ++i) {
    detail::Course<detail::any_count> course;
    const Vec phases = any(0, 6);
    for (int k = 0; k < std::array{2, 5, 30}[i % 3]; ++k)
      course.waypoints.emplace_back((phases.array() + k * (i % 3 == 2 ? 0.05 : 1.0)).sin());
    for (detail::Index k = 1; k < course.segment_count(); ++k) course.vias.push_back(k);
    const Vec velocity = any(-0.5, 0.5) * (i < 3 ? 0 : 1);
    const auto from_rest = [&](const Vec& rest) {
      auto onward = course;
      onward.waypoints[0] = rest;
      return std::optional(onward);
    };
    const auto pieces = detail::time_from<detail::any_count>(
                            {course.waypoints[0], velocity, Vec::Zero(count)}, course, from_rest,
                            {limit_norm(1), limit_norm(5), limit_norm(50)}, is_free)
                            .pieces;
    ASSERT_FALSE(pieces.empty());
    EXPECT_EQ(pieces.back().points.back(), course.waypoints.back());
    for (int axis = 0; axis < count; ++axis) {
      std::vector<TrajectoryPiece> own;
      for (const auto& piece : pieces) {
        own.push_back({piece.duration});
        for (const Vec& point : piece.points)
          own.back().control_points.emplace_back(point[axis], 0, 0);
      }
      expect_smooth(Trajectory(own), {speeds[axis], 5 * speeds[axis], 50 * speeds[axis]},
                    {.velocity = {velocity[axis], 0, 0}});
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Timing, AxisCount, ::testing::Values(1, 2, 7, 32));

}  // namespace
}  // namespace clearway::testing
