// The proof that a robot has no path, and what a search without an answer says.
#include "fixtures/files.hpp"
#include "fixtures/robot_plan_checks.hpp"
#include "oracles/robot_oracle.hpp"
#include "robot/planning/blocked_boxes.hpp"

namespace clearway::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::UnorderedElementsAre;

class BlockedJointBox : public ::testing::TestWithParam<int> {};

// Each box is as large as can be proved, within a factor of 1.5.
TEST_P(BlockedJointBox, HoldsNoStateThatTheOracleFindsFree) {
  const int seed = GetParam();
  RobotDescription robot = random_robot(seed, 2 + seed % 3);
  robot.disabled_pairs.emplace();
  for (const Joint& joint : robot.joints)
    robot.disabled_pairs->push_back({joint.parent, joint.child});
  const SpaceOptions quiet{.on_warning = [](const std::string& /*text*/) {}};
  const Robot prepared(robot, quiet);
  Random random(seed);
  Scene scene = random_workcell(seed, robot);
  // These obstacles lie where the payload gets to.
  for (Part& obstacle : scene.obstacles) {
    const GripperPose tool =
        prepared.pose(random_state(random, prepared.limits()), prepared.tool());
    obstacle.position = tool.position + tool.orientation * scene.gripper[0].position;
  }
  const RobotSpace space(prepared, scene, quiet);
  const detail::JointSpace joints(space);
  const RobotOracle oracle(robot, scene);
  const JointLimits& limits = space.robot().limits();
  int proofs = 0;
  for (int tries = 0; tries < 20000 && proofs < 25; ++tries) {
    const JointVector centre = random_state(random, limits);
    if (space.is_free(centre)) continue;
    JointVector half =
        centre.unaryExpr([&](double) { return std::pow(10, random.between(-2, 0)); });
    half = half.cwiseMin(centre - limits.min).cwiseMin(limits.max - centre);
    RobotContact pair;
    for (int step = 0; step < 12 && !pair.blocked(); ++step)
      pair = detail::prove_blocked(joints, centre, half /= 1.5).blocker;
    if (!pair.blocked()) continue;
    ++proofs;
    for (int sample = 0; sample < 20; ++sample) {
      const JointVector shares =
          half.unaryExpr([&](double) { return std::clamp(random.between(-3, 3), -1.0, 1.0); });
      ASSERT_LE(oracle.distance(centre + half.cwiseProduct(shares), pair),
                oracle.clearance_of(pair) + space.tolerance() + oracle.error(pair));
    }
  }
  EXPECT_EQ(proofs, 25);
}

INSTANTIATE_TEST_SUITE_P(Seeds, BlockedJointBox, ::testing::Range(0, seed_count(8)));

/// Two walls across the gantry's way, with a slot of this width between them.
RobotPlan through_slot(double width, const PlanOptions& options = {.time_limit = 100}) {
  const Scene scene{.obstacles = {{"left", Box{{0.05, 2, 1.4}}, {0, 0.3 + 1 + width / 2, 0.5}},
                                  {"right", Box{{0.05, 2, 1.4}}, {0, 0.3 - 1 - width / 2, 0.5}}}};
  return plan(RobotSpace(Robot(plate_gantry()), scene), state_of({-0.7, 0, 0.2, 1.5}),
              state_of({0.7, -0.5, 0.4, 1.5}), options);
}

TEST(RobotWithoutPath, IsToldFromOneWithASlotThatFits) {
  const RobotPlan sealed = through_slot(0.08);
  EXPECT_EQ(sealed.status, PlanStatus::no_path) << sealed.message;
  EXPECT_THAT(sealed.blocking, UnorderedElementsAre("left", "right"));
  EXPECT_THAT(sealed.blocking_links, ElementsAre("turn"));
  const RobotPlan open = through_slot(0.102);
  EXPECT_TRUE(open.solved()) << open.message;
}

TEST(RobotWithoutPath, NamesALinkThatIsNotTheTool) {
  const RobotSpace space(Robot(plate_gantry()),
                         {.obstacles = {{"cable", Cylinder{0.001, 1}, {0.1, 1.2, 2.5}}}});
  const RobotPlan result =
      plan(space, state_of({-0.7, 0, 0, 0}), state_of({0.7, 0, 0, 0}), {.time_limit = 100});
  EXPECT_EQ(result.status, PlanStatus::no_path);
  EXPECT_EQ(result.message, "the way is sealed where link 'x' meets obstacle 'cable'");
}

TEST(RobotWithoutPath, IsProvedBothWaysRoundAContinuousJoint) {
  const Scene scene{.obstacles = {{"front", Cylinder{0.01, 2}, {0.2, 0, 0}},
                                  {"back", Cylinder{0.01, 2}, {-0.2, 0, 0}}}};
  const RobotPlan result = plan(RobotSpace(Robot(needle_scara()), scene), state_of({1.5, 0, 0}),
                                state_of({-1.5, 0, 0}), {.time_limit = 100});
  EXPECT_EQ(result.status, PlanStatus::no_path);
  EXPECT_THAT(result.blocking, UnorderedElementsAre("front", "back"));
  EXPECT_THAT(result.blocking_links, ::testing::Contains("shoulder"));
}

TEST(RobotWithoutPath, MayBeInItsOwnWay) {
  RobotDescription robot{.links = {{"base", {{"", Box{{0.05, 0.05, 0.5}}, {0.3, 0, 0}}}}},
                         .tool = "arm"};
  add_link(robot,
           {.name = "arm", .kind = Joint::Kind::revolute, .parent = "base", .min = -2, .max = 2},
           {{"", Box{{0.4, 0.04, 0.04}}, {0.2, 0, 0}}});
  robot.disabled_pairs.emplace();
  const RobotPlan result =
      plan(RobotSpace(Robot(robot), {}), state_of({-1}), state_of({1}), {.time_limit = 100});
  EXPECT_EQ(result.message, "the way is sealed where link 'arm' meets link 'base'");
  EXPECT_THAT(result.blocking, ElementsAre("base"));
}

TEST(RobotWithoutAnswer, NamesWhatStoppedItsSearchMostOften) {
  RobotDescription robot = plate_gantry();
  add_link(robot, {.name = "tilt", .kind = Joint::Kind::continuous, .parent = "turn"}, {});
  robot.planned.emplace_back("tilt");
  const RobotSpace space(Robot(robot), {.obstacles = {{"speck", Sphere{0.01}, {-0.9, 0.9, 0.9}},
                                                      {"wall", Box{{0.05, 3, 1.4}}, {0, 0, 0.5}}}});
  for (const char* planner : {"Complete", "RRTConnect"}) {
    const RobotPlan result = plan(space, state_of({-0.7, 0, 0, 0, 0}), state_of({0.7, 0, 0, 0, 0}),
                                  {.planner = planner, .time_limit = 0.3});
    EXPECT_EQ(result.status, PlanStatus::timeout);
    EXPECT_THAT(result.message,
                HasSubstr("found no path in 0.3 s; most often, link 'turn' met obstacle 'wall'"));
    EXPECT_THAT(result.blocking, ElementsAre("wall"));
  }
}

TEST(RobotWithoutAnswer, MindsItsMemoryLimitAndItsCancellation) {
  EXPECT_THAT(through_slot(0.0999, {.time_limit = 100, .memory_limit = 1 << 20}).message,
              HasSubstr("memory limit"));
  const std::stop_source source;
  source.request_stop();
  EXPECT_THAT(through_slot(0.08, {.cancel = source.get_token()}).message, HasSubstr("cancelled"));
}

}  // namespace
}  // namespace clearway::testing
