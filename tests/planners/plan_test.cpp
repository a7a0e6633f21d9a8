#include "clearway/plan.hpp"

#include <future>

#include "fixtures/files.hpp"
#include "fixtures/plan_checks.hpp"
#include "fixtures/scenes.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

const Vector3d left_end(-0.8, -0.6, -0.17);
const Vector3d right_end(0.8, -0.5, -0.17);

class EachPlanner : public ::testing::TestWithParam<std::string> {
 protected:
  static Plan run(const Scene& scene, std::uint32_t seed, double time_limit = 120) {
    return plan(ConfigurationSpace(scene), left_end, right_end,
                {.planner = GetParam(), .seed = seed, .time_limit = time_limit});
  }

  static void expect_free_path(const Scene& scene, const Plan& result) {
    expect_sound_plan(scene, left_end, right_end, {}, result);
    EXPECT_LT(result.length, 2.5) << "the shortest is 2.09";
  }

  Scene scene_ = scene_of(Box{{0.1, 0.1, 0.1}}, wall_with_hole(0.5));
};

TEST_P(EachPlanner, FindsAShortFreePath) { expect_free_path(scene_, run(scene_, 3)); }

TEST_P(EachPlanner, PlansInAPlane) {
  scene_.bounds.min.z() = scene_.bounds.max.z() = left_end.z();
  const Plan result = run(scene_, 0);
  expect_free_path(scene_, result);
  for (const Vector3d& waypoint : result.waypoints) EXPECT_EQ(waypoint.z(), left_end.z());
}

TEST_P(EachPlanner, RepeatsItsPathForASeedEvenBesideOtherPlans) {
  const Plan first = run(scene_, 11);
  auto other = std::async(std::launch::async, [&] { return run(scene_, 12); });
  EXPECT_EQ(run(scene_, 11).waypoints, first.waypoints);
  EXPECT_NE(other.get().waypoints, first.waypoints);
}

TEST_P(EachPlanner, NeverCrossesAThinSheetOrPassesOffAnApproximatePath) {
  const Plan result = run(
      scene_of(Box{{0.002, 0.002, 0.002}}, {{"sheet", Box{{1e-4, 3, 3}}, {0.79, 0, 0}}}), 1, 0.2);
  EXPECT_EQ(result.status, PlanStatus::timeout);
  EXPECT_TRUE(result.waypoints.empty());
}

/// A planner that sampled its motions would jump the sheet, and one that did nothing would not get
/// round it.
TEST_P(EachPlanner, GoesRoundAThinSheetAndNeverThroughIt) {
  const Eigen::Vector3d start(-0.8, 0, 0);
  const Eigen::Vector3d goal(0.8, 0.1, 0.2);
  Scene scene = scene_of(Box{{0.002, 0.002, 0.002}}, {{"sheet", Box{{0.0001, 3, 3}}}});
  const bool can_prove = GetParam() == "Complete";
  const Plan sealed = plan(ConfigurationSpace(scene), start, goal,
                           {.planner = GetParam(), .time_limit = can_prove ? 120 : 0.2});
  EXPECT_EQ(sealed.status, can_prove ? PlanStatus::no_path : PlanStatus::timeout);

  scene.obstacles[0].position.z() = -0.8;  // Its upper edge is now at 0.7.
  const Plan open =
      plan(ConfigurationSpace(scene), start, goal, {.planner = GetParam(), .time_limit = 120});
  expect_sound_plan(scene, start, goal, {}, open);
  EXPECT_GT(open.length, 2);
}

INSTANTIATE_TEST_SUITE_P(Ompl, EachPlanner,
                         ::testing::Values("RRTConnect", "RRT", "RRTstar", "PRM", "KPIECE1", "EST",
                                           "BITstar", "BatchPRM"),
                         [](const auto& test) { return test.param; });

TEST(Plan, ABlockedEndNamesThePartAndTheObstacle) {
  Scene scene = scene_of(Sphere{0.01}, wall_with_hole(0.5));
  scene.gripper.push_back({"finger", Sphere{0.01}, {0.2, 0, 0}});
  const ConfigurationSpace space(scene);
  const Plan from_wall = plan(space, {-0.2, -0.6, -0.17}, right_end);
  EXPECT_EQ(from_wall.status, PlanStatus::invalid_start);
  EXPECT_THAT(from_wall.blocking, ElementsAre("left"));
  EXPECT_THAT(from_wall.message, HasSubstr("'finger' touches obstacle 'left'"));
  const Plan to_nowhere = plan(space, left_end, {2, 0, 0});
  EXPECT_EQ(to_nowhere.status, PlanStatus::invalid_goal);
  EXPECT_THAT(to_nowhere.message, HasSubstr("outside the bounds"));
}

TEST(Plan, AnOverlapIsNotCalledWithinTheClearance) {
  Scene scene =
      scene_of(Sphere{0.01}, {{"near", Sphere{0.1}, {0, 0.13, 0}}, {"block", cube_mesh(0.2)}});
  scene.clearance = 0.05;
  const ConfigurationSpace space(scene);
  const Eigen::Vector3d middle = Eigen::Vector3d::Zero();
  for (const Plan& refused : {plan(space, middle, right_end), plan(space, left_end, middle),
                              plan(space, left_end, right_end, {.motion = {.via = {middle}}}),
                              plan(space, AxisPose{middle, 1}, AxisPose{right_end, 0})})
    EXPECT_THAT(refused.message, HasSubstr("touches or overlaps obstacle 'block'"));
  EXPECT_THAT(plan(space, {0.13, -0.1, 0}, right_end).message,
              HasSubstr("is within the clearance of obstacle 'block'"));
}

TEST(Plan, AGoalAtTheStartIsSolved) {
  const Plan result = plan(ConfigurationSpace(scene_of(Sphere{0.01}, {})), left_end, left_end);
  EXPECT_TRUE(result.solved());
  EXPECT_EQ(result.length, 0);
}

TEST(Plan, BadOptionsAreRefused) {
  const ConfigurationSpace space(scene_of(Sphere{0.01}, {}));
  EXPECT_THAT(error_from([&] { plan(space, left_end, right_end, {.planner = "A*"}); }),
              HasSubstr("RRTConnect, RRT,"));
  EXPECT_THAT(error_from([&] { plan(space, left_end, right_end, {.time_limit = NAN}); }),
              HasSubstr("time limit"));
  EXPECT_TRUE(plan(space, left_end, right_end, {.planner = "bitstar"}).solved());
}

}  // namespace
}  // namespace clearway::testing
