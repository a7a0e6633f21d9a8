#include <gtest/gtest.h>

#include "fixtures/scenes.hpp"
#include "oracles/oracle.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;

/// Stops one axis in steps of a microsecond, with full jerk against the speed that it would coast
/// to.
double simulated_stop_time(double v, double a, double most_acceleration, double jerk) {
  constexpr double tick = 1e-6;
  const double sign = v + a * std::abs(a) / (2 * jerk) > 0 ? 1 : -1;
  v *= sign;
  a *= sign;
  double time = 0;
  for (; v + a * std::abs(a) / (2 * jerk) > 0; time += tick) {
    a = std::max(a - jerk * tick, -most_acceleration);
    v += a * tick;
  }
  return time + std::abs(a) / jerk;
}

/// By differences of its states, which must also agree with each other.
void expect_stop_within(const Stop& stop, const TrajectoryState& from, const Limits& limits) {
  const auto share = [](const Vector3d& v, double norm, const std::optional<Vector3d>& axes) {
    return axes ? v.cwiseQuotient(*axes).cwiseAbs().maxCoeff() : v.norm() / norm;
  };
  const double tick = stop.duration() / 500;
  TrajectoryState before = from;
  for (int i = 1; i <= 500; ++i) {
    const TrajectoryState now = stop.at(i * tick);
    ASSERT_LE(share(now.acceleration, limits.acceleration, limits.axis_acceleration), 1 + 1e-9);
    ASSERT_LE(share((now.acceleration - before.acceleration) / tick, limits.jerk, limits.axis_jerk),
              1 + 1e-5);
    ASSERT_LT((now.velocity - before.velocity - now.acceleration * tick).norm(), 100 * tick * tick);
    ASSERT_LT((now.position - before.position - now.velocity * tick).norm(), 10 * tick * tick);
    before = now;
  }
  EXPECT_EQ(stop.at(stop.duration()).velocity, Vector3d::Zero());
}

TEST(Stop, AlongALineIsTheQuickestAndStaysOnIt) {
  const ConfigurationSpace space(scene_of(Sphere{0.01}, {}));
  Random random(1);
  for (int i = 0; i < 60; ++i) {
    const Vector3d line = random.vector(-1, 1).normalized();
    const double v = random.between(-1, 1);
    const double a = i % 3 == 0 ? 0 : random.between(-5, 5);
    const TrajectoryState from{Vector3d::Zero(), line * v, line * a};
    const Stop stop = space.quickest_stop(from, {});
    EXPECT_TRUE(stop.is_free());
    EXPECT_NEAR(stop.duration(), simulated_stop_time(v, a, 5, 50), 1e-3) << v << " " << a;
    EXPECT_LT(stop.at(1).position.cross(line).norm(), 1e-12);
    expect_stop_within(stop, from, {});
  }
}

TEST(Stop, ByAxisTakesAsLongAsItsSlowestAxis) {
  const ConfigurationSpace space(scene_of(Sphere{0.01}, {}));
  Random random(2);
  for (int i = 0; i < 40; ++i) {
    const Limits limits{.axis_acceleration = random.vector(2, 8),
                        .axis_jerk = random.vector(20, 80)};
    const TrajectoryState from{Vector3d::Zero(), random.vector(-1, 1), random.vector(-2, 2)};
    double slowest = 0;
    for (int k = 0; k < 3; ++k)
      slowest = std::max(
          slowest, simulated_stop_time(from.velocity[k], from.acceleration[k],
                                       (*limits.axis_acceleration)[k], (*limits.axis_jerk)[k]));
    const Stop stop = space.quickest_stop(from, limits);
    EXPECT_NEAR(stop.duration(), slowest, 1e-3);
    expect_stop_within(stop, from, limits);
  }
}

TEST(Stop, IsFreeOnlyWhereTheOracleFindsNoContact) {
  int blocked = 0;
  int free = 0;
  for (const int seed : {0, 1, 2, 3}) {
    const Scene scene = random_scene(seed);
    const ConfigurationSpace space(scene);
    const Oracle oracle(scene);
    Random random(seed);
    for (int i = 0; i < 25; ++i) {
      const TrajectoryState from{random.within(scene.bounds), random.vector(-1, 1),
                                 random.vector(-2.5, 2.5)};
      const Stop stop = space.quickest_stop(from, {});
      expect_stop_within(stop, from, {});
      ++(stop.is_free() ? free : blocked);
      for (int k = 0; k < 20 && stop.contact().t > 0; ++k)
        ASSERT_GT(oracle.distance(stop.at(stop.contact().t * k / 20).position), scene.clearance);
      if (stop.contact().obstacle < 0) continue;
      EXPECT_LE(oracle.distance(stop.at(stop.contact().t).position),
                scene.clearance + scene.tolerance + oracle.error());
    }
  }
  EXPECT_GT(blocked, 10);
  EXPECT_GT(free, 10);
}

TEST(Stop, AtRestTakesNoTimeAndBadInputIsBlocked) {
  const ConfigurationSpace space(scene_of(Sphere{0.01}, {}));
  const Stop resting = space.quickest_stop({.position = {0.1, 0.2, 0.3}}, {});
  EXPECT_TRUE(resting.is_free());
  EXPECT_EQ(resting.duration(), 0);
  EXPECT_EQ(resting.at(1).position, Vector3d(0.1, 0.2, 0.3));
  EXPECT_FALSE(space.quickest_stop({.velocity = {NAN, 0, 0}}, {}).is_free());
  EXPECT_FALSE(space.quickest_stop({.velocity = {1e300, 0, 0}}, {}).is_free());
  EXPECT_FALSE(space.quickest_stop({.position = {INFINITY, 0, 0}}, {}).is_free());
  EXPECT_FALSE(space.quickest_stop({}, {.jerk = 0}).is_free());
  EXPECT_FALSE(space.quickest_stop({}, {.axis_jerk = {{1, -1, 1}}}).is_free());
}

TEST(Stop, AWristsStopsHoldHoweverItsTurnIsGiven) {
  Random random(1);
  for (int i = 0; i < 40; ++i) {
    Scene scene = scene_of(Sphere{0.01}, {});
    const double most = i % 2 == 0 ? 1 : 4;
    scene.orientation = random.turn();
    scene.turn = {Turn::Kind::axis, random.vector(-1, 1).normalized(), most - 2, most};
    const ConfigurationSpace space(scene, {.memory_budget = 16 << 10, .effort = Effort::quick});
    const double noise = std::array{0.0, 1e-14, 1e-7, 1e-4, 1e-2}.at(i % 5);
    for (const double angle : {most - 0.05, most - 1}) {
      const Eigen::Quaterniond measured(
          (Eigen::AngleAxisd(angle, scene.turn.axis) * scene.orientation).coeffs() +
          noise * random.turn().coeffs());
      const Vector3d axis = scene.turn.axis + noise * random.vector(-1, 1);
      // With the wrist's own angle, with the axis reversed, and with no angle at all.
      for (const TurnState& turn : {TurnState{measured, axis, angle, 3},
                                    {measured, -axis, -angle, -3},
                                    {measured, axis, 0, 3}}) {
        const bool has_room = angle < most - 0.5;
        const Stop stop = space.quickest_stop({.turn = turn}, {});
        EXPECT_EQ(stop.contact().obstacle, has_room ? Contact::none : Contact::out_of_bounds) << i;
        const Trajectory onward({{.duration = 1,
                                  .control_points = {Vector3d::Zero(), Vector3d::Zero()},
                                  .angles = {0, turn.velocity / 6},
                                  .axis = turn.axis,
                                  .orientation = measured}});
        EXPECT_EQ(space.is_free(onward), has_room) << i;
        EXPECT_NEAR(space.first_contact(onward).t, has_room ? 1 : 0.1, 1e-5 + 5 * noise) << i;
      }
    }
  }
}

TEST(LeastClearance, IsALowerBoundWithinTheTolerance) {
  const Scene scene = scene_of(Sphere{0.05}, {{"ball", Sphere{0.1}}});
  const ConfigurationSpace space(scene);
  Random random(3);
  for (int i = 0; i < 50; ++i) {
    std::vector<Vector3d> points(2 + i % 5);
    for (Vector3d& point : points) point = random.vector(-1, 1);
    double least = INFINITY;
    for (int k = 0; k <= 20000; ++k)
      least = std::min(least, std::max(curve_point(points, k / 20000.0).norm() - 0.15, 0.0));
    const double bound = space.least_clearance(Trajectory({{1, points}}));
    EXPECT_LE(bound, least);
    EXPECT_GE(bound, least - scene.tolerance);
  }
  EXPECT_EQ(space.least_clearance({}), INFINITY);
}

}  // namespace
}  // namespace clearway::testing
