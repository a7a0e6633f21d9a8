#include "io/problem/motion_requests.hpp"

#include "fixtures/robot_files.hpp"

namespace clearway::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class MotionRequests : public SliderFiles {
 protected:
  static constexpr const char* slider_goal =
      "goal_constraints: [{joint_constraints: [{joint_name: turn, position: 2}, {joint_name: "
      "slide, position: 0.5}]}]\n";
  static constexpr const char* slider_start =
      "start_state: {joint_state: {name: [slide, turn], position: [0, 0]}}\n";

  MotionRequests() {
    create_directories(folder_ / "all/posts");
    write_request("1", std::string(slider_start) + slider_goal);
  }

  void write_request(const std::string& number, const std::string& text, double post_y = 0.5) {
    folder_.write("all/posts/request" + number + ".yaml", text);
    folder_.write(
        "all/posts/scene" + number + ".yaml",
        "world: {collision_objects: [{id: post, primitives: [{type: sphere, dimensions: [0.05]}], "
        "primitive_poses: [{position: [0, " +
            std::to_string(post_y) + ", 0.2]}]}]}\n");
  }

  detail::MotionRequest read(const std::string& text) {
    write_request("1", text);
    return load_requests(detail::find_requests(folder_ / "all")[0],
                         *load_problem(folder_ / "slider.yaml").robot, options_)[0];
  }
};

TEST_F(MotionRequests, GiveStatesByNameAndPutTheSceneInTheRobotsFrame) {
  const detail::MotionRequest request = read(std::string(slider_goal) + R"(start_state:
  joint_state: {name: [grip, turn, wheel, slide], position: [0.05, -1, 7, 1.00001], velocity: [0, 0.3, 0, 0]}
  multi_dof_joint_state: {transforms: [{translation: [0, 0.1, 0], rotation: [0, 0, 0.70710678, 0.70710678]}]}
max_velocity_scaling_factor: 0.1
)");
  EXPECT_EQ(request.start, state_of({1, -1}));
  EXPECT_EQ(request.start_velocity, state_of({0, 0.3}));
  EXPECT_EQ(request.goal, state_of({0.5, 2}));
  EXPECT_THAT(request.joint_values, ElementsAre(::testing::Pair("grip", 0.04)));
  EXPECT_EQ(request.obstacles.at(0).name, "post");
  EXPECT_TRUE(near(request.obstacles[0].position, {0.4, 0, 0.2}));
  EXPECT_THAT(warnings_, ::testing::UnorderedElementsAre(HasSubstr("is not applied"),
                                                         HasSubstr("moved onto its end"),
                                                         HasSubstr("'grip' is beyond its range"),
                                                         HasSubstr("no joint 'wheel'")));
}

TEST_F(MotionRequests, AreRefusedWithFileAndCauseWhereAPartWouldBeLost) {
  const std::string start = slider_start;
  const std::string both = start + slider_goal;
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {start + "goal_constraints: []", "one goal, not 0"},
           {start + "goal_constraints: [{position_constraints: [{link_name: arm}]}]",
            "give the goal as 'joint_constraints'"},
           {start + "goal_constraints: [{joint_constraints: [{joint_name: turn, position: 2}]}]",
            "no position for joint 'slide'"},
           {start + "goal_constraints: [{joint_constraints: [{joint_name: grip, position: 0}]}]",
            "the planned ones are slide"},
           {both + "path_constraints: {orientation_constraints: [{link_name: arm}]}",
            "along the path"},
           {both + "path_constraint: {}", "path_constraints"},
           {slider_goal +
                std::string("start_state: {joint_state: {name: [slide, turn], position: [0]}}"),
            "2 numbers"},
           {slider_goal +
                std::string("start_state: {joint_state: {name: [turn, turn], position: [0, 1]}}"),
            "named twice"},
           {slider_goal +
                std::string("start_state: {attached_collision_objects: [{link_name: arm}]}"),
            "under 'gripper'"}}) {
    EXPECT_THAT(error_from([&, &own = text] { read(own); }),
                ::testing::AllOf(HasSubstr("request1.yaml:"), HasSubstr(cause)));
  }
  folder_.write("all/posts/scene2.yaml", "");
  EXPECT_THAT(error_from([&] { detail::find_requests(folder_ / "all"); }),
              HasSubstr("scene2.yaml: there is no request2.yaml"));
}

TEST_F(MotionRequests, AreTheProblemsOfACampaign) {
  write_request("2", std::string(slider_start) + slider_goal, -0.5);
  folder_.write("robot.yaml",
                "version: 1\nrobot: {urdf: slider.urdf, tool: arm}\nobstacles: []\nstart: [0, "
                "0]\ngoal: [0, 0]\n");
  for (const std::string robot : {"slider.urdf", "robot.yaml"}) {
    const std::string command = "bench all --json --runs 2 --robot " + robot + " -o runs_" += robot;
    ASSERT_EQ(run(command), 0) << err_;
    const nlohmann::json results = nlohmann::json::parse(out_).at("results");
    ASSERT_EQ(results.size(), 2U);
    EXPECT_EQ(results[0]["problem"], "posts");
    EXPECT_EQ(results[0]["runs"], 4);
    EXPECT_EQ(results[0]["success_rate"], 1);
    EXPECT_GE(results[0]["mean_length"], std::hypot(0.5, 2) - 1e-9);
    ASSERT_EQ(run(command), 0) << err_;
    EXPECT_THAT(err_, HasSubstr("keeping 8 runs"));
  }
  write_request("2", std::string(slider_start) + slider_goal, -0.6);
  EXPECT_EQ(run("bench all --robot slider.urdf -o runs_slider.urdf"), 2);
  EXPECT_THAT(err_, HasSubstr("another campaign"));
  EXPECT_EQ(run("bench all -o more"), 2);
  EXPECT_THAT(err_, HasSubstr("all: a folder of requests needs its robot"));
  EXPECT_EQ(run("bench slider.yaml --robot slider.urdf -o more"), 2);
  EXPECT_THAT(err_, HasSubstr("--robot goes with a folder"));
}

TEST_F(MotionRequests, EachHoldTheOtherJointsAtTheirOwnValues) {
  // At a grip of 0.04, the finger's ball is in the post at the start.
  std::string robot = urdf;
  const std::string bare = R"(<link name="finger"/>)";
  folder_.write(
      "slider.urdf",
      robot.replace(
          robot.find(bare), bare.size(),
          R"(<link name="finger"><collision><origin xyz="0 0.5 -0.09"/><geometry><sphere radius="0.01"/></geometry></collision></link>)"));
  write_request(
      "2",
      slider_goal +
          std::string(
              "start_state: {joint_state: {name: [slide, turn, grip], position: [0, 0, 0.04]}}"));
  write_request("3", std::string(slider_start) + slider_goal);
  ASSERT_EQ(run("bench all --json --planners Complete --robot slider.urdf -o runs"), 0) << err_;
  EXPECT_EQ(nlohmann::json::parse(out_)["results"][0]["outcomes"],
            nlohmann::json({{"solved", 2}, {"invalid_start", 1}}));
}

}  // namespace
}  // namespace clearway::testing
