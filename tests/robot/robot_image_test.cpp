// Robots before depth images, against KDL and FCL.
#include "clearway/scene_edit.hpp"
#include "fixtures/files.hpp"
#include "fixtures/images.hpp"
#include "fixtures/robots.hpp"
#include "oracles/robot_oracle.hpp"

namespace clearway::testing {
namespace {

class RobotImageGuarantee : public ::testing::TestWithParam<int> {};

TEST_P(RobotImageGuarantee, HoldsForMotionsAndDistances) {
  const RobotDescription arm = jointed_arm(6);
  const Scene scene{.obstacles = {noisy_camera(GetParam(), {0.1, -0.5, 0.9}, {0.5, 0.2, 0.4}, 0.7)},
                    .clearance = GetParam() % 2 * 0.01};
  const RobotSpace space(Robot(arm), scene);
  const RobotOracle oracle(arm, scene);
  Random random(GetParam());
  int contacts = 0;
  for (int i = 0; i < 2000 && contacts < 8; ++i) {
    std::vector states{random_state(random, space.robot().limits())};
    states.emplace_back(states[0] + (random_state(random, space.robot().limits()) - states[0]) / 4);
    const RobotContact contact = space.first_contact(states);
    ASSERT_EQ(space.is_free(states), !contact.blocked());
    // Motions that pass close by are as telling as those that end at the image.
    if (contact.obstacle != 0 && space.distance(states[1], 0.02, Pairs::obstacles) == 0.02)
      continue;
    if (contact.obstacle == 0) {
      EXPECT_LE(oracle.distance(curve_state(states, contact.t), contact),
                scene.clearance + scene.tolerance + oracle.error(contact));
    }
    if (contact.t == 0) continue;
    ++contacts;
    EXPECT_GE(oracle.first_contact(states, contact.t), contact.t);
    const RobotProximity nearest = space.nearest(states[0], unlimited, Pairs::obstacles);
    const RobotContact pair{0, nearest.obstacle, nearest.link};
    EXPECT_LE(nearest.distance, oracle.distance(states[0], Pairs::obstacles));
    EXPECT_GE(nearest.distance,
              oracle.distance(states[0], pair) - scene.tolerance - oracle.error(pair));
  }
  EXPECT_EQ(contacts, 8);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RobotImageGuarantee, ::testing::Range(0, seed_count(4)));

TEST(RobotImage, IgnoresTheRobotWhereItWasSeen) {
  const Robot robot(jointed_arm(6));
  const JointVector state = state_of({0.3, 0.5, 1, 0, 0.4, 0});
  Part camera = seen_arm(robot, state, {{"", Sphere{0.1}, {-0.5, 0, 0.5}}});
  const RobotSpace empty(robot, {});
  EXPECT_FALSE(empty.edited(SceneEdit().add_obstacle(camera)).is_free(state));
  image_of(camera).ignore = {"robot"};
  image_of(camera).seen_at = {1, 2};
  EXPECT_THAT(error_from([&] { (void)empty.edited(SceneEdit().add_obstacle(camera)); }),
              ::testing::HasSubstr("one number for each of pan"));
  image_of(camera).seen_at.assign(state.begin(), state.end());
  const RobotSpace space = empty.edited(SceneEdit().add_obstacle(camera));
  EXPECT_TRUE(space.is_free(state));
  EXPECT_EQ(space.first_contact(state, state_of({0, -1.1, 0, 0, 0, 0})).obstacle, 0);
}

}  // namespace
}  // namespace clearway::testing
