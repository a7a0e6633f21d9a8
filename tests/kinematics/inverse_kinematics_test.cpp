// Inverse kinematics, with poses from KDL.
#include <numbers>

#include "fixtures/files.hpp"
#include "fixtures/robots.hpp"
#include "oracles/robot_oracle.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

RobotSpace quiet_space(const RobotDescription& robot, const Scene& scene) {
  const SpaceOptions quiet{.on_warning = [](const std::string& /*text*/) {}};
  return {Robot(robot, quiet), scene, quiet};
}

GripperPose pose_from(const Eigen::Isometry3d& frame) {
  return {frame.translation(), PackedQuaternion(frame.linear())};
}

TEST(InverseKinematics, FindsAFreeStateForThePoseOfAnyFreeStateOfAnyChain) {
  int tried = 0;
  std::vector<std::string> misses;
  for (int seed = 0; seed < seed_count(27); ++seed) {
    SCOPED_TRACE(seed);
    RobotDescription robot = random_robot(seed, 1 + seed % 9);
    robot.disabled_pairs.emplace();
    for (const Joint& joint : robot.joints)
      robot.disabled_pairs->push_back({joint.child, joint.parent});
    Scene scene = random_workcell(seed, robot);
    scene.gripper.clear();
    const RobotSpace space = quiet_space(robot, scene);
    const RobotOracle oracle(robot, scene);
    const int tool = space.robot().tool();
    Random random(seed);
    for (int i = 0; i < 12; ++i) {
      const JointVector state = random_state(random, space.robot().limits());
      if (!space.is_free(state)) continue;
      ++tried;
      const GripperPose wanted = pose_from(oracle.pose(state, tool));
      const IkResult result = space.inverse_kinematics(wanted);
      if (!result.solved()) misses.push_back(std::to_string(seed) + ": " + result.message);
      for (const JointVector& found : result.states) {
        const GripperPose pose = pose_from(oracle.pose(found, tool));
        EXPECT_LE((pose.position - wanted.position).norm() +
                      pose.orientation.angularDistance(wanted.orientation),
                  space.tolerance() / 2);
        EXPECT_TRUE(space.is_free(found));
      }
      EXPECT_LT((space.inverse_kinematics(wanted, state).states.at(0) - state).norm(), 1e-9);
    }
  }
  EXPECT_GT(tried, 100);
  EXPECT_LE(1000 * std::ssize(misses), tried) << ::testing::PrintToString(misses);
  RecordProperty("misses", std::to_string(misses.size()) + " of " + std::to_string(tried));
}

TEST(InverseKinematics, FindsAllEightBranchesOfAnArmWithASphericalWrist) {
  RobotDescription robot = jointed_arm(6);
  for (Link& link : robot.links) link.parts.clear();
  for (Joint& joint : robot.joints) joint.kind = Joint::Kind::continuous;
  const RobotSpace space = quiet_space(robot, {});
  Random random(1);
  for (int i = 0; i < 100; ++i) {
    const JointVector state = random_state(random, space.robot().limits());
    // Branches meet where the elbow or the wrist is straight.
    if (std::min(std::abs(std::sin(state[2])), std::abs(std::sin(state[4]))) < 0.05) continue;
    EXPECT_EQ(
        space.inverse_kinematics(space.robot().pose(state, space.robot().tool())).states.size(), 8U)
        << i;
  }
}

TEST(InverseKinematics, TakesTheFullTurnsThatAreNearestAndWithinTheRange) {
  const RobotSpace space = quiet_space(needle_scara(), {});
  const JointVector state = state_of({0.3, 1, 0.05});
  const GripperPose pose = space.robot().pose(state, space.robot().tool());
  const IkResult result = space.inverse_kinematics(pose, state_of({7, -3, 0}));
  ASSERT_EQ(result.states.size(), 1U);
  EXPECT_LT((result.states[0] - state_of({0.3 + 2 * std::numbers::pi, 1, 0.05})).norm(), 1e-9);
}

TEST(InverseKinematics, SaysThatAPoseIsOutOfReachOrWhatBlocksIt) {
  const RobotSpace space =
      quiet_space(needle_scara(), {.obstacles = {{"lamp", Sphere{0.03}, {0.2, 0, 0.63}},
                                                 {"dish", Box{{0.1, 0.1, 0.1}}, {-0.7, 0, 0.2}}}});
  const Robot& robot = space.robot();
  const IkResult elbow = space.inverse_kinematics(robot.pose(state_of({0, 1, 0}), robot.tool()));
  EXPECT_EQ(elbow.status, IkStatus::blocked);
  EXPECT_THAT(elbow.blocking, ElementsAre("lamp"));
  EXPECT_THAT(elbow.blocking_links, ElementsAre("shoulder"));
  EXPECT_EQ(space.inverse_kinematics(robot.pose(state_of({std::numbers::pi, 0, 0}), robot.tool()))
                .message,
            "the pose is blocked: link 'quill' meets obstacle 'dish'");

  GripperPose low = robot.pose(state_of({1, 1, 0.1}), robot.tool());
  low.position.z() -= 0.02;
  const IkResult far = space.inverse_kinematics(low);
  EXPECT_EQ(far.status, IkStatus::out_of_reach);
  EXPECT_THAT(far.message, HasSubstr("by 0.02 m"));
  EXPECT_THAT(far.message, HasSubstr("joint 'quill' at the end of its range"));
}

TEST(InverseKinematics, RefusesInputThatIsNotUsable) {
  RobotDescription robot = needle_scara();
  const RobotSpace space = quiet_space(robot, {});
  EXPECT_THAT(error_from([&] { space.inverse_kinematics({Vector3d(NAN, 0, 0)}); }),
              HasSubstr("finite"));
  EXPECT_THAT(error_from([&] {
                space.inverse_kinematics({Vector3d::Zero(), {0, 0, 0, 0}});
              }),
              HasSubstr("not zero"));
  EXPECT_THAT(error_from([&] { space.inverse_kinematics({}, state_of({0})); }),
              HasSubstr("has 1 numbers"));
  robot.tool.clear();
  EXPECT_THAT(error_from([&] { quiet_space(robot, {}).inverse_kinematics({}); }),
              HasSubstr("no tool"));
}

}  // namespace
}  // namespace clearway::testing
