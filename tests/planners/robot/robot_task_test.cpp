// A robot's tasks: poses, several goals, lines and a limit on the tilt. KDL and FCL judge them.
#include <numbers>

#include "fixtures/files.hpp"
#include "fixtures/robot_plan_checks.hpp"
#include "fixtures/task_checks.hpp"
#include "oracles/robot_oracle.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// The tool's z axis points down, and it is turned about that.
GripperPose downward(const Vector3d& position, double yaw = 0) {
  return {position, Eigen::AngleAxisd(yaw, Vector3d::UnitZ()) * Eigen::Quaterniond(0, 0, 1, 0)};
}

class TaskCell {
 public:
  TaskCell(const RobotDescription& robot, const Scene& scene)
      : space(Robot(robot), scene), oracle(robot, scene) {}

  GripperPose pose_of(const Goal& goal) const {
    if (const auto* pose = std::get_if<GripperPose>(&goal)) return *pose;
    const Eigen::Isometry3d frame = oracle.pose(std::get<JointVector>(goal), space.robot().tool());
    return {frame.translation(), PackedQuaternion(frame.linear())};
  }

  JointVector state_at(const GripperPose& pose, const JointVector& near = {}) const {
    return space.inverse_kinematics(pose, near).states.at(0);
  }

  RobotPlan run(const JointVector& start, const std::vector<Goal>& goals, const Motion& motion = {},
                const std::string& planner = "") const {
    return plan_to_any(space, start, goals,
                       {.planner = planner, .time_limit = 100, .motion = motion});
  }

  void expect_kept(const RobotPlan& result, const JointVector& start,
                   const std::vector<Goal>& goals, const Motion& motion) const {
    ASSERT_TRUE(result.solved()) << result.message;
    const Goal& goal = goals.at(result.goal_index);
    const auto* state = std::get_if<JointVector>(&goal);
    expect_smooth(result, space.robot().limits(), start,
                  state != nullptr ? *state : result.waypoints.back(), motion);
    std::vector<GripperPose> samples;
    for (const RobotTrajectoryPiece& piece : result.trajectory.pieces()) {
      for (int i = 0; i <= 12; ++i)
        samples.push_back(pose_of(curve_state(piece.control_points, i / 12.0)));
      if (piece.contact) continue;
      EXPECT_TRUE(space.is_free(piece.control_points));
      EXPECT_EQ(oracle.first_contact(piece.control_points), INFINITY);
    }
    std::vector<GripperPose> poses{pose_of(start)};
    for (const Goal& via : motion.via_goals) {
      poses.push_back(pose_of(via));
      EXPECT_TRUE(std::ranges::any_of(result.waypoints, [&](const JointVector& waypoint) {
        return gap_between(pose_of(waypoint), poses.back()) <= space.tolerance() / 2;
      }));
    }
    poses.push_back(pose_of(goal));
    expect_task_kept(samples, poses, motion, space.tolerance());
  }

  RobotPlan kept_plan(const JointVector& start, const std::vector<Goal>& goals,
                      const Motion& motion = {}, const std::string& planner = "") const {
    RobotPlan result = run(start, goals, motion, planner);
    expect_kept(result, start, goals, motion);
    return result;
  }

  RobotSpace space;
  RobotOracle oracle;
};

const Part task_post{"post", Box{{0.1, 0.1, 0.6}}, {0.5, 0, 0.3}};

TEST(RobotTask, ReachesAPoseOnTheNearestBranch) {
  const TaskCell cell(jointed_arm(6), {});
  const JointVector start = state_of({0.2, 0.5, 1.2, 0.3, 1, 0});
  const JointVector goal = state_of({-0.5, 0.7, 1, 0.1, 1.2, 0.4});
  const RobotPlan result = cell.kept_plan(start, {cell.pose_of(goal)});
  EXPECT_LT((result.waypoints.back() - goal).norm(), 1e-9);
  EXPECT_EQ(result.goal_index, 0);
}

TEST(RobotTask, TakesTheQuickestOfManyGoalsThatItCanReach) {
  const TaskCell cell(jointed_arm(7), {.obstacles = {task_post}});
  const JointVector start = cell.state_at(downward({0.4, -0.4, 0.3}));
  std::vector<Goal> goals;
  for (int i = 0; i < 66; ++i) {
    goals.emplace_back(downward({0.5, 0, 0.3}, i));  // It lies in the post.
    goals.emplace_back(downward({3, 0, 0.3}, i));
    goals.emplace_back(downward({-0.3, 0.4, 0.3}, i));
  }
  goals.insert(goals.begin() + 77, downward({0.4, -0.3, 0.3}));
  for (const char* planner : {"", "RRTConnect"})
    EXPECT_EQ(cell.kept_plan(start, goals, {}, planner).goal_index, 77);

  const RobotPlan none = cell.run(start, {goals[0], goals[1]});
  EXPECT_EQ(none.status, PlanStatus::invalid_goal);
  EXPECT_EQ(none.goal_index, -1);
  EXPECT_THAT(none.message, HasSubstr("none of the 2 goals can be used: goals[0] is blocked"));
  EXPECT_THAT(none.blocking, ElementsAre("post"));
  EXPECT_THAT(cell.run(start, {goals[1]}).message, HasSubstr("the goal is out of reach"));
}

TEST(RobotTask, EveryPlannerTakesAnyOfSeveralGoalsUnderALimitOnTheTilt) {
  const TaskCell cell(jointed_arm(6), {.obstacles = {task_post}});
  const JointVector start = cell.state_at(downward({0.4, -0.35, 0.3}));
  for (const std::string& planner : planner_names()) {
    SCOPED_TRACE(planner);
    if (planner != "BatchPRM")
      cell.kept_plan(start, {downward({0.4, 0.35, 0.3}), downward({0.4, 0.4, 0.2}, 1)},
                     {.max_tilt = MaxTilt{Vector3d::UnitZ(), 0.3}}, planner);
  }
}

TEST(RobotTask, SaysNoPathOnlyWithAProofForEveryGoal) {
  const TaskCell cell(plate_gantry(), {.obstacles = {{"wall", Box{{0.1, 4, 1.8}}, {0, 0, 0.5}}}});
  const JointVector start = state_of({-0.5, 0, 0.5, 0});
  std::vector<Goal> goals{state_of({0.5, 0, 0.5, 0}), GripperPose{{0.6, 0.5, 0.2}},
                          GripperPose{{0, 0, 0.5}}};
  const RobotPlan sealed = cell.run(start, goals);
  EXPECT_EQ(sealed.status, PlanStatus::no_path) << sealed.message;
  EXPECT_THAT(sealed.blocking, ElementsAre("wall"));
  goals.emplace_back(GripperPose{{-0.9, 0.9, 0.9}});
  EXPECT_EQ(cell.kept_plan(start, goals).goal_index, 3);
}

TEST(RobotTask, KeepsACartonLevelRoundAPost) {
  for (const int joints : {6, 7}) {
    const TaskCell cell(jointed_arm(joints), {.obstacles = {task_post}});
    const JointVector start = cell.state_at(downward({0.4, -0.35, 0.2}));
    for (const double angle : {0.3, 0.02, 0.001}) {
      SCOPED_TRACE(angle);
      cell.kept_plan(start, {downward({0.45, 0.35, 0.15}, 1)},
                     {.max_tilt = MaxTilt{Vector3d::UnitZ(), angle}});
    }
    GripperPose tipped = downward({0.45, 0.35, 0.3});
    tipped.orientation *= PackedQuaternion(Eigen::AngleAxisd(0.2, Vector3d::UnitX()));
    const RobotPlan refused =
        cell.run(start, {tipped}, {.max_tilt = MaxTilt{Vector3d::UnitZ(), 0.1}});
    EXPECT_EQ(refused.status, PlanStatus::invalid_goal);
    EXPECT_THAT(refused.message, HasSubstr("tilted by 0.2 rad"));
  }
}

TEST(RobotTask, PicksTheBranchOnWhichTheApproachCanBeFollowed) {
  RobotDescription robot = jointed_arm(6);
  // The nearer branch bends the wrist forward, and runs out of range on the way up.
  Joint& bend = *std::ranges::find(robot.joints, "bend", &Joint::name);
  bend.max = 1.2;
  const TaskCell cell(robot, {});
  const JointVector start = state_of({0, 0.5, 1.6, 0, 1, 0});
  const GripperPose goal = downward({0.5, 0, 0.15});
  const Motion motion{.approach = {0, 0, -0.4}};
  ASSERT_GT(cell.kept_plan(start, {goal}).waypoints.back()[4], 0);
  EXPECT_LT(cell.kept_plan(start, {goal}, motion).waypoints.back()[4], 0);

  const RobotPlan refused = cell.run(start, {cell.state_at(goal, start)}, motion);
  EXPECT_EQ(refused.status, PlanStatus::invalid_goal);
  EXPECT_THAT(refused.message, HasSubstr("the approach cannot be followed: at [0.5, 0, "));
  EXPECT_THAT(refused.message, HasSubstr("joint 'bend' at the end of its range"));
}

TEST(RobotTask, MovesOnFromItsRetreatAndIntoItsApproach) {
  const TaskCell cell(jointed_arm(6), {});
  const JointVector start = cell.state_at(downward({0.5, -0.3, 0.2}), state_of({0, 0, 1, 0, 1, 0}));
  const Motion motion{.retreat = {0, 0, 0.1}, .approach = {0, 0, -0.1}};
  EXPECT_EQ(count_stops(cell.kept_plan(start, {downward({0.5, 0.3, 0.2})}, motion).trajectory), 0);
}

TEST(RobotTask, SaysWhereAndWhyALineCannotBeFollowed) {
  const TaskCell cell(jointed_arm(6), {.obstacles = {task_post}});
  const JointVector start = cell.state_at(downward({0.5, -0.3, 0.3}), state_of({0, 0, 1, 0, 1, 0}));
  const Motion straight{.straight = true};
  const RobotPlan blocked = cell.run(start, {downward({0.5, 0.3, 0.3})}, straight);
  EXPECT_THAT(blocked.blocking, ElementsAre("post"));
  EXPECT_THAT(blocked.message, HasSubstr("the line to the goal cannot be followed: at [0.5, -0."));
  EXPECT_THAT(cell.run(start, {downward({0.5, -1.3, 0.3})}, straight).message, HasSubstr("reach"));
  const RobotPlan retreat = cell.run(start, {start}, {.retreat = {0, 0.5, 0}});
  EXPECT_EQ(retreat.status, PlanStatus::invalid_start);
  EXPECT_THAT(retreat.blocking, ElementsAre("post"));

  const JointVector flipped =
      cell.state_at(downward({0.4, -0.4, 0.3}), state_of({0, 0, 1, 3, -1, 0}));
  ASSERT_LT(flipped[4], 0);
  EXPECT_THAT(cell.run(start, {flipped}, straight).message,
              HasSubstr("not to the one that is given"));
}

TEST(RobotTask, RunsAGlueBeadWithoutStopping) {
  for (const int joints : {6, 7}) {
    const TaskCell cell(jointed_arm(joints), {});
    Motion motion{.straight = true};
    for (int i = 0; i <= 200; ++i) {
      const double angle = i * std::numbers::pi / 100;
      GripperPose pose = downward({0.55 + 0.1 * std::cos(angle), 0.1 * std::sin(angle), 0.2});
      pose.orientation *=
          PackedQuaternion(Eigen::AngleAxisd(0.2, Vector3d(std::sin(angle), std::cos(angle), 0)));
      motion.via_goals.emplace_back(pose);
    }
    const GripperPose ends = std::get<GripperPose>(motion.via_goals.back());
    motion.via_goals = {motion.via_goals.begin() + 1, motion.via_goals.end() - 1};
    const JointVector start = cell.state_at(ends, JointVector::Constant(joints, 0.3));
    EXPECT_EQ(count_stops(cell.kept_plan(start, {ends}, motion).trajectory), 0);
  }
}

TEST(RobotTask, SlowsNearASingularityAndLeavesOne) {
  const TaskCell cell(jointed_arm(6), {});
  const Motion straight{.straight = true};
  const GripperPose singular = cell.pose_of(state_of({0, 0.5, 1, 0, 0, 0}));
  const auto duration_beside = [&](double offset) {
    const JointVector start =
        cell.state_at(shifted(singular, {0, -0.05, offset}), state_of({0, 0.5, 1, 0, 0, 0}));
    return cell.kept_plan(start, {shifted(singular, {0, 0.05, offset})}, straight)
        .trajectory.duration();
  };
  EXPECT_GT(duration_beside(0.002), 1.5 * duration_beside(0.15));
  cell.kept_plan(state_of({0, 0.5, 1, 0, 0, 0}), {shifted(singular, {0, 0.1, 0})}, straight);
}

TEST(RobotTask, ARedundantArmEndsALineInTheGivenState) {
  const TaskCell cell(jointed_arm(7), {});
  cell.kept_plan(state_of({0, 0.5, 0, 1.2, 0, 1, 0}),
                 {state_of({0.1, 0.6, 0.7, 1.1, -0.3, 1, 0.2})}, {.straight = true});
}

TEST(RobotTask, GoesOnAlongALineFromAMovingStart) {
  const TaskCell cell(jointed_arm(6), {});
  const JointVector start = cell.state_at(downward({0.5, -0.3, 0.3}), state_of({0, 0, 1, 0, 1, 0}));
  const std::vector<Goal> goal{downward({0.5, 0.3, 0.3})};
  Motion motion{.straight = true};
  const RobotTrajectory whole = cell.kept_plan(start, goal, motion).trajectory;
  const RobotTrajectoryState state = whole.at(0.4 * whole.duration());
  motion.start_joint_velocity = state.velocity;
  motion.start_joint_acceleration = state.acceleration;
  EXPECT_LT(cell.kept_plan(state.position, goal, motion).trajectory.duration(), whole.duration());
  motion.start_joint_velocity[1] += 0.5;
  EXPECT_THAT(cell.run(state.position, goal, motion).message, HasSubstr("straight first move"));
}

TEST(RobotTask, LowersACartonBetweenTwoNeighboursAndLiftsItOut) {
  const Box carton{{0.2, 0.15, 0.1}};
  const Scene scene{.gripper = {{"carton", carton, {0, 0, 0.11}}},
                    .obstacles = {{"pallet", Box{{0.3, 0.8, 0.1}}, {0.5, 0, -0.05}},
                                  {"left", carton, {0.5, 0.153, 0.05}},
                                  {"right", carton, {0.5, -0.153, 0.05}}},
                    .clearance = 0.005};
  const TaskCell cell(jointed_arm(6), scene);
  const JointVector above = cell.state_at(downward({0.3, -0.4, 0.4}));
  const GripperPose slot = downward({0.5, 0, 0.16});
  const Motion lowering{.contact = 0.006, .approach = {0, 0, -0.15}};
  const RobotPlan lowered = cell.kept_plan(above, {slot}, lowering);
  EXPECT_TRUE(lowered.contact_at_goal && !lowered.contact_at_start);
  const auto carton_link = static_cast<int>(jointed_arm(6).links.size());
  for (int i = 0; i <= 200; ++i) {
    const JointVector state =
        lowered.trajectory.at(lowered.trajectory.duration() * i / 200).position;
    for (const int neighbour : {1, 2})
      EXPECT_GT(cell.oracle.distance(state, {0, neighbour, carton_link}), 0.003 - scene.tolerance);
  }
  const RobotPlan lifted = cell.kept_plan(lowered.waypoints.back(), {above},
                                          {.contact = 0.006, .retreat = {0, 0, 0.15}});
  EXPECT_TRUE(lifted.contact_at_start && !lifted.contact_at_goal);

  const RobotPlan inside = cell.run(above, {shifted(slot, {0, 0.05, 0})}, lowering);
  EXPECT_EQ(inside.status, PlanStatus::invalid_goal);
  EXPECT_THAT(inside.blocking, ::testing::Contains("left"));
  EXPECT_THAT(cell.run(above, {slot}, {.contact = 0.006, .approach = {0, -0.02, -0.15}}).message,
              HasSubstr("presses into obstacle 'left'"));
}

/// An arm of six joints, one of seven, or a gantry, among a few boxes.
class MixedRobotTasks : public ::testing::TestWithParam<int> {
 protected:
  bool is_gantry() const { return GetParam() % 3 == 2; }

  Scene random_boxes() {
    Scene scene{.obstacles = {{"floor", Box{{3, 3, 0.1}}, {0, 0, -0.15}}},
                .clearance = 0.002 * (GetParam() % 2)};
    for (int i = 0; i < 3; ++i)
      scene.obstacles.push_back(
          {"", Box{random_.vector(0.05, 0.2)}, random_place(), random_.turn()});
    return scene;
  }

  Vector3d random_place() { return random_.within({{0.35, -0.45, 0.1}, {0.55, 0.45, 0.4}}); }

  GripperPose random_pose(double tilt) {
    const double yaw = random_.between(-1, 1);
    if (is_gantry())
      return {random_place(), PackedQuaternion(Eigen::AngleAxisd(yaw, Vector3d::UnitZ()))};
    GripperPose pose = downward(random_place(), yaw);
    pose.orientation *=
        PackedQuaternion(Eigen::AngleAxisd(tilt, random_.vector(-1, 1).normalized()));
    return pose;
  }

  /// It is reachable and free, and by chance is a state.
  Goal random_goal(double tilt, const JointVector& near, bool may_be_state) {
    for (;;) {
      const GripperPose pose = random_pose(tilt);
      const IkResult found = cell_.space.inverse_kinematics(pose, near);
      if (!found.solved()) continue;
      return may_be_state && random_.below(3) == 0 ? Goal(found.states[0]) : Goal(pose);
    }
  }

  Random random_{static_cast<std::uint64_t>(GetParam())};
  TaskCell cell_{is_gantry() ? plate_gantry() : jointed_arm(6 + GetParam() % 3), random_boxes()};
};

TEST_P(MixedRobotTasks, KeepEveryKeyOrSayWhyNot) {
  constexpr int count = 10;
  const Eigen::Index joints = cell_.space.robot().limits().min.size();
  int solved = 0;
  for (int i = 0; i < count; ++i) {
    SCOPED_TRACE(i);
    Motion motion{.contact = 0.004 * random_.below(2), .straight = random_.below(3) == 0};
    if (random_.below(2) == 0)
      motion.max_tilt = {Vector3d::UnitZ(), std::pow(10, random_.between(-2, 0))};
    const double tilt = motion.max_tilt ? 0.3 * motion.max_tilt->angle : 0.3;
    const JointVector middle = JointVector::Constant(joints, 0.3);
    const JointVector start =
        cell_.state_at(cell_.pose_of(random_goal(tilt, middle, false)), middle);
    if (random_.below(2) == 0) motion.retreat = Vector3d(0, 0, 0.05) + random_.vector(-0.02, 0.02);
    if (random_.below(2) == 0)
      motion.approach = Vector3d(0, 0, -0.05) + random_.vector(-0.02, 0.02);
    if (random_.below(3) == 0)
      motion.via_goals.push_back(random_goal(tilt, start, !motion.max_tilt));
    if (random_.below(3) == 0) motion.preferred_clearance = 0.02;
    if (random_.below(2) == 0 && motion.retreat.isZero(0) && !motion.straight && !motion.max_tilt)
      motion.start_joint_velocity =
          JointVector::NullaryExpr(joints, [&] { return random_.between(-0.1, 0.1); });
    std::vector<Goal> goals;
    for (int left = 1 + 4 * random_.below(2); left > 0; --left)
      goals.push_back(random_goal(tilt, start, !motion.max_tilt));

    const RobotPlan result = cell_.run(start, goals, motion);
    // A line may be blocked or leave the reach, and so may braking. All else must be solved.
    if (motion.start_joint_velocity.size() > 0 &&
        !cell_.space.quickest_stop({start, motion.start_joint_velocity, 0 * start}).is_free())
      continue;
    if (!result.solved() && result.message.find("cannot be followed") != std::string::npos)
      continue;
    cell_.expect_kept(result, start, goals, motion);
    ++solved;
  }
  EXPECT_GE(solved, count / 3);
}

INSTANTIATE_TEST_SUITE_P(Seeds, MixedRobotTasks, ::testing::Range(0, seed_count(9)));

}  // namespace
}  // namespace clearway::testing
