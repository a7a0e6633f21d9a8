#include "clearway/clearway.h"
#include "fixtures/loading.hpp"

namespace clearway::testing {
namespace {

using ::testing::HasSubstr;

class FromC : public Loading {
 protected:
  ~FromC() override {
    clearway_trajectory_destroy(trajectory_);
    clearway_space_destroy(space_);
    clearway_problem_destroy(problem_);
  }

  void open(const std::string& obstacles) {
    ASSERT_EQ(clearway_problem_load(folder_.write("workcell.yaml", problem_with(obstacles)).c_str(),
                                    &problem_),
              CLEARWAY_OK);
    ASSERT_EQ(clearway_problem_ends(problem_, ends_.data(), &ends_[3]), CLEARWAY_OK);
    ASSERT_EQ(clearway_space_build(problem_, &space_), CLEARWAY_OK);
  }

  clearway_problem* problem_ = nullptr;
  clearway_space* space_ = nullptr;
  clearway_trajectory* trajectory_ = nullptr;
  std::array<double, 6> ends_{};
};

TEST_F(FromC, LoadsSavesQueriesAndPlans) {
  open("{name: post, box: [0.2, 0.2, 0.2]}");
  ASSERT_EQ(clearway_space_save(space_, (folder_ / "a.cws").c_str()), CLEARWAY_OK);
  clearway_space_destroy(space_);
  ASSERT_EQ(clearway_space_load((folder_ / "a.cws").c_str(), &space_), CLEARWAY_OK);

  EXPECT_EQ(clearway_is_free(space_, ends_.data(), 1), 1);
  EXPECT_EQ(clearway_is_free(space_, ends_.data(), 2), 0);
  const clearway_contact contact = clearway_first_contact(space_, ends_.data(), 2);
  EXPECT_NEAR(contact.t, 0.79 / 1.8, 2e-4);
  EXPECT_STREQ(clearway_obstacle_name(space_, contact.obstacle), "post");
  EXPECT_STREQ(clearway_gripper_part_name(space_, contact.gripper_part), "gripper[0]");
  EXPECT_NEAR(clearway_free_travel(space_, ends_.data(), &ends_[3], 5), 0.79, 2e-4);
  const clearway_proximity gap = clearway_nearest(space_, ends_.data(), 5);
  EXPECT_NEAR(gap.distance, 0.79, 2e-4);
  EXPECT_NEAR(gap.on_gripper[0], -0.89, 1e-9);
  EXPECT_NEAR(gap.on_obstacle[0], -0.1, 1e-9);
  EXPECT_NEAR(gap.gradient[0], -1, 1e-9);
  std::array<double, 3> way{0, 0.05, 0};
  ASSERT_EQ(clearway_penetration(space_, way.data(), 100, way.data()), CLEARWAY_OK);
  EXPECT_NEAR(way[1], 0.06, 2e-4);

  const clearway_plan_options slow{0.1, 5, 50, 0, 100};
  ASSERT_EQ(clearway_plan(space_, ends_.data(), &ends_[3], &slow, &trajectory_), CLEARWAY_OK);
  EXPECT_GT(clearway_trajectory_duration(trajectory_), 18);
  EXPECT_NEAR(clearway_trajectory_at(trajectory_, 1).velocity[0], 0.1, 0.01);
  EXPECT_EQ(clearway_trajectory_at(trajectory_, 99).position[0], 0.9);
  EXPECT_EQ(clearway_trajectory_contact(space_, trajectory_, 1).obstacle, CLEARWAY_NONE);
  EXPECT_STREQ(clearway_last_error(), "");
}

TEST_F(FromC, QueriesPlansAndStopsAGripperThatTurns) {
  const auto file = folder_.write(
      "arm.yaml",
      "version: 1\ngripper: [{box: [0.5, 0.02, 0.02], position: [0.25, 0, 0]}]\n"
      "obstacles: [{name: post, box: [0.02, 0.02, 3], position: [0, 0.4, 0]}]\n"
      "bounds: {min: [-1, -1, 0], max: [1, 1, 0]}\nturn: {axis: [0, 0, 1], min: -1, max: 4}\n"
      "start: [0, 0, 0, 0]\ngoal: [0, 0, 0, 3]\n");
  ASSERT_EQ(clearway_problem_load(file.c_str(), &problem_), CLEARWAY_OK);
  ASSERT_EQ(clearway_space_build(problem_, &space_), CLEARWAY_OK);
  std::array<double, 11> ends{};
  std::size_t size = 0;
  ASSERT_EQ(clearway_problem_poses(problem_, ends.data(), &ends[4], &size), CLEARWAY_OK);
  ASSERT_EQ(size, CLEARWAY_AXIS_POSE);
  EXPECT_EQ(clearway_is_free_turning(space_, &ends[4], size, 1), 1);
  EXPECT_EQ(clearway_is_free_turning(space_, ends.data(), size, 2), 0);
  EXPECT_NEAR(clearway_first_contact_turning(space_, ends.data(), size, 2).t, 1.52 / 3, 1e-3);
  EXPECT_NEAR(clearway_nearest_turning(space_, ends.data(), size, 5).distance, 0.38, 2e-4);
  const std::array<double, 14> slerp{0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0.1};
  EXPECT_EQ(clearway_is_free_turning(space_, &slerp[7], CLEARWAY_GRIPPER_POSE, 1), 1);
  EXPECT_EQ(clearway_is_free_turning(space_, slerp.data(), CLEARWAY_GRIPPER_POSE, 2), 0);
  EXPECT_EQ(clearway_is_free_turning(space_, slerp.data(), 5, 1), 0);
  EXPECT_EQ(clearway_is_free_turning(space_, nullptr, size, 1), 0);
  EXPECT_EQ(clearway_nearest_turning(space_, nullptr, size, 5).obstacle, CLEARWAY_OUT_OF_BOUNDS);

  const std::array angular{0.5, 15.0, 150.0};
  EXPECT_EQ(
      clearway_plan_turning(space_, ends.data(), &ends[4], 5, nullptr, nullptr, 100, &trajectory_),
      CLEARWAY_BAD_INPUT);
  ASSERT_EQ(clearway_plan_turning(space_, ends.data(), &ends[4], size, nullptr, angular.data(), 100,
                                  &trajectory_),
            CLEARWAY_OK);
  EXPECT_GT(clearway_trajectory_duration(trajectory_), 6);
  EXPECT_EQ(clearway_trajectory_turn_at(trajectory_, 99).angle, 3);
  EXPECT_NEAR(clearway_trajectory_turn_at(trajectory_, 99).orientation[2], std::sin(1.5), 1e-12);

  const clearway_state still{};
  clearway_turn_state turn{{0, 0, std::sin(0.6), std::cos(0.6)}, {0, 0, 1}, 1.2, 3, 0};
  const clearway_stop stop =
      clearway_quickest_stop_turning(space_, &still, &turn, nullptr, nullptr, 9);
  EXPECT_STREQ(clearway_obstacle_name(space_, stop.contact.obstacle), "post");
  EXPECT_NEAR(turn.angle, 1.65, 1e-9);
}

TEST_F(FromC, PlansFromAMovingStartAndStops) {
  open("{name: post, box: [0.2, 0.2, 0.2]}");
  const clearway_limits limits{1, 5, 50, {0.5, 1, 1}, {}, {}};
  const clearway_state start{{-0.9, 0, 0}, {0.5, 0, 0}, {}};
  ASSERT_EQ(clearway_plan_from(space_, &start, &ends_[3], &limits, 0.05, 100, &trajectory_),
            CLEARWAY_OK);
  EXPECT_NEAR(clearway_trajectory_at(trajectory_, 0).velocity[0], 0.5, 1e-9);
  EXPECT_GT(clearway_trajectory_duration(trajectory_), 1.8 / 0.5);
  double clearance = 0;
  ASSERT_EQ(clearway_least_clearance(space_, trajectory_, &clearance), CLEARWAY_OK);
  EXPECT_GT(clearance, 0.049);

  const clearway_stop stop = clearway_quickest_stop(space_, &start, &limits, 1);
  EXPECT_NEAR(stop.duration, 0.2, 1e-6);
  EXPECT_NEAR(stop.state.position[0], -0.85, 1e-6);
  EXPECT_EQ(stop.contact.obstacle, CLEARWAY_NONE);
  EXPECT_EQ(clearway_quickest_stop(space_, nullptr, nullptr, 0).contact.obstacle,
            CLEARWAY_OUT_OF_BOUNDS);
}

TEST_F(FromC, FailuresAreCodesWithAMessage) {
  EXPECT_EQ(clearway_problem_load("absent.yaml", &problem_), CLEARWAY_BAD_INPUT);
  EXPECT_THAT(clearway_last_error(), HasSubstr("absent.yaml: cannot be opened"));
  EXPECT_EQ(clearway_space_build(nullptr, &space_), CLEARWAY_BAD_INPUT);
  EXPECT_STREQ(clearway_last_error(), "the argument 'problem' is null");
  EXPECT_EQ(clearway_space_load("absent.cws", nullptr), CLEARWAY_BAD_INPUT);

  open("{name: wall, box: [0.2, 4, 4]}");
  EXPECT_EQ(clearway_plan_problem(space_, problem_, 100, &trajectory_), CLEARWAY_NO_PATH);
  EXPECT_THAT(clearway_last_error(), HasSubstr("wall"));
  EXPECT_EQ(trajectory_, nullptr);
  EXPECT_EQ(clearway_plan_problem(space_, problem_, -1, &trajectory_), CLEARWAY_BAD_INPUT);
  const std::array<double, 3> inside{};
  EXPECT_EQ(clearway_plan(space_, inside.data(), ends_.data(), nullptr, &trajectory_),
            CLEARWAY_INVALID_START);
  EXPECT_EQ(clearway_plan(space_, ends_.data(), inside.data(), nullptr, &trajectory_),
            CLEARWAY_INVALID_GOAL);
}

TEST_F(FromC, NullIsBlocked) {
  open("");
  EXPECT_EQ(clearway_is_free(nullptr, ends_.data(), 1), 0);
  EXPECT_EQ(clearway_is_free(space_, nullptr, 1), 0);
  EXPECT_EQ(clearway_first_contact(space_, ends_.data(), 0).obstacle, CLEARWAY_OUT_OF_BOUNDS);
  EXPECT_EQ(clearway_free_travel(space_, ends_.data(), nullptr, 1), 0);
  EXPECT_EQ(clearway_nearest(space_, nullptr, 1).distance, 0);
  EXPECT_EQ(clearway_trajectory_contact(space_, nullptr, 0).obstacle, CLEARWAY_OUT_OF_BOUNDS);
  EXPECT_TRUE(std::isnan(clearway_trajectory_at(nullptr, 0).position[0]));
  EXPECT_STREQ(clearway_obstacle_name(space_, 7), "");
}

}  // namespace
}  // namespace clearway::testing
