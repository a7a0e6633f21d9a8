// Starts that are on a limit or over one.
#include "fixtures/files.hpp"
#include "fixtures/plan_checks.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;

const ConfigurationSpace& empty_hall() {
  static const ConfigurationSpace space = [] {
    Scene scene = scene_of(Sphere{0.01}, {});
    scene.bounds = {Vector3d::Constant(-50), Vector3d::Constant(50)};
    return ConfigurationSpace(scene);
  }();
  return space;
}

/// By samples: it begins in the start's state, keeps the jerk, never passes the acceleration by
/// more than at first, and keeps all limits from some time on. Returns that time.
double time_within_limits(const Plan& plan, const Motion& motion, const Vector3d& goal) {
  EXPECT_TRUE(plan.solved()) << plan.message;
  if (!plan.solved()) return INFINITY;
  constexpr double step = 5e-4;
  const Limits& limits = motion.limits;
  TrajectoryState before = plan.trajectory.at(0);
  EXPECT_LT((before.velocity - motion.start_velocity).norm(), 1e-7);
  EXPECT_LT((before.acceleration - motion.start_acceleration).norm(), 1e-4);
  const double first_share = std::max(share_of_limit(motion.start_acceleration, limits, 2), 1.0);
  double last_over = 0;
  double largest_jerk = 0;
  for (int i = 1; i * step < plan.trajectory.duration() + step; ++i) {
    const TrajectoryState state = plan.trajectory.at(i * step);
    largest_jerk = std::max(
        largest_jerk, share_of_limit((state.acceleration - before.acceleration) / step, limits, 3));
    EXPECT_LT(
        (state.velocity - before.velocity - (state.acceleration + before.acceleration) * (step / 2))
            .norm(),
        1e-4);
    const double acceleration = share_of_limit(state.acceleration, limits, 2);
    EXPECT_LE(acceleration, first_share + 1e-6);
    if (std::max(acceleration, share_of_limit(state.velocity, limits, 1)) > 1 + 1e-5)
      last_over = i * step;
    before = state;
  }
  EXPECT_LE(largest_jerk, 1 + 1e-3);
  EXPECT_EQ(before.position, goal);
  return last_over;
}

TEST(StartOnALimit, IsTakenAndKeepsIt) {
  const Vector3d goal(1, 0, 0);
  for (const Limits& limits : {Limits{}, Limits{.axis_velocity = Vector3d::Ones(),
                                         .axis_acceleration = Vector3d::Constant(5),
                                         .axis_jerk = Vector3d::Constant(50)}}) {
    for (const double speed : {0.75, 0.749999, 0.74999}) {
      const Motion motion{
          .limits = limits, .start_velocity = {speed, 0, 0}, .start_acceleration = {5, 0, 0}};
      const Plan result = plan(empty_hall(), Vector3d::Zero(), goal, {.motion = motion});
      EXPECT_EQ(time_within_limits(result, motion, goal), 0);
      // Ruckig gives 1.1583 s.
      EXPECT_NEAR(result.trajectory.duration(), 1.1583, 0.02);
    }
  }
}

TEST(StartOverALimit, SlowsToTheLimitAndGoesOn) {
  const Motion motion{.limits = {.velocity = 0.5}, .start_velocity = {2, 0, 0}};
  const Vector3d goal(3, 0, 0);
  const Plan result = plan(empty_hall(), Vector3d::Zero(), goal, {.motion = motion});
  // Losing 1.5 m/s takes 0.3 s at the full acceleration, and its ramps add 0.1 s.
  EXPECT_LE(time_within_limits(result, motion, goal), 0.4);
  EXPECT_NEAR(result.trajectory.at(1).velocity.x(), 0.5, 0.005);
  EXPECT_EQ(count_stops(result.trajectory), -1) << "it neither begins at rest nor stops on the way";
}

TEST(StartOverALimit, BrakesAtOnceBeforeAWallAndKeepsToARetreat) {
  // The quickest stop from 2 m/s takes 0.5 m.
  const ConfigurationSpace space(
      scene_of(Sphere{0.01}, {{"wall", Box{{0.1, 3, 3}}, {0.07, 0, 0}}}));
  const Vector3d goal(-0.5, 0.5, 0);
  const Motion motion{.start_velocity = {2, 0, 0}};
  const Plan result = plan(space, Vector3d(-0.5, 0, 0), goal, {.motion = motion});
  time_within_limits(result, motion, goal);
  EXPECT_TRUE(space.is_free(result.trajectory));
  EXPECT_THAT(plan(space, Vector3d(-0.4, 0, 0), goal, {.motion = motion}).message,
              ::testing::HasSubstr("braking meets 'wall'"));

  const Motion lifting{
      .limits = {.velocity = 0.1}, .retreat = {0, 0, 0.6}, .start_velocity = {0, 0, 1}};
  const Plan lifted = plan(space, Vector3d(-0.5, 0, 0), goal, {.motion = lifting});
  EXPECT_LE(time_within_limits(lifted, lifting, goal), 0.3);
  EXPECT_EQ(lifted.trajectory.at(2).position.y(), 0);
}

TEST(StartOverALimit, IsBroughtBackNoLaterThanByStopping) {
  Random random(1);
  for (int i = 0; i < seed_count(120); ++i) {
    SCOPED_TRACE(i);
    Motion motion{.start_velocity = random.vector(-2, 2),
                  .start_acceleration = random.vector(-8, 8)};
    if (i % 2 == 0) motion.limits.axis_velocity = random.vector(0.3, 2);
    if (i % 4 < 3) motion.limits.axis_acceleration = random.vector(2, 10);
    if (i % 4 < 3) motion.limits.axis_jerk = random.vector(10, 200);
    const Vector3d goal = random.vector(-2, 2);
    const Plan result = plan(empty_hall(), Vector3d::Zero(), goal, {.motion = motion});
    const Stop stop = empty_hall().quickest_stop(
        {Vector3d::Zero(), motion.start_velocity, motion.start_acceleration}, motion.limits);
    EXPECT_LE(time_within_limits(result, motion, goal), 1.1 * stop.duration());
  }
}

}  // namespace
}  // namespace clearway::testing
