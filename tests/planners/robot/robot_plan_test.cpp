// A robot's plans, with contact judged by KDL and FCL.
#include "fixtures/answers.hpp"
#include "fixtures/files.hpp"
#include "fixtures/plan_checks.hpp"
#include "fixtures/robot_plan_checks.hpp"
#include "oracles/robot_oracle.hpp"

namespace clearway::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// A robot among obstacles, with its oracle.
struct JudgedWorkcell {
  JudgedWorkcell(const RobotDescription& robot, const Scene& scene)
      : space(Robot(robot, quiet()), scene, quiet()), oracle(robot, scene) {}

  static SpaceOptions quiet() {
    return {.on_warning = [](const std::string& /*text*/) {}};
  }

  void expect_sound(const RobotPlan& result, const JointVector& start, const JointVector& goal,
                    const Motion& motion = {}) const {
    expect_smooth(result, space.robot().limits(), start, goal, motion);
    for (const RobotTrajectoryPiece& piece : result.trajectory.pieces()) {
      if (piece.contact) continue;
      EXPECT_TRUE(space.is_free(piece.control_points));
      EXPECT_EQ(oracle.first_contact(piece.control_points), INFINITY);
    }
    for (std::size_t i = result.contact_at_start ? 2 : 1;
         i + (result.contact_at_goal ? 1 : 0) < result.waypoints.size(); ++i)
      EXPECT_TRUE(space.is_free(result.waypoints[i - 1], result.waypoints[i]));
  }

  RobotPlan sound_plan(const JointVector& start, const JointVector& goal,
                       const Motion& motion = {}) const {
    RobotPlan result = plan(space, start, goal, {.time_limit = 100, .motion = motion});
    expect_sound(result, start, goal, motion);
    return result;
  }

  /// By samples, between two shares of the duration.
  double least_distance(const RobotTrajectory& trajectory, const RobotContact& pair,
                        double from = 0, double until = 1) const {
    double least = INFINITY;
    for (int i = 0; i <= 400; ++i) {
      const double time = trajectory.duration() * std::lerp(from, until, i / 400.0);
      least = std::min(least, oracle.distance(trajectory.at(time).position, pair));
    }
    return least;
  }

  RobotSpace space;
  RobotOracle oracle;
};

double travel_of(const RobotTrajectory& trajectory, int joint) {
  double travel = 0;
  for (int i = 0; i < 1000; ++i) {
    const auto at = [&](int step) {
      return trajectory.at(trajectory.duration() * step / 1000).position[joint];
    };
    travel += std::fabs(at(i + 1) - at(i));
  }
  return travel;
}

double nearest_pass(const RobotTrajectory& trajectory, const JointVector& state) {
  double least = INFINITY;
  for (const RobotTrajectoryPiece& piece : trajectory.pieces())
    least = std::min(least, (piece.control_points.back() - state).norm());
  return least;
}

constexpr std::int32_t plate_link = 4;
const Part guard{"guard", Box{{0.02, 3, 1}}};

class RandomRobotPlan : public ::testing::TestWithParam<int> {};

// A random walk of free motions gives ends that are known to be joined.
TEST_P(RandomRobotPlan, IsSoundWithAnyMixOfKeys) {
  const int seed = GetParam();
  RobotDescription robot = random_robot(seed, 2 + seed % 6);
  Random random(seed);
  robot.disabled_pairs.emplace();
  for (Joint& joint : robot.joints) {
    robot.disabled_pairs->push_back({joint.parent, joint.child});
    joint.velocity = random.between(0.3, 3);
    joint.acceleration = random.between(1, 20);
    joint.jerk = std::pow(10, random.between(0.5, 3));
  }
  const JudgedWorkcell cell(robot, random_workcell(seed, robot));
  const JointLimits& limits = cell.space.robot().limits();
  std::vector<JointVector> walk;
  for (int tries = 0; tries < 20000 && walk.size() < 60; ++tries) {
    const JointVector target = random_state(random, limits);
    const JointVector next = walk.empty() ? target : JointVector((walk.back() + target) / 2);
    if (cell.space.distance(next) > 0.015 &&
        cell.space.is_free(walk.empty() ? next : walk.back(), next))
      walk.push_back(next);
  }
  ASSERT_EQ(walk.size(), 60U);

  for (std::size_t keys = 0; keys < 8; ++keys) {
    SCOPED_TRACE(keys);
    const JointVector& start = walk[keys];
    const auto hidden =
        std::find_if(walk.begin() + 8, walk.end() - 1,
                     [&](const JointVector& state) { return !cell.space.is_free(start, state); });
    Motion motion{.preferred_clearance = keys % 2 == 1 ? 0.04 : 0};
    if (keys / 2 % 2 == 1) motion.via_states = {walk[keys + 20]};
    if (keys >= 4) {
      const JointVector way = walk[keys + 1] - start;
      motion.start_joint_velocity = way * (0.02 / way.norm());
    }
    const RobotPlan result = cell.sound_plan(start, *hidden, motion);
    for (const JointVector& via : motion.via_states)
      EXPECT_LT(nearest_pass(result.trajectory, via), 1e-8);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomRobotPlan, ::testing::Range(0, seed_count(8)));

TEST(RobotPlanning, TakesAsLongAsItsSlowestJointThroughEmptySpace) {
  Random random(1);
  for (int round = 0; round < 100; ++round) {
    RobotDescription robot = plate_gantry();
    for (Joint& joint : robot.joints) {
      const Limits own = random_limits(random);
      std::tie(joint.velocity, joint.acceleration, joint.jerk) =
          std::tie(own.velocity, own.acceleration, own.jerk);
    }
    const RobotSpace space(Robot(robot), {});
    const JointLimits& limits = space.robot().limits();
    const JointVector start = random_state(random, limits);
    const JointVector goal = random_state(random, limits);
    const RobotPlan result = plan(space, start, goal);
    expect_smooth(result, limits, start, goal);
    double least = 0;
    for (int j = 0; j < 4; ++j)
      least = std::max(
          least, least_duration(std::fabs(goal[j] - start[j]),
                                {limits.velocity[j], limits.acceleration[j], limits.jerk[j]}));
    EXPECT_GE(result.trajectory.duration(), least * (1 - 1e-6));
    EXPECT_LE(result.trajectory.duration(), least * 1.02);
  }
}

TEST(RobotPlanning, PassesAGuardWithoutStoppingOrSwinging) {
  const JudgedWorkcell cell(plate_gantry(), {.obstacles = {guard}});
  const JointVector start = state_of({-0.7, 0.2, 0, 0});
  const JointVector goal = state_of({0.7, 0.2, 0, 0});
  const RobotPlan result = cell.sound_plan(start, goal);
  EXPECT_EQ(count_stops(result.trajectory), 0);
  EXPECT_LT(travel_of(result.trajectory, 1), 1e-9);
  EXPECT_LT(travel_of(result.trajectory, 3), 1e-9);
  // The plate's centre must pass 0.52 m up, from 0.21 m before the guard to as far behind it.
  EXPECT_LT(result.length, 1.1 * (2 * std::hypot(0.49, 0.52) + 0.42));
}

TEST(RobotPlanning, RepeatsForASeed) {
  const RobotSpace space(Robot(plate_gantry()), {.obstacles = {{"pillar", Box{{0.2, 0.8, 2.4}}}}});
  const auto path_of = [&](std::uint32_t seed) {
    return plan(space, state_of({-0.7, 0, 0, 0}), state_of({0.7, 0.5, 0, 1}), {.seed = seed})
        .waypoints;
  };
  EXPECT_EQ(path_of(5), path_of(5));
  EXPECT_NE(path_of(5), path_of(6));
}

TEST(RobotPlanning, TurnsAContinuousJointTheShortWayUnlessThatIsBlocked) {
  const JointVector start = state_of({3, 0, 0});
  const JointVector goal = state_of({-3, 0, 0});
  const double turn = 2 * std::numbers::pi;
  EXPECT_NEAR(JudgedWorkcell(needle_scara(), {}).sound_plan(start, goal).waypoints.back()[0],
              turn - 3, 1e-12);
  // The post is in the inner arm's way, however the elbow bends.
  const JudgedWorkcell cell(needle_scara(),
                            {.obstacles = {{"post", Cylinder{0.01, 2}, {-0.25, 0, 0}}}});
  EXPECT_EQ(cell.sound_plan(state_of({2.5, 0, 0}), state_of({-2.5, 0, 0})).waypoints.back()[0],
            -2.5);
  // A via state is reached at its very angle.
  const RobotPlan wound = plan(cell.space, state_of({2.5, 0, 0}), state_of({2.5, 0, 0}),
                               {.motion = {.via_states = {state_of({turn - 2.5, 0, 0})}}});
  EXPECT_EQ(wound.status, PlanStatus::no_path) << wound.message;
}

TEST(RobotPlanning, KeepsThePreferredClearanceThoughOneLinkNeverCan) {
  const Part ceiling{"ceiling", Box{{4, 4, 0.1}}, {0, 0, 2.11}};
  const JudgedWorkcell cell(plate_gantry(), {.obstacles = {guard, ceiling}});
  const RobotPlan result = cell.sound_plan(state_of({-0.7, 0, 0, 0}), state_of({0.7, 0, 0, 1}),
                                           {.preferred_clearance = 0.1});
  EXPECT_GE(cell.least_distance(result.trajectory, {0, 0, plate_link}), 0.1);
  EXPECT_NEAR(cell.space.least_clearance(result.trajectory), 0.01, cell.space.tolerance());
}

TEST(RobotPlanning, GivesTheLeastClearanceOfATrajectory) {
  const JudgedWorkcell cell(
      plate_gantry(), {.obstacles = {{"ball", Sphere{0.01}, {0.1234, 0, 0.3}}}, .clearance = 0.05});
  const RobotTrajectory sideways({{1, {state_of({0, -1, 0.37, 0}), state_of({0, 0.9, 0.37, 0})}}});
  EXPECT_LE(cell.space.least_clearance(sideways), 0.04);
  EXPECT_GE(cell.space.least_clearance(sideways), 0.04 - cell.space.tolerance());
  EXPECT_EQ(cell.space.least_clearance({}), INFINITY);
}

TEST(RobotPlanning, LeavesAndReachesAContactByTheShortestMove) {
  const Scene scene{
      .obstacles = {guard, {"floor", Box{{3, 3, 0.2}}}, {"stop", Box{{0.2, 3, 1}}, {1, 0, 0}}},
      .clearance = 0.004};
  const JudgedWorkcell cell(plate_gantry(), scene);
  // The plate lies 1 mm deep in the floor, and at the goal it is also 1 mm from the stop.
  const JointVector start = state_of({-0.7, 0, 0.119, 0.3});
  const JointVector goal = state_of({0.699, 0, 0.119, 0});
  const RobotPlan result = cell.sound_plan(start, goal, {.contact = 0.006});
  ASSERT_TRUE(result.contact_at_start && result.contact_at_goal);
  EXPECT_LT((result.waypoints[1] - start - state_of({0, 0, 0.005, 0})).norm(), scene.tolerance);
  EXPECT_LT((result.waypoints.end()[-2] - goal - state_of({-0.003, 0, 0.005, 0})).norm(),
            2 * scene.tolerance);
  EXPECT_TRUE(result.trajectory.pieces().front().contact &&
              result.trajectory.pieces().back().contact);

  const RobotPlan shallow = plan(cell.space, start, goal, {.motion = {.contact = 0.0052}});
  EXPECT_EQ(shallow.status, PlanStatus::invalid_goal);
  EXPECT_THAT(shallow.message, HasSubstr("contact depth of 0.0052 m"));
}

TEST(RobotPlanning, LiftsAPayloadOffItsTableWithAnArm) {
  RobotDescription robot =
      load_robot(CLEARWAY_SOURCE_DIR "/examples/parts/arm.urdf", {.tool = "palm"});
  const JointVector start = state_of({-1, 0.8, 1.45, 0, std::numbers::pi - 2.25, 0});
  const JointVector goal = state_of({1, 0.3, 1.2, 0, 1, 0});
  const double bottom =
      RobotOracle(robot, {}).pose(start, Robot(robot).tool()).translation().z() - 0.19;
  for (const Shape& payload : {Shape(Box{{0.2, 0.2, 0.04}}), Shape(box_mesh({0.2, 0.2, 0.04})),
                               Shape(Cylinder{0.1, 0.04})}) {
    const Scene scene{.gripper = {{"tray", payload, {0, 0, 0.17}}},
                      .obstacles = {{"table", Box{{0.4, 0.4, 0.1}}, {0.33, -0.52, bottom - 0.05}}},
                      .clearance = 0.003};
    const JudgedWorkcell cell(robot, scene);
    const RobotPlan result = cell.sound_plan(start, goal, {.contact = 0.004});
    ASSERT_TRUE(result.contact_at_start && !result.contact_at_goal);
    const int palm = cell.space.robot().tool();
    const Eigen::Isometry3d move =
        cell.oracle.pose(result.waypoints[1], palm) * cell.oracle.pose(start, palm).inverse();
    EXPECT_LT(Eigen::AngleAxisd(move.linear()).angle(), 1e-4);
    EXPECT_LT((move.translation() - Eigen::Vector3d(0, 0, 0.003)).norm(), scene.tolerance);
  }
}

TEST(RobotPlanning, DoesNotLeaveOneContactThroughAnotherObstacle) {
  // A wire lies just beyond the clearance above the plate, and is in the way of any lift.
  const Scene scene{.obstacles = {{"floor", Box{{3, 3, 0.2}}},
                                  {"wire", Box{{0.001, 3, 0.001}}, {-0.7, 0, 0.1425}}},
                    .clearance = 0.004};
  const RobotSpace space(Robot(plate_gantry()), scene);
  const RobotPlan result = plan(space, state_of({-0.7, 0, 0.117, 0}), state_of({0.7, 0, 0.5, 0}),
                                {.motion = {.contact = 0.1}});
  EXPECT_EQ(result.status, PlanStatus::invalid_start);
  EXPECT_THAT(result.blocking, ElementsAre("floor"));
}

TEST(RobotPlanning, SaysWhyAnEndIsBlocked) {
  const RobotSpace space(Robot(plate_gantry()), {.obstacles = {guard}, .clearance = 0.01});
  const JointVector free = state_of({-0.7, 0, 0, 0});
  const RobotPlan inside = plan(space, state_of({0, 0, 0, 0}), free);
  EXPECT_EQ(inside.status, PlanStatus::invalid_start);
  EXPECT_EQ(inside.message,
            "the start is blocked: link 'turn' touches or overlaps obstacle 'guard'");
  EXPECT_THAT(inside.blocking, ElementsAre("guard"));
  EXPECT_THAT(inside.blocking_links, ElementsAre("turn"));
  EXPECT_THAT(plan(space, free, state_of({0.215, 0, 0, 0})).message,
              HasSubstr("the goal is blocked: link 'turn' is within the clearance of"));
  const RobotPlan beyond = plan(
      space, free, free, {.motion = {.contact = 1, .via_states = {state_of({0.7, 1.5, 0, 0})}}});
  EXPECT_EQ(beyond.status, PlanStatus::invalid_goal);
  EXPECT_EQ(beyond.message,
            "via point 1 is outside the bounds: joint 'y' runs from -1 to 1, and is at 1.5");
  EXPECT_THAT(plan(space, state_of({0, 0, NAN, 0}), free, {.motion = {.contact = 1}}).message,
              HasSubstr("joint 'z'"));
  const RobotSpace scara(Robot(needle_scara()), {.gripper = {{"ball", Sphere{0.05}}}});
  EXPECT_THAT(
      plan(scara, state_of({0, 3.1, 0}), state_of({0, 0, 0}), {.motion = {.contact = 1}}).message,
      HasSubstr("link 'ball' touches or overlaps link 'base'"));
}

TEST(RobotPlanning, JoinsOrRefusesAMovingStart) {
  const JudgedWorkcell cell(plate_gantry(), {.obstacles = {guard}});
  const JointVector goal = state_of({0.7, 0, 0, 0});
  const Motion moving{.start_joint_velocity = state_of({1, 0.5, 0, -1}),
                      .start_joint_acceleration = state_of({0, -2, 1, 0})};
  cell.sound_plan(state_of({-0.9, 0, 0.2, 0}), goal, moving);
  const RobotPlan late = plan(cell.space, state_of({-0.22, 0, 0.1, 0}), goal, {.motion = moving});
  EXPECT_EQ(late.status, PlanStatus::invalid_start);
  EXPECT_THAT(late.message, HasSubstr("braking meets 'guard'"));
  const RobotPlan hasty =
      plan(cell.space, goal, goal, {.motion = {.start_joint_velocity = state_of({0, 0, 1.1, 0})}});
  ASSERT_TRUE(hasty.solved()) << hasty.message;
  EXPECT_NEAR(hasty.trajectory.at(0).velocity[2], 1.1, 1e-9);
  EXPECT_LT(hasty.trajectory.at(0.1).velocity[2], 1);
}

TEST(RobotPlanning, StaysWhereItIs) {
  const JudgedWorkcell cell(plate_gantry(), {});
  const RobotPlan result = cell.sound_plan(state_of({0, 0, 0, 0}), state_of({0, 0, 0, 0}));
  EXPECT_EQ(result.trajectory.duration(), 0);
  EXPECT_EQ(result.waypoints.size(), 2U);
}

TEST(RobotPlanning, RefusesWhatItWouldLeaveOut) {
  const RobotSpace space(Robot(plate_gantry()), {});
  const JointVector state = state_of({0, 0, 0, 0});
  const auto refusal = [&](const PlanOptions& options) {
    return error_from([&] { plan(space, state, state, options); });
  };
  EXPECT_THAT(error_from([&] {
                plan(space, state_of({0, 0}), state);
              }),
              HasSubstr("the start has 2 numbers, and needs 4, for x, y, z"));
  EXPECT_THAT(refusal({.motion = {.via_states = {state}, .via_goals = {state}}}),
              HasSubstr("not both"));
  EXPECT_THAT(refusal({.motion = {.via_goals = {AxisPose()}}}),
              HasSubstr("JointVector or a GripperPose"));
  EXPECT_THAT(refusal({.motion = {.max_tilt = MaxTilt{.angle = -1}}}),
              HasSubstr("must not be negative"));
  EXPECT_THAT(refusal({.motion = {.via = {{0, 0, 1}}}}), HasSubstr("takes via_states"));
  EXPECT_THAT(refusal({.motion = {.limits = {.velocity = 2}}}), HasSubstr("limits of its joints"));
  EXPECT_THAT(refusal({.motion = {.start_joint_velocity = state_of({1})}}),
              HasSubstr("has 1 numbers"));
  EXPECT_THAT(refusal({.planner = "BatchPRM"}), HasSubstr("cannot plan for a robot"));
  EXPECT_THAT(error_from([&] { plan(space, Problem()); }), HasSubstr("has no robot"));
}

class RobotProblem : public ::testing::TestWithParam<std::string> {};

TEST_P(RobotProblem, GetsTheAnswerOnItsFirstLine) {
  if (needs_data(GetParam())) {
    SKIP_WITHOUT_WORKCELL_DATA();
  }
  const Problem problem = workcell_problem(GetParam());
  const JudgedWorkcell cell(*problem.robot, problem.scene);
  const RobotPlan result = plan(cell.space, problem, {.time_limit = 100});
  EXPECT_THAT(read_file(workcell_folder() / "problems" / (GetParam() + ".yaml")),
              ::testing::StartsWith("# " + std::string(to_string(result.status))));
  if (!result.solved()) return;
  expect_smooth(result, cell.space.robot().limits(), problem.start_state, problem.goal_state);
  EXPECT_TRUE(cell.space.is_free(result.trajectory));
  // The oracle takes minutes on the UR5's fine meshes. The benchmark of plans checks those by FCL.
  if (GetParam() != "arm_shelf" && GetParam() != "arm_station")
    cell.expect_sound(result, problem.start_state, problem.goal_state);
}

INSTANTIATE_TEST_SUITE_P(Real, RobotProblem,
                         ::testing::Values("arm_cage", "arm_kitchen", "arm_shelf", "arm_station",
                                           "gantry_beam", "gantry_duct", "scara_wire"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace clearway::testing
