// The page of a plan, in headless Chromium.
#include "fixtures/program.hpp"

namespace clearway::testing {
namespace {

using ::testing::HasSubstr;

class Page : public Program {
 protected:
  nlohmann::json probe(const std::string& obstacles, int exit_code) {
    std::string problem = problem_with(obstacles);
    folder_.write("workcell.yaml", problem.replace(problem.find("0.01"), 4, "0.08"));
    return probe_workcell(exit_code);
  }

  nlohmann::json probe_workcell(int exit_code) {
    EXPECT_EQ(run("plan workcell.yaml -o plan.html"), exit_code) << err_;
    std::string page = read_file(folder_ / "plan.html");
    page.insert(
        page.rfind("</body>"),
        "<script>" + read_file(CLEARWAY_SOURCE_DIR "/tests/data/page_probe.js") + "</script>");
    folder_.write("probe.html", page);
    // No name resolves, so the page has only itself.
    EXPECT_EQ(shell("chromium --headless --no-sandbox --disable-dev-shm-usage "
                    "--disable-background-networking "
                    "--host-resolver-rules='MAP * ~NOTFOUND' --use-angle=swiftshader "
                    "--enable-unsafe-swiftshader "
                    "--user-data-dir=profile --window-size=800,600 --virtual-time-budget=5000 "
                    "--dump-dom probe.html >out 2>err"),
              0);
    const std::string dump = read_file(folder_ / "out");
    std::string report;
    for (std::size_t i = dump.find("REPORT ") + 7; dump.at(i) != ' '; i += dump[i] == '%' ? 3 : 1)
      report += dump[i] == '%' ? static_cast<char>(std::stoi(dump.substr(i + 1, 2), nullptr, 16))
                               : dump[i];
    return nlohmann::json::parse(report);
  }
};

TEST_F(Page, OrbitsPlaysScrubsAndShowsTheBlockedPositions) {
  const nlohmann::json report = probe("{name: post, box: [0.3, 0.3, 1]}", 0);
  EXPECT_THAT(report["text"], HasSubstr("solved"));
  EXPECT_GT(report["first"]["orange"], 100);
  EXPECT_GT(report["first"]["green"], 50) << "the path";
  EXPECT_EQ(report["first"]["red"], 0);
  EXPECT_GT(report["blocked"]["blue"], report["first"]["blue"].get<int>() + 1000);
  EXPECT_EQ(report["restored"], report["first"]);
  EXPECT_THAT(report["first"]["readout"], HasSubstr("(-0.900, 0.000, 0.000)"));
  EXPECT_THAT(report["scrubbed"]["readout"], HasSubstr("(0.900, 0.000, 0.000)"));
  EXPECT_NE(report["scrubbed"]["digest"], report["first"]["digest"]);
  EXPECT_NE(report["orbited"]["digest"], report["scrubbed"]["digest"]);
  EXPECT_GT(report["played"], 0);
  EXPECT_LT(report["played"], 1);
  EXPECT_GT(report["speedCurve"], 2);
  EXPECT_GT(report["clearanceCurve"], 2);
  EXPECT_THAT(report["text"], HasSubstr("least clearance"));
  EXPECT_THAT(report["first"]["readout"], HasSubstr("mm clear"));
  EXPECT_EQ(report["requests"], 0);
}

TEST_F(Page, MovesARobotAndPlotsEachJointAgainstItsLimits) {
  std::filesystem::copy(CLEARWAY_SOURCE_DIR "/examples/parts", folder_ / "parts");
  folder_.write("workcell.yaml", read_file(CLEARWAY_SOURCE_DIR "/examples/gantry.yaml"));
  const nlohmann::json report = probe_workcell(0);
  EXPECT_GT(report["first"]["blue"], 100) << "the links";
  EXPECT_GT(report["first"]["orange"], 20) << "the carton";
  EXPECT_NE(report["scrubbed"]["blue"], report["first"]["blue"]);
  EXPECT_THAT(report["scrubbed"]["readout"], HasSubstr("(0.750, 0.300, 0.400)"));
  EXPECT_THAT(report["text"], ::testing::AllOf(HasSubstr("turn"), HasSubstr("0.75 in [0, 1.5]"),
                                               HasSubstr("0.00 of \u00b11.5")));
  EXPECT_EQ(report["jointCurves"], 4 * 4);
  EXPECT_EQ(report["requests"], 0);
}

TEST_F(Page, TurnsTheGripper) {
  folder_.write("workcell.yaml",
                "version: 1\ngripper: [{box: [0.5, 0.1, 0.1], position: [0.25, 0, 0]}]\n"
                "obstacles: [{box: [0.1, 0.1, 1], position: [-0.75, 0, 0]}]\n"
                "bounds: {min: [-1, -1, 0], max: [1, 1, 0]}\nturn: {axis: [0, 0, 1]}\n"
                "start: [0, 0, 0, 0]\ngoal: [0, 0, 0, 3.14159]\n");
  const nlohmann::json report = probe_workcell(0);
  EXPECT_THAT(report["first"]["readout"],
              ::testing::ContainsRegex("at 0.000 rad\n(700.0|699.9) mm"));
  EXPECT_THAT(report["scrubbed"]["readout"],
              ::testing::ContainsRegex("at 3.142 rad\n(200.0|199.9) mm"));
  EXPECT_NE(report["scrubbed"]["digest"], report["first"]["digest"]);
}

TEST_F(Page, TheObstaclesAtFaultStandOutAndTheirNamesStayText) {
  const std::string name = "</script><img src=x><!-- &amp; é";
  for (const auto& [shape, status] :
       {std::pair{"box: [0.1, 3, 3]", "no_path"},
        {"sphere: {radius: 0.3}, position: [-0.9, 0, 0]", "invalid_start"}}) {
    const nlohmann::json report = probe("{name: '" + name + "', " + shape + "}", 1);
    EXPECT_THAT(report["text"], HasSubstr(status));
    EXPECT_THAT(report["text"], HasSubstr(name));
    EXPECT_EQ(report["images"], 0);
    EXPECT_GT(report["first"]["red"], 1000);
  }
}

}  // namespace
}  // namespace clearway::testing
