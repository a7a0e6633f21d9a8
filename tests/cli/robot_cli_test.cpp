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

TEST_F(ProgramWithRobot, WritesAPlanWithItsJointsByName) {
  ASSERT_EQ(run("plan slider.yaml --json --rate 50 -o plan.csv"), 0) << err_;
  const auto result = nlohmann::json::parse(out_);
  EXPECT_EQ(result.at("joints"), nlohmann::json({"slide", "turn"}));
  EXPECT_EQ(result.at("waypoints").back(), nlohmann::json({0, 2}));
  EXPECT_EQ(result.at("trajectory").back().at("control_points").back(), nlohmann::json({0, 2}));
  EXPECT_GT(result.at("least_clearance"), 0);
  const std::string csv = read_file(folder_ / "plan.csv");
  EXPECT_THAT(csv,
              ::testing::StartsWith("t,slide,turn,slide_velocity,turn_velocity,slide_acceleration,"
                                    "turn_acceleration,contact\n0,0,0,0,0,0,0,0\n0.02,"));
  EXPECT_THAT(csv, ::testing::EndsWith(",0,2,0,0,0,0,0\n"));
}

TEST_F(ProgramWithRobot, PlansWithEachOfOmplsPlanners) {
  for (const std::string planner :
       {"RRTConnect", "RRT", "RRTstar", "PRM", "KPIECE1", "EST", "BITstar"}) {
    for (const std::string problem : {"slider.yaml", CLEARWAY_SOURCE_DIR "/examples/gantry.yaml"}) {
      ASSERT_EQ(run("plan --json --time-limit 100 --planner " + planner + " " += problem), 0)
          << planner << out_ << err_;
      const auto result = nlohmann::json::parse(out_);
      std::string rows;
      for (const auto& piece : result.at("trajectory")) {
        if (piece.at("contact")) continue;
        for (const auto& point : piece.at("control_points")) {
          for (const auto& value : point) rows += value.dump() + ",";
        }
        rows.back() = '\n';
      }
      folder_.write("rows.csv", rows);
      ASSERT_EQ(run("check " + problem + " rows.csv"), 0) << err_;
      EXPECT_THAT(out_, ::testing::AllOf(HasSubstr("free"), ::testing::Not(HasSubstr("blocked"))))
          << planner;
    }
  }
}

TEST_F(ProgramWithRobot, IsBenchmarkedBetweenRandomStatesAmongJitteredObstacles) {
  ASSERT_EQ(run("bench slider.yaml --runs 4 --random-pairs --jitter 0.05 --json -o runs"), 0)
      << err_;
  const auto results = nlohmann::json::parse(out_).at("results");
  ASSERT_EQ(results.size(), 2U);
  for (const auto& row : results) EXPECT_EQ(row.at("outcomes"), nlohmann::json({{"solved", 4}}));
  EXPECT_THAT(read_file(folder_ / "runs/report.html"), HasSubstr("length in joint space"));
}

TEST_F(ProgramWithRobot, IsRefusedByWhatMovesAGripperAlone) {
  EXPECT_EQ(run("free-space slider.yaml -o free.stl"), 2);
  EXPECT_THAT(err_, HasSubstr("slider.yaml: it has a 'robot'"));
  EXPECT_EQ(run("plan slider.yaml -o swept.stl"), 2);
  EXPECT_THAT(err_, HasSubstr("this problem has a 'robot'"));
}

}  // namespace
}  // namespace clearway::testing
