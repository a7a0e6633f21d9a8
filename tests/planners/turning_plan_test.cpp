// Plans for a gripper that turns, checked by FCL.
#include <numbers>

#include "cspace/planning/ball_space.hpp"
#include "fixtures/files.hpp"
#include "fixtures/plan_checks.hpp"
#include "math/eigen.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using ::testing::HasSubstr;

constexpr double right_angle = std::numbers::pi / 2;

Plan plan_for(const Problem& problem, const std::string& planner = "") {
  return plan(ConfigurationSpace(problem.scene, {.memory_budget = 4 << 20}), problem,
              {.planner = planner, .time_limit = 120});
}

double total_turning(const Plan& plan) {
  double sum = 0;
  for (std::size_t i = 1; i < plan.angles.size(); ++i)
    sum += std::abs(plan.angles[i] - plan.angles[i - 1]);
  return sum;
}

/// A bar of 0.5 m lies across a hole of 0.2 m, and must turn end on to pass.
Problem bar_and_hole() {
  Problem problem{scene_of(Box{{0.04, 0.5, 0.04}}, wall_with_hole(0.2)), {-0.6, 0, 0}, {0.6, 0, 0}};
  problem.scene.turn = {Turn::Kind::axis};
  return problem;
}

/// A rod of no width rounds the corner of a corridor of width w if it is shorter than 2 sqrt(2) w.
/// A capsule is such a rod in a corridor that is narrower by its diameter, but for the inner
/// corner, which is then round.
Problem rod_at_corner(double spare) {
  constexpr double width = 0.25;
  constexpr double radius = 0.01;
  const double longest = 2 * (std::numbers::sqrt2 * (width - radius) - radius);
  Problem problem{
      scene_of(Capsule{radius, longest - spare}, {{"block", Box{{2, 2, 1}}, {1, 1, 0}},
                                                  {"south", Box{{4, 1, 1}}, {0, -width - 0.5, 0}},
                                                  {"west", Box{{1, 4, 1}}, {-width - 0.5, 0, 0}}}),
      {0.8, -width / 2, 0},
      {-width / 2, 0.8, 0}};
  problem.scene.orientation = Eigen::AngleAxisd(right_angle, Vector3d::UnitY());
  problem.scene.bounds = {{-0.3, -0.3, 0}, {1, 1, 0}};
  problem.scene.turn = {Turn::Kind::axis};
  problem.goal_angle = -right_angle;
  return problem;
}

TEST(TurningPlan, TurnsToPassAHoleAndRepeats) {
  const Problem problem = bar_and_hole();
  const Plan result = plan_for(problem);
  expect_sound_turning_plan(problem, result);
  EXPECT_LT(total_turning(result), 2 * right_angle) << ::testing::PrintToString(result.angles);
  EXPECT_LT(result.length, 1.6);
  EXPECT_EQ(count_stops(result.trajectory), 0);
  EXPECT_EQ(plan_for(problem).angles, result.angles);
}

TEST(TurningPlan, DoesNotTurnWithoutNeed) {
  Problem problem{scene_of(Box{{0.04, 0.1, 0.04}}, wall_with_hole(0.3)), {-0.6, 0, 0}, {0.6, 0, 0}};
  problem.scene.turn = {Turn::Kind::axis};
  EXPECT_EQ(total_turning(plan_for(problem)), 0);
  problem.goal_angle = 1;
  EXPECT_NEAR(total_turning(plan_for(problem)), 1, 1e-9);
}

TEST(TurningPlan, DoesNotTurnToCutACornerCloser) {
  Problem problem{scene_of(Box{{0.04, 0.1, 0.04}}, wall_with_hole(0.4))};
  problem.scene.turn = {Turn::Kind::axis};
  const ConfigurationSpace space(problem.scene, {.memory_budget = 4 << 20});
  Random random(1);
  for (int i = 0; i < 100; ++i) {
    problem.start = Vector3d(-0.5, 0, 0) + random.vector(-0.3, 0.3);
    problem.goal = Vector3d(0.5, 0, 0) + random.vector(-0.3, 0.3);
    problem.start_angle = problem.goal_angle = random.between(-1, 1);
    const Plan result = plan(space, problem);
    ASSERT_TRUE(result.solved()) << i;
    EXPECT_EQ(total_turning(result), 0) << i;
  }
}

TEST(TurningPlan, RoundsACornerWithLittleToSpareOrProvesThatItCannot) {
  const Problem tight = rod_at_corner(0.006);
  expect_sound_turning_plan(tight, plan_for(tight));
  const Plan stuck = plan_for(rod_at_corner(-0.006));
  EXPECT_EQ(stuck.status, PlanStatus::no_path) << stuck.message;
  EXPECT_THAT(stuck.blocking, ::testing::UnorderedElementsAre("block", "south", "west"));
}

TEST(TurningPlan, ProvesThatAThinSheetSealsTheWay) {
  const Eigen::Quaterniond slant(Eigen::AngleAxisd(0.3, Vector3d(0, 1, 1).normalized()));
  const std::vector<Shape> probes{Box{{0.004, 0.004, 0.004}}, Cone{0.003, 0.008},
                                  Cylinder{0.002, 0.008}, Capsule{0.002, 0.008}};
  for (const Shape& probe : probes) {
    Problem problem{scene_of(probe, {{"sheet", Box{{0.0001, 4, 4}}, {0, 0, 0}, slant}}),
                    {-0.8, 0, 0},
                    {0.8, 0, 0}};
    problem.scene.gripper[0].position = {0.02, 0.05, 0.1};
    problem.scene.turn = {Turn::Kind::axis};
    const Plan sealed = plan_for(problem);
    EXPECT_EQ(sealed.status, PlanStatus::no_path);
    EXPECT_THAT(sealed.blocking, ::testing::ElementsAre("sheet"));
  }
}

TEST(TurningPlan, ABallInTheGripperIsFreeWhereverTheGripperIs) {
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    Scene scene = random_scene(seed);
    scene.turn = {Turn::Kind::axis, random.vector(-1, 1)};
    const ConfigurationSpace space(scene, {.memory_budget = 1 << 18});
    if (seed % 2 == 1)
      scene.allowed_contacts = {
          {std::string(space.gripper_part_name(0)), std::string(space.obstacle_name(0))}};
    const ConfigurationSpace allowing(scene, {.memory_budget = 1 << 18});
    const auto ball = detail::ball_space_of(allowing);
    if (!ball) continue;
    int blocked = 0;
    for (int i = 0; i < 4000; ++i) {
      const AxisPose pose{random.within(space.bounds()), random.between(-4, 4)};
      const detail::Vec4 same{detail::from_eigen(pose.position), pose.angle};
      if (ball->space.is_free(detail::to_eigen(ball->position_at(same)))) continue;
      ++blocked;
      EXPECT_FALSE(allowing.is_free(pose)) << "seed " << seed << ", pose " << i;
    }
    EXPECT_GT(blocked, 0) << "seed " << seed;
  }
}

TEST(TurningPlan, MindsTheStops) {
  Problem problem = bar_and_hole();
  problem.scene.turn.min = -2;
  problem.scene.turn.max = 0.2;
  expect_sound_turning_plan(problem, plan_for(problem));
  problem.scene.turn.min = -0.2;
  const Plan stuck = plan_for(problem);
  EXPECT_EQ(stuck.status, PlanStatus::no_path) << stuck.message;
  problem.goal_angle = 0.3;
  EXPECT_EQ(plan_for(problem).status, PlanStatus::invalid_goal);
}

TEST(TurningPlan, OnlyAnEndlessWristAddsFullTurnsToTheGoal) {
  Problem problem{scene_of(Box{{0.04, 0.5, 0.04}}, {}), {-0.6, 0, 0}, {0.6, 0, 0}};
  problem.scene.turn = {Turn::Kind::axis};
  problem.goal_angle = 7;
  EXPECT_NEAR(plan_for(problem).angles.back(), 7 - 4 * right_angle, 1e-12);
  problem.scene.turn.min = -8;
  problem.scene.turn.max = 8;
  const Plan result = plan_for(problem);
  expect_sound_turning_plan(problem, result);
  EXPECT_EQ(result.angles.back(), 7);
}

TEST(TurningPlan, GoesTheLongWayRoundAPostIfItsWristCan) {
  Problem problem{scene_of(Box{{0.4, 0.02, 0.02}}, {{"post", Box{{0.02, 0.02, 1}}, {0, 0.3, 0}}})};
  problem.scene.gripper[0].position = {0.2, 0, 0};
  problem.scene.bounds = {{-0.01, -0.01, 0}, {0.01, 0.01, 0}};
  problem.scene.turn = {Turn::Kind::axis};
  problem.start_angle = 1;
  problem.goal_angle = 2;
  const Plan result = plan_for(problem);
  expect_sound_turning_plan(problem, result);
  EXPECT_NEAR(result.angles.back(), 2 - 4 * right_angle, 1e-12);
  for (const double stop : {3.0, 40.0}) {
    problem.scene.turn.min = -stop;
    problem.scene.turn.max = stop;
    EXPECT_EQ(plan_for(problem).status, PlanStatus::no_path) << stop;
  }
}

TEST(TurningPlan, WholePosesInASceneWithAWristGetWhatItCanDo) {
  Scene scene = scene_of(Box{{0.4, 0.04, 0.04}}, {{"left", Box{{1, 0.04, 3}}, {-0.65, 0, 0}},
                                                  {"right", Box{{1, 0.04, 3}}, {0.65, 0, 0}}});
  const auto plan_within = [&](double least, double most, const Eigen::AngleAxisd& first,
                               const Eigen::AngleAxisd& last) {
    scene.turn = {Turn::Kind::axis, Vector3d::UnitZ(), least, most};
    return plan(ConfigurationSpace(scene, {.memory_budget = 4 << 20}),
                GripperPose{{0, -0.5, 0}, Eigen::Quaterniond(first)},
                GripperPose{{0, 0.5, 0}, Eigen::Quaterniond(last)}, {.time_limit = 120});
  };
  const auto about_z = [](double angle) { return Eigen::AngleAxisd(angle, Vector3d::UnitZ()); };
  EXPECT_EQ(plan_within(-0.1, 0.1, about_z(0), about_z(0)).status, PlanStatus::no_path);
  EXPECT_EQ(plan_within(-0.1, 0.1, about_z(0), about_z(1)).status, PlanStatus::invalid_goal);
  const Plan result = plan_within(2.5, 5, about_z(3), about_z(3.5));
  ASSERT_TRUE(result.solved());
  EXPECT_LT(result.orientations.back().angularDistance(Eigen::Quaterniond(about_z(3.5))), 1e-9);
  for (int i = 0; i <= 100; ++i) {
    const TurnState turn =
        result.trajectory.at(result.trajectory.duration() * i / 100).turn.value();
    EXPECT_NEAR((turn.orientation * Vector3d::UnitZ()).z(), 1, 1e-12);
    EXPECT_TRUE(turn.angle >= 2.5 && turn.angle <= 5) << turn.angle;
  }
  EXPECT_EQ(plan(ConfigurationSpace(scene, {.effort = Effort::quick}), Vector3d(0, -0.5, 0),
                 Vector3d(0, -0.6, 0))
                .status,
            PlanStatus::invalid_start);
  EXPECT_THAT(error_from([&] {
                plan_within(-1, 1, about_z(0), {0.01, Vector3d::UnitX()});
              }),
              HasSubstr("the goal is tilted by 0.01 rad"));
  EXPECT_THAT(error_from([&] { plan_within(-7, 7, about_z(0), about_z(0)); }),
              HasSubstr("more than one angle"));
}

class TurningKinds : public ::testing::TestWithParam<Turn::Kind> {
 protected:
  TurningKinds() {
    problem_.scene.turn = {GetParam()};
    problem_.goal_angle = 1;
    problem_.goal_orientation = Eigen::AngleAxisd(1, Vector3d::UnitZ());
  }

  Problem problem_{scene_of(Box{{0.1, 0.3, 0.1}}, {{"post", Box{{0.3, 0.3, 3}}},
                                                   {"floor", Box{{3, 3, 0.2}}, {0, 0, -0.65}}}),
                   {-0.6, 0, 0},
                   {0.6, 0, 0}};
};

TEST_P(TurningKinds, EveryPlannerSolvesOrSaysThatItCannotTurn) {
  const ConfigurationSpace space(problem_.scene, {.effort = Effort::quick});
  for (const std::string& planner : planner_names()) {
    SCOPED_TRACE(planner);
    const PlanOptions options{.planner = planner, .time_limit = 120};
    if (planner == "BatchPRM") {
      EXPECT_THAT(error_from([&] { plan(space, problem_, options); }), HasSubstr("cannot plan"));
    } else {
      expect_sound_turning_plan(problem_, plan(space, problem_, options));
    }
  }
}

TEST_P(TurningKinds, PassesViaPosesWithinRandomLimits) {
  Random random(3);
  problem_.motion.via = {{0, 0.7, 0.3}, {0.5, 0.5, 0.5}};
  const Eigen::Quaterniond tilted(Eigen::AngleAxisd(2, Vector3d::UnitX()));
  if (GetParam() == Turn::Kind::axis) {
    problem_.motion.via_angles = {7, -1};
  } else {
    problem_.motion.via_orientations = {tilted, tilted.conjugate()};
  }
  for (int i = 0; i < 4; ++i) {
    Limits& limits = problem_.motion.limits = random_limits(random);
    const Limits angular = random_limits(random);
    limits.angular_velocity = angular.velocity;
    limits.angular_acceleration = angular.acceleration;
    limits.angular_jerk = angular.jerk;
    const Plan result = plan_for(problem_);
    expect_sound_turning_plan(problem_, result);
    const auto via =
        std::ranges::find(result.waypoints, problem_.motion.via[0]) - result.waypoints.begin();
    if (GetParam() == Turn::Kind::axis) {
      EXPECT_EQ(result.angles.at(via), 7);
    } else {
      EXPECT_LT(result.orientations.at(via).angularDistance(tilted), 1e-9);
    }
  }
}

TEST_P(TurningKinds, LiftsOffAContactAndApproachesWithoutTurning) {
  problem_.start.z() = problem_.goal.z() = -0.5005;
  EXPECT_EQ(plan_for(problem_).status, PlanStatus::invalid_start);
  problem_.motion.contact = 0.002;
  problem_.motion.approach = {0, 0, -0.1};
  const Plan result = plan_for(problem_);
  expect_sound_turning_plan(problem_, result);
  EXPECT_TRUE(result.contact_at_start && result.contact_at_goal);
  EXPECT_LT((result.waypoints.end()[-2] - problem_.goal - Vector3d(0, 0, 0.1)).norm(), 1e-12);
  EXPECT_LT(result.orientations.end()[-2].angularDistance(problem_.goal_orientation), 1e-9);
  EXPECT_LT(result.orientations[1].angularDistance(problem_.start_orientation), 1e-9);
}

TEST_P(TurningKinds, KeepsThePreferredClearance) {
  problem_.motion.preferred_clearance = 0.05;
  const Plan result = plan_for(problem_);
  expect_sound_turning_plan(problem_, result);
  EXPECT_GE(ConfigurationSpace(problem_.scene, {.effort = Effort::quick})
                .least_clearance(result.trajectory),
            0.05 - problem_.scene.tolerance);
}

TEST_P(TurningKinds, BeginsInAMovingState) {
  problem_.motion.start_velocity = {0, 0.5, 0.2};
  if (GetParam() == Turn::Kind::axis) {
    problem_.motion.start_angular_velocity = -2;
    problem_.motion.start_angular_acceleration = 3;
  }
  expect_sound_turning_plan(problem_, plan_for(problem_));
}

TEST_P(TurningKinds, TurnsOnTheSpotOrStays) {
  problem_.goal = problem_.start;
  const Plan turning = plan_for(problem_);
  expect_sound_turning_plan(problem_, turning);
  // The jerk-limited optimum for 1 rad at the default limits.
  EXPECT_NEAR(turning.trajectory.duration(), 1.0 / 3 + 0.3, 0.01);
  problem_.goal_angle = 0;
  problem_.goal_orientation.setIdentity();
  const Plan staying = plan_for(problem_);
  ASSERT_TRUE(staying.solved());
  EXPECT_EQ(staying.trajectory.duration(), 0);
  EXPECT_EQ(staying.orientations.size(), staying.waypoints.size());
}

INSTANTIATE_TEST_SUITE_P(AxisAndFree, TurningKinds,
                         ::testing::Values(Turn::Kind::axis, Turn::Kind::free));

class RandomTurningPlan : public ::testing::TestWithParam<int> {};

TEST_P(RandomTurningPlan, IsSoundAndNeverRefutedByAnotherPlanner) {
  Random random(GetParam());
  Problem problem{random_scene(GetParam())};
  problem.scene.turn = {Turn::Kind::axis, random.vector(-1, 1), -3, 4};
  const ConfigurationSpace space(problem.scene, {.memory_budget = 4 << 20});
  for (int planned = 0; planned < 3;) {
    const AxisPose start{random.within(space.bounds()), random.between(-3, 4)};
    const AxisPose goal{random.within(space.bounds()), random.between(-3, 4)};
    if (!space.is_free(start) || !space.is_free(goal) || space.is_free(start, goal)) continue;
    ++planned;
    problem = {problem.scene, start.position, goal.position, {}, start.angle, goal.angle};
    const Plan result = plan(space, start, goal, {.time_limit = 120});
    if (result.status == PlanStatus::no_path) {
      EXPECT_FALSE(plan(space, start, goal, {.planner = "RRTConnect", .time_limit = 0.3}).solved());
    } else {
      expect_sound_turning_plan(problem, result);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomTurningPlan, ::testing::Range(0, 8));

}  // namespace
}  // namespace clearway::testing
