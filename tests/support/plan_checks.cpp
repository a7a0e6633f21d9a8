#include "plan_checks.hpp"

#include <gtest/gtest.h>

#include "oracle.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using Points = std::vector<Vector3d>;

Points derivative(const Points& points, double duration) {
  Points result;
  for (std::size_t i = 1; i < points.size(); ++i) {
    result.emplace_back((points[i] - points[i - 1]) * static_cast<double>(points.size() - 1) /
                        duration);
  }
  return result.empty() ? Points{Vector3d::Zero()} : result;
}

}  // namespace

void expect_smooth(const Trajectory& trajectory, const Limits& limits) {
  const std::array<double, 4> limit{1e-7, limits.velocity, limits.acceleration, limits.jerk};
  std::array<Vector3d, 3> before{trajectory.pieces().at(0).control_points[0], Vector3d::Zero(),
                                 Vector3d::Zero()};
  for (const TrajectoryPiece& piece : trajectory.pieces()) {
    Points points = piece.control_points;
    for (int order = 0; order < 3; ++order) {
      EXPECT_LE((points.front() - before[order]).norm(), 1e-5 * limit[order])
          << "a jump in derivative " << order;
      before[order] = points.back();
      points = derivative(points, piece.duration);
      for (const Vector3d& point : points)
        EXPECT_LE(point.norm(), limit[order + 1]) << "derivative " << order + 1;
    }
  }
  EXPECT_EQ(before[1].norm() + before[2].norm(), 0);
}

void expect_sound_plan(const Scene& scene, const Vector3d& start, const Vector3d& goal,
                       const Motion& motion, const Plan& plan) {
  ASSERT_TRUE(plan.solved()) << plan.message;
  EXPECT_EQ(plan.waypoints.front(), start);
  EXPECT_EQ(plan.waypoints.back(), goal);
  const Oracle oracle(scene);
  double length = 0;
  for (std::size_t i = 0; i + 1 < plan.waypoints.size(); ++i) {
    length += (plan.waypoints[i + 1] - plan.waypoints[i]).norm();
    if ((i == 0 && plan.contact_at_start) ||
        (i + 2 == plan.waypoints.size() && plan.contact_at_goal))
      continue;
    EXPECT_GT(oracle.first_contact(std::span(plan.waypoints).subspan(i, 2)), 1) << "segment " << i;
  }
  EXPECT_NEAR(plan.length, length, 1e-12);

  expect_smooth(plan.trajectory, motion.limits);
  EXPECT_EQ(plan.trajectory.pieces().front().control_points.front(), start);
  EXPECT_EQ(plan.trajectory.pieces().back().control_points.back(), goal);
  const ConfigurationSpace space(scene);
  auto waypoint = plan.waypoints.begin() + 1;
  for (const TrajectoryPiece& piece : plan.trajectory.pieces()) {
    const bool in_first = waypoint == plan.waypoints.begin() + 1;
    EXPECT_EQ(piece.contact, (in_first && plan.contact_at_start) ||
                                 (waypoint + 1 == plan.waypoints.end() && plan.contact_at_goal));
    if (waypoint + 1 != plan.waypoints.end() &&
        (piece.control_points.back() - *waypoint).norm() < 1e-9)
      ++waypoint;
    if (piece.contact) continue;
    EXPECT_GT(oracle.first_contact(piece.control_points), 1);
    EXPECT_TRUE(space.is_free(piece.control_points));
  }
  EXPECT_EQ(waypoint + 1, plan.waypoints.end()) << "the trajectory passes through every waypoint";
}

int count_stops(const Trajectory& trajectory) {
  return static_cast<int>(std::ranges::count_if(trajectory.pieces(),
                                                [](const TrajectoryPiece& piece) {
                                                  return piece.control_points[0] ==
                                                         piece.control_points[1];
                                                })) -
         1;
}

}  // namespace clearway::testing
