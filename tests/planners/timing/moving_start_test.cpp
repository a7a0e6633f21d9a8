#include <gmock/gmock.h>

#include "fixtures/files.hpp"
#include "fixtures/plan_checks.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using ::testing::HasSubstr;

ConfigurationSpace wide_open_space() {
  Scene scene = scene_of(Sphere{0.01}, {});
  scene.bounds = {Vector3d::Constant(-5), Vector3d::Constant(5)};
  return ConfigurationSpace(scene);
}

Limits random_axis_limits(Random& random) {
  return {.axis_velocity = random.vector(0.3, 2),
          .axis_acceleration = random.vector(2, 10),
          .axis_jerk = random.vector(10, 200)};
}

/// Goes on from the state of a trajectory at one time.
Plan replan(const ConfigurationSpace& space, const TrajectoryState& state, const Vector3d& goal,
            Motion motion) {
  motion.start_velocity = state.velocity;
  motion.start_acceleration = state.acceleration;
  Plan result = plan(space, state.position, goal, {.motion = motion});
  EXPECT_TRUE(result.solved()) << result.message;
  if (result.solved()) expect_smooth(result.trajectory, motion.limits, state);
  return result;
}

TEST(AxisLimits, AMoveTakesAsLongAsItsSlowestAxis) {
  const ConfigurationSpace space = wide_open_space();
  Random random(1);
  for (int i = 0; i < 300; ++i) {
    const Limits limits = random_axis_limits(random);
    const Vector3d start = random.vector(-1, 1);
    Vector3d step = random.vector(-1, 1) * std::pow(10, random.between(-2, 0.3));
    if (i % 5 == 0) step[i % 3] = 0;
    double slowest = 0;
    for (int k = 0; k < 3; ++k) {
      const Limits axis{(*limits.axis_velocity)[k], (*limits.axis_acceleration)[k],
                        (*limits.axis_jerk)[k]};
      if (step[k] != 0) slowest = std::max(slowest, least_duration(std::abs(step[k]), axis));
    }
    const double duration =
        replan(space, {start}, start + step, {.limits = limits}).trajectory.duration();
    EXPECT_GE(duration, slowest) << i;
    EXPECT_LE(duration, 1.025 * slowest) << i;
  }
}

TEST(MovingStart, GoingOnToTheSameGoalLosesNoTime) {
  const ConfigurationSpace space = wide_open_space();
  Random random(2);
  for (int i = 0; i < 200; ++i) {
    SCOPED_TRACE(i);
    const Motion motion{.limits = i % 2 == 0 ? Limits{} : random_axis_limits(random)};
    const Vector3d goal = random.vector(-1, 1);
    const Trajectory whole = replan(space, {random.vector(-1, 1)}, goal, motion).trajectory;
    const double time = random.between(0, whole.duration());
    EXPECT_LE(replan(space, whole.at(time), goal, motion).trajectory.duration(),
              whole.duration() - time + 0.04 * whole.duration());
  }
}

TEST(MovingStart, TurnsTowardANewGoalNoSlowerThanStoppingFirst) {
  const ConfigurationSpace space = wide_open_space();
  Random random(3);
  double turning = 0;
  double stopping = 0;
  for (int i = 0; i < 100; ++i) {
    SCOPED_TRACE(i);
    const Trajectory first = plan(space, random.vector(-1, 1), random.vector(-1, 1)).trajectory;
    const TrajectoryState state = first.at(random.between(0, first.duration()));
    const Vector3d goal = random.vector(-1, 1);
    const Stop stop = space.quickest_stop(state, {});
    const double by_stopping =
        stop.duration() + least_duration((goal - stop.at(INFINITY).position).norm(), {});
    const double duration = replan(space, state, goal, {}).trajectory.duration();
    EXPECT_LE(duration, 1.005 * by_stopping);
    turning += duration;
    stopping += by_stopping;
  }
  EXPECT_LT(turning, 0.95 * stopping);
}

TEST(MovingStart, GoesOnAlongDenseViaPoints) {
  const ConfigurationSpace space = wide_open_space();
  std::vector<Vector3d> points;
  for (int i = 0; i <= 100; ++i) points.emplace_back(std::cos(i * 0.03), std::sin(i * 0.03), 0);
  Motion motion{.via = {points.begin() + 1, points.end() - 1}};
  const Trajectory whole = replan(space, {points[0]}, points.back(), motion).trajectory;
  const TrajectoryState state = whole.at(1);
  std::erase_if(motion.via, [&](const Vector3d& via) { return via.x() > state.position.x(); });
  const Trajectory rest = replan(space, state, points.back(), motion).trajectory;
  expect_to_pass(rest, motion.via);
  EXPECT_LT(rest.duration(), whole.duration() - 1 + 0.05);
}

TEST(MovingStart, SwervesWhereItCannotBrake) {
  const Scene scene = scene_of(Sphere{0.005}, {{"post", Cylinder{0.005, 2}, {0.12, 0, 0}}});
  const ConfigurationSpace space(scene);
  const Motion motion{.start_velocity = {1, 0, 0}};
  ASSERT_FALSE(space.quickest_stop({.velocity = motion.start_velocity}, {}).is_free());
  for (const Vector3d& goal : {Vector3d(0.9, 0, 0), Vector3d(-0.5, 0, 0)})
    expect_sound_plan(scene, Vector3d::Zero(), goal, motion,
                      plan(space, Vector3d::Zero(), goal, {.motion = motion}));
}

TEST(MovingStart, SaysWhyNoTrajectoryCanBegin) {
  const ConfigurationSpace space(scene_of(Sphere{0.01}, {{"wall", Box{{0.1, 2, 2}}, {0.1, 0, 0}}}));
  const auto refusal = [&](const Motion& motion) {
    const Plan result = plan(space, Vector3d::Zero(), {-0.5, 0, 0}, {.motion = motion});
    EXPECT_EQ(result.status, PlanStatus::invalid_start);
    return result.message;
  };
  EXPECT_THAT(refusal({.start_velocity = {1, 0, 0}}), HasSubstr("braking meets 'wall'"));
  EXPECT_THAT(refusal({.retreat = {0, 0, 0.2}, .start_velocity = {0, 0.1, 0}}),
              HasSubstr("straight first move"));
  EXPECT_THAT(error_from([&] { refusal({.start_velocity = {NAN, 0, 0}}); }), HasSubstr("finite"));
}

TEST(MovingStart, MayRunAlongItsRetreatOrComeBackToItsStart) {
  const Scene scene = scene_of(Sphere{0.01}, {});
  const ConfigurationSpace space(scene);
  const Vector3d start(0.1, 0.2, 0.3);
  const Motion retreating{.retreat = {0, 0, 0.3}, .start_velocity = {0, 0, 0.5}};
  const Plan result = plan(space, start, {0.8, 0, 0}, {.motion = retreating});
  expect_sound_plan(scene, start, {0.8, 0, 0}, retreating, result);
  expect_to_pass(result.trajectory, result.waypoints);

  const Motion moving{.start_velocity = {0.3, 0, 0.5}};
  expect_sound_plan(scene, start, start, moving, plan(space, start, start, {.motion = moving}));
}

Vector3d free_position_in(const ConfigurationSpace& space, Random& random) {
  Vector3d position = random.within(space.bounds());
  while (!space.is_free(position)) position = random.within(space.bounds());
  return position;
}

Motion random_motion(const ConfigurationSpace& space, const Vector3d& goal, Random& random) {
  Motion motion;
  const Limits by_axis = random_axis_limits(random);
  if (random.below(3) > 0) motion.limits.axis_velocity = by_axis.axis_velocity;
  if (random.below(3) > 0) motion.limits.axis_acceleration = by_axis.axis_acceleration;
  if (random.below(3) > 0) motion.limits.axis_jerk = by_axis.axis_jerk;
  if (random.below(2) == 0) motion.preferred_clearance = random.between(0.005, 0.06);
  if (const Vector3d approach = random.vector(-0.05, 0.05);
      random.below(3) == 0 && space.is_free(goal - approach, goal))
    motion.approach = approach;
  const Vector3d centre = free_position_in(space, random);
  const Eigen::Quaterniond turn = random.turn();
  for (int i = 0, count = std::array{0, 1, 25}[random.below(3)]; i < count; ++i) {
    const Vector3d via = centre + turn * Vector3d(std::sin(0.1 * i), 1 - std::cos(0.1 * i), 0) / 10;
    if (space.is_free(via)) motion.via.push_back(via);
  }
  return motion;
}

class MixedKeys : public ::testing::TestWithParam<int> {};

TEST_P(MixedKeys, GiveTrajectoriesThatAreSmoothWithinLimitsAndFree) {
  const Scene scene = random_scene(GetParam());
  const ConfigurationSpace space(scene);
  Random random(GetParam());
  int solved = 0;
  for (int i = 0; i < 6; ++i) {
    SCOPED_TRACE(i);
    const Vector3d start = free_position_in(space, random);
    const Vector3d goal = free_position_in(space, random);
    Motion motion = random_motion(space, goal, random);
    if (i > 0) motion.start_velocity = random.vector(-0.2, 0.2);
    if (i > 1) motion.start_acceleration = random.vector(-1, 1);
    const Plan result = plan(space, start, goal, {.time_limit = 120, .motion = motion});
    const Stop stop = space.quickest_stop({start, motion.start_velocity, motion.start_acceleration},
                                          motion.limits);
    if (result.status == PlanStatus::no_path || (!stop.is_free() && !result.solved())) continue;
    expect_sound_plan(scene, start, goal, motion, result);
    ++solved;
  }
  EXPECT_GT(solved, 2);
}

INSTANTIATE_TEST_SUITE_P(Seeds, MixedKeys, ::testing::Range(0, 12));

}  // namespace
}  // namespace clearway::testing
