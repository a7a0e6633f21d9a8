#include "fixtures/robot_files.hpp"

namespace clearway::testing {
namespace {

using ::testing::HasSubstr;

using ProgramWithRobot = SliderFiles;

TEST_F(ProgramWithRobot, ChecksAProblemAndItsSavedSpace) {
  folder_.write("rows.csv", "0,0\n0,0,0,2\n0,0,2,0\n");
  ASSERT_EQ(run("build slider.yaml -o slider.cws"), 0) << err_;
  for (const std::string file : {"slider.yaml", "slider.cws"}) {
    ASSERT_EQ(run("check " + file + " rows.csv"), 0) << err_;
    EXPECT_THAT(out_,
                ::testing::MatchesRegex("status,t,obstacle,link\nfree,,,\n"
                                        "blocked,[0-9.]+,post,arm\nblocked,[0-9.]+,bounds,\n"));
    ASSERT_EQ(run("check --json " + file + " rows.csv"), 0) << err_;
    const auto rows = nlohmann::json::parse(out_);
    EXPECT_TRUE(rows[0].at("link").is_null());
    EXPECT_EQ(rows[1].at("link"), "arm");
    EXPECT_NEAR(rows[1].at("t").get<double>(), touching_angle() / 2, 2e-4);
    EXPECT_NEAR(rows[2].at("t").get<double>(), 0.5, 1e-9);
  }
}

TEST_F(ProgramWithRobot, NamesAPairThatAlwaysTouchesAndTakesItsOwnAdvice) {
  folder_.write("rows.csv", "0,0\n");
  const std::string problem = slider_with("tool: finger, planned: [turn, grip]",
                                          "gripper: [{name: bell, sphere: {radius: 0.3}}]\n");
  folder_.write("slider.yaml", problem);
  ASSERT_EQ(run("check slider.yaml rows.csv"), 2);
  EXPECT_THAT(err_, HasSubstr("slider.yaml: these links always touch"));
  const std::size_t advice = err_.find("allowed_contacts: [");
  ASSERT_NE(advice, std::string::npos);
  folder_.write("slider.yaml", problem + err_.substr(advice, err_.find(']', advice) + 1 - advice));
  ASSERT_EQ(run("check slider.yaml rows.csv"), 0) << err_;
  EXPECT_THAT(out_, HasSubstr("free"));
}

TEST_F(ProgramWithRobot, IsRefusedByTheCommandsThatMoveAGripperAlone) {
  for (const std::string command :
       {"plan slider.yaml", "bench slider.yaml -o runs", "free-space slider.yaml -o free.stl"}) {
    EXPECT_EQ(run(command), 2);
    EXPECT_THAT(err_, HasSubstr("slider.yaml: it has a 'robot'"));
  }
}

}  // namespace
}  // namespace clearway::testing
