// Edits, live spaces, clouds and saved spaces with a robot.
#include "clearway/live_space.hpp"
#include "fixtures/files.hpp"
#include "fixtures/robots.hpp"
#include "robot/workcell.hpp"

namespace clearway::testing {
namespace {

using ::testing::HasSubstr;

const SpaceOptions unwarned{.on_warning = [](const std::string&) {}};

void expect_same_answers(const RobotSpace& space, const RobotSpace& other) {
  Random random(1);
  for (int i = 0; i < 300; ++i) {
    const JointVector from = random_state(random, space.robot().limits());
    const JointVector to = from + (random_state(random, space.robot().limits()) - from) / 5;
    const RobotContact own = space.first_contact(from, to);
    ASSERT_EQ(own.blocked(), !other.is_free(from, to)) << i;
    ASSERT_NEAR(own.t, other.first_contact(from, to).t, 2e-3) << i;
    ASSERT_NEAR(space.distance(from), other.distance(from), space.tolerance()) << i;
  }
}

class RobotEdits : public ::testing::TestWithParam<int> {
 protected:
  RobotDescription robot_ = random_robot(2 * GetParam() + 1, 5);
  RobotSpace space_{Robot(robot_, unwarned), random_workcell(GetParam(), robot_), unwarned};
};

TEST_P(RobotEdits, AnswerAsAFreshSpaceDoes) {
  Random random(GetParam());
  const JointVector state = random_state(random, space_.robot().limits());
  SceneEdit edit;
  edit.attach_at("obstacle 0", state)
      .detach_at("payload", state)
      .remove_obstacle("obstacle 1")
      .move_obstacle("obstacle 2", robot_.position + random.vector(-0.6, 0.6), random.turn())
      .allow_contact(robot_.tool, "obstacle 3")
      .allow_contact("root", robot_.tool);
  for (const auto& [joint, value] : robot_.joint_values) edit.set_joint(joint, value / 3);
  const RobotSpace edited = space_.edited(edit);
  expect_same_answers(
      edited, RobotSpace(Robot(edited.robot().description(), unwarned), edited.scene(), unwarned));
}

TEST_P(RobotEdits, SurviveSaving) {
  const ScratchFolder folder;
  const RobotSpace space = space_.edited(SceneEdit().allow_contact("payload", "root"));
  space.save(folder / "robot.cws");
  const RobotSpace loaded = RobotSpace::load(folder / "robot.cws", unwarned);
  expect_same_answers(space, loaded);
  EXPECT_EQ(loaded.robot().joint_names(), robot_.planned);
  EXPECT_EQ(loaded.robot().description().disabled_pairs, robot_.disabled_pairs);
  EXPECT_EQ(loaded.scene().allowed_contacts, space.scene().allowed_contacts);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RobotEdits, ::testing::Range(0, 3));

/// The SCARA, with two fingers of 1 cm on its needle's tip. They are 1 cm plus twice their value
/// apart.
RobotDescription scara_with_fingers() {
  RobotDescription robot = needle_scara();
  for (const double side : {1, -1})
    add_link(robot,
             {.name = side > 0 ? "left" : "right",
              .kind = Joint::Kind::prismatic,
              .parent = "quill",
              .position = {0, 0.01 * side, -0.02},
              .axis = {0, side, 0},
              .min = 0,
              .max = 0.04,
              .mimic = side > 0 ? "" : "left"},
             {{"", Box{{0.01, 0.01, 0.01}}}});
  return robot;
}

TEST(RobotEdit, OpensTheFingersAndCarriesWhatTheyGrip) {
  const JointVector grasp = state_of({0, 0, 0});
  const JointVector aside = state_of({std::numbers::pi / 2, 0, 0});
  const Part part{"part", Box{{0.03, 0.03, 0.03}}, {0.7, 0, 0.18}};
  LiveRobotSpace live(RobotSpace(Robot(scara_with_fingers()),
                                 {.obstacles = {part, {"pin", Sphere{0.001}, {0, 0.714, 0.18}}}}));
  LiveRobotSpace::Reader reader = live.reader();
  EXPECT_FALSE(reader.latest().is_free(grasp));
  live.apply(SceneEdit().set_joint("left", 0.012));
  EXPECT_NEAR(reader.latest().distance(grasp), 0.002, 2e-4);
  EXPECT_TRUE(reader.latest().is_free(aside));

  const RobotSpace holding = live.apply(SceneEdit().attach_at("part", grasp));
  const RobotContact contact = reader.latest().first_contact(grasp, aside);
  EXPECT_EQ(holding.link_name(contact.link), "part");
  EXPECT_EQ(holding.obstacle_name(contact), "pin");
  const Scene placed = live.apply(SceneEdit().detach_at("part", aside)).scene();
  EXPECT_TRUE(placed.gripper.empty());
  EXPECT_TRUE(placed.obstacles.back().position.isApprox(Eigen::Vector3d(0, 0.7, 0.18)));
}

TEST(RobotEdit, BuildsOnlyWhatItTouches) {
  const Scene scene{.gripper = {{"cup", cup_mesh(0.03, 0.05, 0.004, 12)}},
                    .obstacles = {{"lump", dented_ball(0.1, 8), {0, 1, 0}}}};
  const RobotSpace space(Robot(scara_with_fingers()), scene);
  const detail::Workcell& first = detail::Workcell::of(space);
  const RobotSpace opened =
      space.edited(SceneEdit().set_joint("left", 0.02).move_gripper_part("cup", {0, 0, -0.1}));
  EXPECT_EQ(detail::Workcell::of(opened).model->shapes, first.model->shapes);
  EXPECT_EQ(detail::Workcell::of(opened).obstacles.body, first.obstacles.body);
  EXPECT_EQ(detail::Workcell::of(space.edited(SceneEdit().remove_obstacle("lump"))).model,
            first.model);
  EXPECT_EQ(detail::Workcell::of(RobotSpace(space.robot(), {scene.gripper})).model, first.model);
}

TEST(RobotEdit, IsRefusedByName) {
  const RobotSpace space(Robot(scara_with_fingers()), {.obstacles = {{"part", Sphere{0.01}}}});
  const std::vector<std::pair<SceneEdit, std::string>> cases{
      {SceneEdit().set_joint("elbow", 0), "joint 'elbow' is planned"},
      {SceneEdit().set_joint("right", 0), "mimics 'left'"},
      {SceneEdit().set_joint("left", 40), "so it cannot be 40"},
      {SceneEdit().attach_at("part", state_of({0})), "a state is 3 finite numbers"},
      {SceneEdit().attach("part", Eigen::Vector3d(0, 0, 0)), "use 'attach_at'"},
      {SceneEdit().set_turn({}), "'set_turn' does not apply to a robot"},
      {SceneEdit().attach({"plate", Box{{3, 3, 0.01}}, {0, 0, 0.1}}), "'base' and 'plate'"}};
  for (const auto& [edit, message] : cases)
    EXPECT_THAT(error_from([&, &own = edit] { static_cast<void>(space.edited(own)); }),
                HasSubstr(message));
  const ConfigurationSpace gripper(scene_of(Sphere{0.1}, {}));
  EXPECT_THAT(
      error_from([&] { static_cast<void>(gripper.edited(SceneEdit().set_joint("left", 0))); }),
      HasSubstr("needs a space with a robot"));
}

TEST(RobotAmongClouds, IsBlockedByTheirPointsAndByWhatThoseHide) {
  PointCloud lid{.radius = 0.002};
  for (int row = 0; row < 80; ++row) {
    for (int column = 0; column < 80; ++column)
      lid.points.emplace_back(-0.08 + 0.002 * column, 1.5, 0.25 + 0.002 * row);
  }
  const Robot robot(needle_scara());
  const std::vector swing{state_of({1, 0, 0}), state_of({2, 0, 0})};
  const RobotSpace seen(robot, {.obstacles = {{"lid", lid}}});
  EXPECT_TRUE(seen.is_free(swing));
  // The end of the outer arm is nearest, to the lid's top row.
  EXPECT_NEAR(seen.distance(state_of({std::numbers::pi / 2, 0, 0}), unlimited, Pairs::obstacles),
              std::hypot(0.75, 0.66 - 0.408) - 0.002, 2e-4);
  const RobotSpace nearer = seen.edited(SceneEdit().move_obstacle("lid", {0, -0.801, 0}));
  EXPECT_FALSE(nearer.is_free(swing));

  lid.viewpoint = {0, 3, 0.33};
  const RobotSpace hidden(robot, {.obstacles = {{"lid", lid}}});
  // At the needle, the shadow reaches 0.123 m to each side.
  EXPECT_NEAR(0.7 * std::cos(1 + hidden.first_contact(swing).t), 0.124, 0.003);
}

TEST(SavedRobots, AreToldApartFromGrippersAndOpenInLaterReleases) {
  const ScratchFolder folder;
  const std::filesystem::path robot = CLEARWAY_SOURCE_DIR "/tests/data/version_3.cws";
  const RobotSpace space(Robot(scara_with_fingers()),
                         {.gripper = {{"cup", cup_mesh(0.03, 0.05, 0.004, 6)}},
                          .obstacles = {{"post", Cylinder{0.1, 1}, {0, 0.7, 0}}},
                          .clearance = 0.01,
                          .allowed_contacts = {{"cup", "base"}}});
  expect_same_answers(RobotSpace::load(robot), space.edited(SceneEdit().set_joint("left", 0.02)));
  EXPECT_THAT(error_from([&] { ConfigurationSpace::load(robot); }),
              HasSubstr("load it as a RobotSpace"));
  ConfigurationSpace(scene_of(Sphere{0.1}, {})).save(folder / "gripper.cws");
  EXPECT_THAT(error_from([&] { RobotSpace::load(folder / "gripper.cws"); }),
              HasSubstr("gripper.cws: holds no robot"));
  const std::filesystem::path cut = folder.write("cut.cws", read_file(robot).substr(0, 500));
  EXPECT_THAT(error_from([&] { RobotSpace::load(cut); }), HasSubstr("cut.cws: is cut off"));
}

}  // namespace
}  // namespace clearway::testing
