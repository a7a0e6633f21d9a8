// A problem's `robot`, with its URDF, its SRDF and its joint limits, and rows of its states.
#include "fixtures/robot_files.hpp"

#include "io/problem/query_file.hpp"

namespace clearway::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

class RobotFiles : public SliderFiles {
 protected:
  using Cases = std::vector<std::pair<std::string, std::string>>;

  RobotDescription robot_with(const std::string& robot_keys, const std::string& others = "") {
    return *load_text(slider_with(robot_keys, others)).robot;
  }
  RobotDescription with_srdf(const std::string& elements, const std::string& keys = "tool: arm") {
    folder_.write("slider.srdf", "<robot name='slider'>\n" + elements + "</robot>");
    return robot_with("srdf: slider.srdf, " + keys);
  }
  JointLimits with_limits(const std::string& text, const std::string& others = "") {
    folder_.write("limits.yaml", text);
    return Robot(robot_with("tool: arm, limits: limits.yaml", others)).limits();
  }
  void change_urdf(const std::string& from, const std::string& to) const {
    std::string text = urdf;
    folder_.write("slider.urdf", text.replace(text.find(from), from.size(), to));
  }
  std::vector<std::vector<JointVector>> rows(const std::string& text) const {
    return detail::read_state_queries(folder_.write("rows.csv", text), {"slide", "turn"},
                                      options_.on_warning);
  }
};

TEST_F(RobotFiles, GiveEveryKeyItsField) {
  const Problem problem = load_text(slider_with(
      "tool: finger, planned: [turn, slide], joints: {grip: 0.03}, position: [1, 2, 3], "
      "orientation: [1, 0, 0, 0]",
      "gripper: [{name: cup, sphere: {radius: 0.01}}]\nvia: [[1, 0.5]]\nstart_velocity: [0.1, 0]\n"
      "allowed_contacts: [{gripper: carriage, obstacle: cup}]\ntolerance: 0.0001\n"));
  const RobotSpace space(Robot(*problem.robot), problem.scene);
  EXPECT_THAT(space.robot().joint_names(), ElementsAre("turn", "slide"));
  EXPECT_TRUE(
      near(space.robot().pose(state_of({1, 0.5}), space.robot().tool()).position, {1.5, 2, 2.77}));
  EXPECT_EQ(problem.goal_state, state_of({0, 2}));
  EXPECT_THAT(problem.motion.via_states, ElementsAre(state_of({1, 0.5})));
  EXPECT_EQ(problem.motion.start_joint_velocity, state_of({0.1, 0}));
  EXPECT_EQ(space.link_name(4), "cup");
  EXPECT_THAT(warnings_, ElementsAre());

  const RobotDescription direct =
      load_robot(folder_ / "slider.urdf", {.tool = "arm", .joints = {{"grip", 0.01}}});
  EXPECT_THAT(direct.planned, ElementsAre("slide", "turn"));
  EXPECT_EQ(direct.joint_values.at("grip"), 0.01);
  EXPECT_FALSE(direct.disabled_pairs);
}

TEST_F(RobotFiles, TakeLimitsFromTheProblemThenTheFileThenTheUrdf) {
  const JointLimits plain = Robot(robot_with("tool: arm")).limits();
  EXPECT_EQ(plain.velocity, state_of({2, 1}));
  EXPECT_EQ(plain.acceleration, state_of({5, 5}));
  EXPECT_EQ(plain.jerk, state_of({50, 50}));

  const std::string entries =
      "{joint_limits: {slide: {has_velocity_limits: false, max_velocity: 9, max_acceleration: 4, "
      "max_deceleration: -3, max_position: 0.5}, turn: {max_velocity: !degrees 180, max_jerk: 7, "
      "min_position: -4, max_position: 4}}}";
  for (const std::string& text : {entries, "/**: {ros__parameters: {planning: " + entries + "}}"}) {
    const JointLimits own = with_limits(text);
    EXPECT_EQ(own.velocity, state_of({2, std::numbers::pi}));
    EXPECT_EQ(own.acceleration, state_of({3, 5}));
    EXPECT_EQ(own.jerk, state_of({50, 7}));
    EXPECT_EQ(own.max, state_of({0.5, 4}));
  }
  const JointLimits top = with_limits(entries, "limits: {velocity: 8, jerk: [10, 20]}");
  EXPECT_EQ(top.velocity, state_of({8, 8}));
  EXPECT_EQ(top.acceleration, state_of({3, 5}));
  EXPECT_EQ(top.jerk, state_of({10, 20}));
  EXPECT_THAT(warnings_, ElementsAre());

  with_limits("default_velocity_scaling_factor: 0.1\njoint_limits: {turn: {max_jerk: 0}, b: {}}");
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("is not applied"), HasSubstr("max_jerk is 0"),
                                     HasSubstr("no joints of these names: b")));
}

TEST_F(RobotFiles, RefuseLimitsByName) {
  for (const auto& [text, message] :
       Cases{{"slide: {limit: {velocity: 1}}", "only MoveIt's layout"},
             {"joint_limits: {a: {}}", "no joints of these names: a"},
             {"joint_limits: {turn: {max_velocty: 1}}", "did you mean 'max_velocity'"},
             {"joint_limits: {turn: {max_velocity: !rpm 1}}", "the tag '!rpm'"},
             {"joint_limits: {turn: {max_position: 1}}", "needs a finite range"}})
    EXPECT_THAT(error_from([&, &own = text] { with_limits(own); }),
                AllOf(HasSubstr("limits.yaml"), HasSubstr(message)));
}

TEST_F(RobotFiles, PlanAGroupOfChainsJointsLinksOrGroups) {
  const std::string others =
      "<virtual_joint name='mount' type='fixed' parent_frame='world' child_link='rail'/>"
      "<group name='first'><joint name='slide'/></group><group name='all'>";
  for (const std::string members :
       {"<chain base_link='rail' tip_link='arm'/>",
        "<joint name='turn'/><joint name='mount'/><joint name='slide'/>",
        "<link name='rail'/><link name='carriage'/><link name='arm'/>",
        "<group name='first'/><group name='all'/><joint name='turn'/>"})
    EXPECT_THAT(with_srdf((others + members).append("</group>"), "planned: all").planned,
                ElementsAre("slide", "turn"));
  EXPECT_THAT(warnings_, ElementsAre());
  EXPECT_THAT(with_srdf("<passive_joint name='grip'/><group name='all'>"
                        "<chain base_link='rail' tip_link='finger'/></group>",
                        "planned: all")
                  .planned,
              ElementsAre("slide", "turn"));
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("'grip' is passive")));
}

TEST_F(RobotFiles, DisableThePairsOfAnSrdf) {
  using Pair = std::array<std::string, 2>;
  EXPECT_THAT(*with_srdf("").disabled_pairs, ElementsAre());
  const RobotDescription robot = with_srdf(
      "<disable_collisions link1='rail' link2='finger'/><disable_collisions link1='a' link2='arm'/>"
      "<enable_collisions link1='carriage' link2='arm'/><disable_default_collisions link='arm'/>");
  EXPECT_THAT(*robot.disabled_pairs,
              AllOf(::testing::IsSupersetOf(
                        {Pair{"finger", "rail"}, Pair{"arm", "finger"}, Pair{"arm", "rail"}}),
                    ::testing::Not(::testing::Contains(Pair{"arm", "carriage"}))));
  EXPECT_THAT(warnings_, ElementsAre(AllOf(HasSubstr("slider.srdf"), HasSubstr("not read: a"))));
}

TEST_F(RobotFiles, RefuseAnSrdfByName) {
  for (const auto& [elements, message] :
       Cases{{"<group name='hand'/>", "workcell.yaml:2: the SRDF has no group 'all'; it has hand"},
             {"<group name='all'/>", "has no joint that moves"},
             {"<group name='all'><joint name='a'/></group>", "srdf:2: the URDF has no joint 'a'"},
             {"<virtual_joint name='a' type='planar'/><group name='all'><joint name='a'/></group>",
              "srdf:2: the virtual joint 'a' is planar"},
             {"<disable_collisions link1='arm'/>", "srdf:2: <disable_collisions> needs 'link2'"},
             {"<link name='arm'/>", "this is a URDF"}})
    EXPECT_THAT(error_from([&, &own = elements] { with_srdf(own, "planned: all"); }),
                HasSubstr(message));
}

TEST_F(RobotFiles, RefuseKeysAndJointsByName) {
  for (const auto& [keys, message] :
       Cases{{"tool: hand", "unknown link 'hand'"},
             {"hull: false", "needs a 'tool'"},
             {"planned: arm", "needs an 'srdf'"},
             {"planned: []", "names no joint"},
             {"tool: arm, joints: {turn: 1}", "'turn' moves with the state"},
             {"tool: arm, limits: {velocity: 1}", "go under 'limits' at the top level"}})
    EXPECT_THAT(error_from([&, &own = keys] { robot_with(own); }),
                AllOf(HasSubstr("workcell.yaml:2: "), HasSubstr(message)));
  for (const auto& [others, message] :
       Cases{{"turn: free", "'turn' does not go with 'robot'"},
             {"bounds: {min: [0, 0, 0], max: [1, 1, 1]}", "'bounds' does not go with 'robot'"},
             {"orientation: [0, 0, 0, 1]", "'orientation' does not go with 'robot'"},
             {"via: [[0, 0, 0]]", "a list of 2 numbers, for slide, turn"},
             {"limits: {velocity: [1, 0]}", "joint 'turn': its limit on velocity"},
             {"gripper: [{name: arm, box: [1, 1, 1]}]", "has the name of a link"},
             {"allowed_contacts: [{gripper: arm, obstacle: pots}]", "'pots'"}})
    EXPECT_THAT(error_from([&, &own = others] { robot_with("tool: arm", own); }),
                AllOf(HasSubstr("workcell.yaml:6: "), HasSubstr(message)));
  for (const std::string kind : {"planar", "floating"}) {
    change_urdf("continuous", kind);
    EXPECT_THAT(error_from([&] { robot_with("tool: arm"); }),
                HasSubstr("slider.urdf:7: joint 'turn' is " + kind));
  }
}

TEST_F(RobotFiles, ReadStatesInOrderOrByTheirJointsNames) {
  const std::vector<std::vector<JointVector>> expected{{state_of({1, 2})},
                                                       {state_of({1, 2}), state_of({3, 4.5})}};
  for (const char* text :
       {"1,2\n1,2,3,4.5\n", "q1 q2\n1 2\n1 2 3 4.5", "slide,turn\n1,2\n1,2,3,4.5",
        "id;Turn;Slide;Turn;Slide\na;2;1;;\nb;2;1;4,5;3\n"})
    EXPECT_EQ(rows(text), expected) << text;
  for (const auto& [text, message] :
       Cases{{"1,2,3", "rows.csv:1: a row holds the values of slide, turn"},
             {"start turn,start slide\n1,2", "column 1 names 'turn' where 'slide' belongs"},
             {"slide,turn,turn\n1,2,3", "names 'turn' more often than 'slide'"},
             {"slide (m),turn (deg)\n1,2", "a state is in radians and metres"}})
    EXPECT_THAT(error_from([&, &own = text] { rows(own); }), HasSubstr(message));
}

}  // namespace
}  // namespace clearway::testing
