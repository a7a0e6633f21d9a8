#include "clearway/clearway.h"
#include "fixtures/robot_files.hpp"

namespace clearway::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class RobotFromC : public SliderFiles {
 protected:
  void SetUp() override {
    ASSERT_EQ(clearway_problem_load((folder_ / "slider.yaml").c_str(), &problem_), CLEARWAY_OK);
    ASSERT_EQ(clearway_robot_space_build(problem_, nullptr, &space_), CLEARWAY_OK);
  }
  ~RobotFromC() override {
    clearway_robot_space_destroy(space_);
    clearway_problem_destroy(problem_);
  }

  clearway_problem* problem_ = nullptr;
  clearway_robot_space* space_ = nullptr;
  std::array<double, 4> swing_{0, 0, 0, 2};
};

TEST_F(RobotFromC, SavesLoadsAndAnswers) {
  clearway_robot_space* second = nullptr;
  ASSERT_EQ(clearway_robot_space_build(problem_, space_, &second), CLEARWAY_OK);
  ASSERT_EQ(clearway_robot_space_save(second, (folder_ / "a.cws").c_str()), CLEARWAY_OK);
  clearway_robot_space_destroy(second);
  clearway_robot_space_destroy(space_);
  ASSERT_EQ(clearway_robot_space_load((folder_ / "a.cws").c_str(), &space_), CLEARWAY_OK);

  std::array<double, CLEARWAY_MAX_JOINTS> start{};
  std::array<double, CLEARWAY_MAX_JOINTS> goal{};
  std::size_t count = 0;
  ASSERT_EQ(clearway_problem_states(problem_, start.data(), goal.data(), &count), CLEARWAY_OK);
  EXPECT_EQ(count, 2U);
  EXPECT_EQ(goal[1], 2);
  EXPECT_STREQ(clearway_robot_joint_name(space_, 1), "turn");
  EXPECT_EQ(clearway_robot_is_free(space_, goal.data(), 1), 1);
  EXPECT_EQ(clearway_robot_is_free(space_, swing_.data(), 2), 0);
  const clearway_robot_contact contact = clearway_robot_first_contact(space_, swing_.data(), 2);
  EXPECT_NEAR(contact.t, touching_angle() / 2, 2e-4);
  EXPECT_STREQ(clearway_robot_link_name(space_, contact.link), "arm");
  EXPECT_STREQ(clearway_robot_obstacle_name(space_, contact.obstacle), "post");

  const clearway_robot_proximity gap =
      clearway_robot_nearest(space_, start.data(), 0.5, CLEARWAY_OBSTACLE_PAIRS);
  EXPECT_NEAR(gap.distance, std::hypot(0.45, 0.15) - 0.05, 2e-4);
  EXPECT_STREQ(clearway_robot_link_name(space_, gap.link), "carriage");

  const std::array<double, 6> states{0, 0, 0, 1.5, 0, 2};
  std::array<std::uint8_t, 3> free{};
  ASSERT_EQ(clearway_robot_are_free(space_, states.data(), 1, 3, free.data()), CLEARWAY_OK);
  EXPECT_THAT(free, ElementsAre(1, 0, 1));

  std::int32_t arm = 0;
  ASSERT_EQ(clearway_robot_link_index(space_, "arm", &arm), CLEARWAY_OK);
  std::array<double, 7> pose{};
  std::array<double, 12> jacobian{};
  clearway_robot_kinematics(space_, start.data(), arm, pose.data(), jacobian.data());
  EXPECT_THAT(pose, ElementsAre(0, 0, 0.2, 0, 0, 0, 1));
  EXPECT_THAT(jacobian, ElementsAre(1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1));
}

TEST_F(RobotFromC, ChecksATrajectoryAndItsStop) {
  const clearway_robot_piece piece{2, swing_.data(), 2};
  clearway_robot_trajectory* trajectory = nullptr;
  ASSERT_EQ(clearway_robot_trajectory_create(&piece, 1, 2, &trajectory), CLEARWAY_OK);
  EXPECT_EQ(clearway_robot_trajectory_duration(trajectory), 2);
  EXPECT_NEAR(clearway_robot_trajectory_contact(space_, trajectory, 0).t, touching_angle(), 4e-4);
  EXPECT_EQ(clearway_robot_trajectory_contact(space_, trajectory, 1.9).obstacle, CLEARWAY_NONE);
  // From 1 rad/s, it takes 0.3 s and 0.15 rad.
  for (const double time : {1.2, 1.25}) {
    const clearway_robot_state state = clearway_robot_trajectory_at(trajectory, time);
    const clearway_robot_stop stop = clearway_robot_quickest_stop(space_, &state, 9);
    EXPECT_NEAR(stop.duration, 0.3, 1e-6);
    EXPECT_NEAR(stop.state.position[1], time + 0.15, 1e-6);
    EXPECT_EQ(stop.contact.obstacle, time + 0.15 > touching_angle() ? 0 : CLEARWAY_NONE);
  }
  clearway_robot_trajectory_destroy(trajectory);
}

TEST_F(RobotFromC, PlansAProblemAndFromAMovingStart) {
  clearway_robot_trajectory* trajectory = nullptr;
  ASSERT_EQ(clearway_robot_plan_problem(space_, problem_, 100, &trajectory), CLEARWAY_OK);
  EXPECT_EQ(clearway_robot_trajectory_contact(space_, trajectory, 0).obstacle, CLEARWAY_NONE);
  EXPECT_EQ(clearway_robot_trajectory_at(trajectory, 99).position[1], 2);
  const clearway_robot_state moving = clearway_robot_trajectory_at(trajectory, 0.3);
  clearway_robot_trajectory_destroy(trajectory);
  ASSERT_EQ(clearway_robot_plan(space_, &moving, swing_.data(), 0.01, 100, &trajectory),
            CLEARWAY_OK);
  EXPECT_NEAR(clearway_robot_trajectory_at(trajectory, 0).velocity[1], moving.velocity[1], 1e-9);
  clearway_robot_trajectory_destroy(trajectory);
  const std::array blocked{0.0, 1.57};
  EXPECT_EQ(clearway_robot_plan(space_, &moving, blocked.data(), 0, 100, &trajectory),
            CLEARWAY_INVALID_GOAL);
  EXPECT_THAT(clearway_last_error(), HasSubstr("obstacle 'post'"));
  EXPECT_EQ(clearway_robot_plan(space_, nullptr, blocked.data(), 0, 100, &trajectory),
            CLEARWAY_BAD_INPUT);
}

TEST_F(RobotFromC, BlocksOrRefusesWhatItCannotUse) {
  EXPECT_EQ(clearway_robot_is_free(nullptr, swing_.data(), 1), 0);
  EXPECT_EQ(clearway_robot_is_free(space_, nullptr, 1), 0);
  EXPECT_EQ(clearway_robot_is_free(space_, swing_.data(), 0), 0);
  EXPECT_EQ(clearway_robot_nearest(space_, nullptr, 1, CLEARWAY_ALL_PAIRS).distance, 0);
  EXPECT_EQ(clearway_robot_trajectory_contact(space_, nullptr, 0).obstacle, CLEARWAY_OUT_OF_BOUNDS);
  EXPECT_EQ(clearway_robot_quickest_stop(space_, nullptr, 0).contact.obstacle,
            CLEARWAY_OUT_OF_BOUNDS);
  std::int32_t link = 0;
  EXPECT_NE(clearway_robot_link_index(space_, "hand", &link), CLEARWAY_OK);
  EXPECT_THAT(clearway_last_error(), HasSubstr("unknown link 'hand'"));
  clearway_space* gripper = nullptr;
  EXPECT_NE(clearway_space_build(problem_, &gripper), CLEARWAY_OK);
  EXPECT_THAT(clearway_last_error(), HasSubstr("clearway_robot_space_build"));
}

}  // namespace
}  // namespace clearway::testing
