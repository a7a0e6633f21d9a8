// Robots whose answers follow from their dimensions.
#include <numbers>

#include "fixtures/damage.hpp"
#include "fixtures/files.hpp"
#include "fixtures/robots.hpp"

namespace clearway::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

constexpr double one_turn = 2 * std::numbers::pi;
constexpr double hair = 1e-7;

/// An upright wire with a radius of 0.25 mm, which the outstretched needle passes at this gap.
Part wire_at(double gap, double angle) {
  const double radius = 0.7 + 0.00075 + gap;
  return {"wire", Capsule{0.00025, 0.1}, {radius * std::cos(angle), radius * std::sin(angle), 0.3}};
}

TEST(NeedleAndWire, MeetAtTheClearanceAndPassBeyondTheTolerance) {
  const Robot robot(needle_scara());
  Random random(1);
  for (int i = 0; i < 40; ++i) {
    const double angle = random.between(-1, 1);
    const double clearance = i % 2 == 0 ? 0 : 0.003;
    const std::vector segment{state_of({-2, 0, 0}), state_of({1.5, 0, 0.1})};
    const std::vector cubic{segment[0], state_of({3, 0, 0.1}), state_of({-2, 0, 0}), segment[1]};
    for (const bool is_free : {false, true}) {
      const double gap = clearance + (is_free ? 2e-4 + hair : -hair);
      const RobotSpace space(robot, {.obstacles = {wire_at(gap, angle)}, .clearance = clearance});
      EXPECT_EQ(space.is_free(state_of({angle, 0, 0.05})), is_free);
      EXPECT_EQ(space.is_free(segment), is_free);
      EXPECT_EQ(space.is_free(cubic), is_free);
      const RobotContact contact = space.first_contact(segment[0], segment[1]);
      ASSERT_EQ(contact.blocked(), !is_free);
      if (is_free) continue;
      EXPECT_EQ(space.link_name(contact.link), "quill");
      EXPECT_EQ(space.obstacle_name(contact), "wire");
      EXPECT_THAT(-2 + 3.5 * contact.t, AllOf(::testing::Le(angle), ::testing::Gt(angle - 0.002)));
    }
  }
}

TEST(NeedleAndWire, MeetInTheFirstOfSeveralTurnsThatReachesIt) {
  // The needle's tip comes down to the ball in the fourth of five turns.
  const RobotSpace space(Robot(needle_scara()),
                         {.obstacles = {{"ball", Sphere{0.001}, {0, 0.7, 0.14}}}});
  for (const double first : {0.0, 1000 * one_turn}) {
    const RobotContact contact =
        space.first_contact(state_of({first, 0, 0}), state_of({first + 5 * one_turn, 0, 0.1}));
    EXPECT_NEAR(contact.t * 5, 3.25, 1e-3);
    EXPECT_TRUE(space.is_free(state_of({first, 0, 0}), state_of({first + 5 * one_turn, 0, 0.05})));
  }
}

TEST(LinkAndLink, MeetAtZeroAndPassBeyondTheToleranceWhateverTheClearance) {
  // Folded through half a turn, the needle passes the post at 0.1 m from its axis.
  for (const bool has_table : {false, true}) {
    for (const bool is_free : {false, true}) {
      RobotDescription robot = needle_scara();
      robot.joints[1].max = 4;
      robot.links[0].parts[0].shape = Cylinder{0.0995 - (is_free ? 2e-4 + hair : -hair), 0.4};
      robot.disabled_pairs = {{{"quill", "shoulder"}, {"quill", "elbow"}, {"elbow", "shoulder"}}};
      if (has_table) robot.planned.pop_back();
      const RobotSpace space(Robot(robot), {.clearance = 0.05});
      const auto at = [&](double shoulder, double elbow) -> JointVector {
        return state_of({shoulder, elbow, 0}).head(has_table ? 2 : 3);
      };
      EXPECT_EQ(space.is_free(at(0.4, one_turn / 2)), is_free);
      EXPECT_EQ(space.is_free(at(-9, 0), at(9, 3.9)), is_free);
      const RobotContact contact = space.first_contact(at(1, 3), at(2, 3.2));
      ASSERT_EQ(contact.blocked(), !is_free);
      if (is_free) continue;
      EXPECT_EQ(contact.obstacle, Contact::none);
      EXPECT_EQ(space.link_name(contact.link), "quill");
      EXPECT_EQ(space.obstacle_name(contact), "base");
    }
  }
}

TEST(Mimics, SweepTheirLinksAtTheirOwnRate) {
  // The elbow turns back twice as fast as the shoulder, so the needle runs along an ellipse.
  RobotDescription robot = needle_scara();
  robot.joints[1].mimic = "shoulder";
  robot.joints[1].multiplier = -2;
  robot.planned = {"shoulder"};
  robot.disabled_pairs = {{{"quill", "shoulder"}, {"quill", "elbow"}, {"elbow", "shoulder"}}};
  for (const bool is_free : {false, true}) {
    const double y = 0.1 + 0.0015 + (is_free ? 2e-4 + hair : -hair);
    const RobotSpace space(Robot(robot), {.obstacles = {{"ball", Sphere{0.001}, {0, y, 0.3}}}});
    EXPECT_EQ(space.is_free(state_of({-20}), state_of({20})), is_free);
    EXPECT_TRUE(space.is_free(state_of({1.7}), state_of({1.4 + one_turn})));
  }
}

TEST(Containment, BlocksALinkInsideASolidAndAnObstacleInsideALink) {
  Random random(2);
  const Robot robot(needle_scara());
  const JointVector rest = state_of({0, 0, 0});
  const JointVector nearby = state_of({0.01, 0.01, 0.01});
  const Mesh lump =
      transformed(dented_ball(0.1, 12), Eigen::Affine3d(Eigen::Scaling(1.0, 1.0, 2.3)));
  for (const Shape& solid :
       {Shape(lump), Shape(with_cracks(lump, 2e-4, random)), Shape(Box{{0.1, 0.1, 0.4}})}) {
    const RobotSpace space(robot, {.obstacles = {{"solid", solid, {0.7, 0, 0.35}}}});
    EXPECT_FALSE(space.is_free(rest));
    EXPECT_FALSE(space.is_free(rest, nearby));
    EXPECT_EQ(space.distance(rest), 0);
    const RobotContact contact = space.first_contact(rest, state_of({2, 0, 0}));
    EXPECT_EQ(contact.t, 0);
    EXPECT_EQ(space.link_name(contact.link), "quill");

    for (const Shape& speck : {Shape(Sphere{1e-4}), Shape(PointCloud{{{0, 0, 0}, {5, 5, 5}}, 0})}) {
      const RobotSpace holder(robot, {.gripper = {{"payload", solid, {0.2, 0, 0}}},
                                      .obstacles = {{"speck", speck, {0.9, 0, 0.2}}}});
      EXPECT_FALSE(holder.is_free(rest, nearby));
      EXPECT_EQ(holder.link_name(holder.first_contact(rest).link), "payload");
    }
  }
  const Mesh hollow = joined(box_mesh({0.2, 0.2, 0.44}), inside_out(box_mesh({0.1, 0.1, 0.4})));
  EXPECT_TRUE(
      RobotSpace(robot, {.obstacles = {{"hollow", hollow, {0.7, 0, 0.35}}}}).is_free(rest, nearby));
}

TEST(Containment, BlocksALinkInsideAnother) {
  RobotDescription robot = needle_scara();
  robot.links[0].parts.push_back({"", dented_ball(0.22, 12), {0.7, 0, 0.35}});
  const RobotSpace space(Robot(robot), {});
  EXPECT_EQ(space.obstacle_name(space.first_contact(state_of({0, 0, 0}))), "base");
  EXPECT_EQ(space.first_contact(state_of({0, 0, 0}), state_of({0.01, 0, 0})).t, 0);
  EXPECT_TRUE(space.is_free(state_of({3, 0, 0})));
}

TEST(Ranges, BlockWhereTheCurveLeavesThemAndNotItsControlPoints) {
  const RobotSpace space(Robot(needle_scara()), {});
  const auto quill = [](std::initializer_list<double> values) {
    std::vector<JointVector> states;
    for (const double value : values) states.push_back(state_of({0, 0, value}));
    return states;
  };
  for (const auto& within :
       {quill({0}), quill({0.1}), quill({0, 0.1}), quill({0, 0.2, 0}), quill({0.1, 0.1, 0, 0})})
    EXPECT_TRUE(space.is_free(within));
  for (const auto& [beyond, t] : {std::pair{quill({-1e-12}), 0.0},
                                  {quill({0.05, 0.25}), 0.25},
                                  {quill({0, 0.3, 0}), 0.5 - std::sqrt(1.0 / 12)},
                                  {quill({0, NAN}), 0.0}}) {
    EXPECT_FALSE(space.is_free(beyond));
    EXPECT_NEAR(space.first_contact(beyond).t, t, 1e-9);
    EXPECT_EQ(space.obstacle_name(space.first_contact(beyond)), "bounds");
  }
  // An obstacle before the end of the range comes first.
  const RobotSpace floor(space.robot(), {.obstacles = {{"floor", Box{{3, 3, 0.3}}}}});
  EXPECT_NEAR(floor.first_contact(quill({0, 0.2})).t, 0.0495 / 0.2, 1e-3);
}

TEST(Ranges, BlockInputThatIsNotUsable) {
  const RobotSpace space(Robot(needle_scara()), {});
  const JointVector rest = state_of({0, 0, 0});
  for (const JointVector& bad :
       {state_of({0, 0}), state_of({INFINITY, 0, 0}), state_of({1e7, 0, 0}), JointVector()}) {
    EXPECT_FALSE(space.is_free(bad) || space.is_free(rest, bad) || space.is_free(bad, rest));
    EXPECT_EQ(space.nearest(bad).obstacle, Contact::out_of_bounds);
    EXPECT_FALSE(space.quickest_stop({bad, rest, rest}).is_free());
  }
  EXPECT_FALSE(space.is_free(std::vector<JointVector>()) || space.is_free(std::vector(17, rest)));
  std::vector<std::uint8_t> free(2);
  EXPECT_THAT(error_from([&] { space.are_free(std::vector<double>(5), 1, free); }),
              HasSubstr("does not have 5 numbers"));
}

TEST(CheckedPairs, LeaveOutTheBaseAndNeighboursAndNameThoseThatAlwaysTouch) {
  RobotDescription robot = needle_scara();
  const Part table{"table", Box{{0.5, 0.5, 0.1}}};
  EXPECT_TRUE(RobotSpace(Robot(robot), {.obstacles = {table}}).is_free(state_of({0, 0, 0})));

  robot.links[0].parts.push_back({"", Box{{2, 2, 0.01}}, {0, 0, 0.3}});
  EXPECT_THAT(error_from([&] { RobotSpace(Robot(robot), {}); }),
              AllOf(HasSubstr("'base' and 'quill'"),
                    HasSubstr("allowed_contacts: [{gripper: quill, obstacle: base}]")));
  for (const AllowedContact& allowed : {AllowedContact{"quill", "base"}, {"base", "quill"}})
    EXPECT_TRUE(
        RobotSpace(Robot(robot), {.allowed_contacts = {allowed}}).is_free(state_of({0, 0, 0})));

  // With a list of disabled pairs, neighbours are checked like any others.
  robot.disabled_pairs = {{{"base", "quill"}}};
  std::string warning;
  const RobotSpace listed(Robot(robot), {},
                          {.on_warning = [&](const std::string& text) { warning = text; }});
  EXPECT_THAT(warning, HasSubstr("'shoulder' and 'elbow'"));
  EXPECT_FALSE(listed.is_free(state_of({0, 0, 0})));
}

TEST(RobotScenes, AreRefusedByName) {
  const Robot robot(needle_scara());
  const std::vector<std::pair<Scene, std::string>> cases{
      {{.bounds = {{0, 0, 0}, {1, 1, 1}}}, "has no 'bounds'"},
      {{.turn = {Turn::Kind::free}}, "has no 'turn'"},
      {{.tolerance = 1e-5}, "prepare the robot with that one"},
      {{.gripper = {{"elbow", Sphere{0.1}}}}, "'elbow' has the name of a link"},
      {{.allowed_contacts = {{"quill", "table"}}}, "there is no obstacle or link 'table'"}};
  for (const auto& [scene, message] : cases)
    EXPECT_THAT(error_from([&, &own = scene] { RobotSpace(robot, own); }), HasSubstr(message));
  const RobotSpace on_cpu(robot, {}, {.backend = Backend::cpu});
  EXPECT_THAT(error_from([&] { (void)on_cpu.prepare_device(); }), HasSubstr("the CPU backend"));
}

TEST(LargeRobots, HaveThirtyTwoJointsAndManyLinksInOneFrame) {
  RobotDescription snake{.links = {{"root"}}};
  for (int i = 0; i < 32 + 20; ++i)
    add_link(snake,
             {.name = "link " + std::to_string(i),
              .kind = i < 32 ? Joint::Kind::revolute : Joint::Kind::fixed,
              .parent = snake.links.back().name,
              .position = {0.1, 0, 0},
              .min = -1,
              .max = 1},
             {{"", Sphere{0.03}}});
  snake.tool = snake.links.back().name;
  const RobotSpace space(Robot(snake), {.obstacles = {{"post", Sphere{0.01}, {5.2, 0.2, 0}}}});
  JointVector bent = JointVector::Zero(32);
  const JointVector straight = bent;
  bent[0] = 0.1;
  EXPECT_EQ(space.link_name(space.first_contact(straight, bent).link), "link 51");
  EXPECT_TRUE(space.is_free(straight, -bent));
  // It rolls up until its tail lies across its first links.
  EXPECT_NE(space.first_contact(straight, JointVector::Constant(32, -0.3)).other_link,
            Contact::none);
}

TEST(RobotTrajectories, AreCheckedFromAnyTimeOn) {
  const RobotSpace space(Robot(needle_scara()), {.obstacles = {wire_at(-0.00075, 1.5)}});
  const auto at = [](double shoulder) { return state_of({shoulder, 0, 0}); };
  const RobotTrajectory trajectory({{2, {at(0), at(0), at(1)}}, {2, {at(1), at(3)}}});
  EXPECT_EQ(trajectory.duration(), 4);
  const RobotTrajectoryState state = trajectory.at(1);
  EXPECT_EQ(state.position, at(0.25));
  EXPECT_EQ(state.velocity, at(0.5));
  EXPECT_EQ(state.acceleration, at(0.5));
  EXPECT_NEAR(space.first_contact(trajectory, 2.2).t, 2.5 - 0.00075 / 0.7, 3e-4);
  EXPECT_FALSE(space.is_free(trajectory));
  EXPECT_TRUE(space.is_free(trajectory, 0, 2.49) && space.is_free(trajectory, 2.51));
  EXPECT_FALSE(space.is_free(RobotTrajectory()) ||
               space.is_free(RobotTrajectory({{0, {state_of({0})}}})));
  EXPECT_THAT(error_from([&] {
                RobotTrajectory({{1, {at(0), state_of({0})}}});
              }),
              HasSubstr("piece 0 has a state of 1"));
}

TEST(RobotStops, KeepTheLimitsAndTellWhatTheyMeet) {
  // From 2 rad/s, with 5 rad/s^2 and 50 rad/s^3, it takes 0.5 s and 0.5 rad.
  const Robot robot(needle_scara());
  const RobotTrajectoryState from{state_of({0, 0, 0}), state_of({2, 0, 0}), state_of({0, 0, 0})};
  const RobotStop stop =
      RobotSpace(robot, {.obstacles = {wire_at(-0.00075, 0.502)}}).quickest_stop(from);
  EXPECT_TRUE(stop.is_free());
  EXPECT_NEAR(stop.duration(), 0.5, 1e-6);
  EXPECT_NEAR(stop.at(9).position[0], 0.5, 1e-6);
  const RobotStop late =
      RobotSpace(robot, {.obstacles = {wire_at(-0.00075, 0.4)}}).quickest_stop(from);
  EXPECT_EQ(late.contact().obstacle, 0);
  EXPECT_NEAR(late.at(late.contact().t).position[0], 0.4 - 0.00075 / 0.7, 3e-4);

  const RobotSpace empty(robot, {});
  const RobotStop mixed =
      empty.quickest_stop({state_of({0, 0, 0.05}), state_of({-1, 0.5, 0.9}), state_of({3, -4, 0})});
  EXPECT_EQ(empty.obstacle_name(mixed.contact()), "bounds");
  EXPECT_NEAR(mixed.at(mixed.contact().t).position[2], 0.1, 1e-9);
  for (double t = 0; t < mixed.duration(); t += 1e-3) {
    EXPECT_LE(mixed.at(t).acceleration.cwiseAbs().maxCoeff(), 5 + 1e-9);
    EXPECT_LE((mixed.at(t + 1e-3).acceleration - mixed.at(t).acceleration).cwiseAbs().maxCoeff(),
              0.05 + 1e-6);
  }
  EXPECT_LT(mixed.at(mixed.duration() - 1e-6).velocity.norm(), 1e-6);
}

}  // namespace
}  // namespace clearway::testing
