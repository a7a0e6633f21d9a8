// Problems with `turn`, through the program.
#include "clearway/configuration_space.hpp"
#include "fixtures/program.hpp"

namespace clearway::testing {
namespace {

using nlohmann::json;
using ::testing::HasSubstr;

/// An arm reaches 0.5 m along x, and meets the post after a quarter turn at the origin.
class TurningProgram : public Program {
 protected:
  TurningProgram() {
    write("axis.yaml", "{axis: [0, 0, 1], min: -1, max: 7}", "0", "3");
    write("free.yaml", "free", "0, 0, 0, 1", "0, 0, 1, 0.1");
  }

  void write(const std::string& file, const std::string& turn, const std::string& start,
             const std::string& goal, const std::string& more = "") {
    folder_.write(file,
                  "version: 1\ngripper: [{box: [0.5, 0.02, 0.02], position: [0.25, 0, 0]}]\n"
                  "obstacles: [{name: post, box: [0.02, 0.02, 3], position: [0, 0.4, 0]}]\n"
                  "bounds: {min: [-1, -1, -0.1], max: [1, 1, 0.1]}\nturn: " +
                      turn + "\nstart: [0, 0, 0, " + start + "]\ngoal: [0, 0, 0, " + goal + "]\n" +
                      more);
  }

  /// The first letter of each status, or the error.
  std::string check(const std::string& problem, const std::string& rows) {
    folder_.write("rows.csv", rows);
    if (run("check " + problem + " rows.csv --json --memory 1") != 0) return err_;
    std::string letters;
    for (const json& row : json::parse(out_)) letters += row["status"].get<std::string>()[0];
    return letters;
  }
};

TEST_F(TurningProgram, ChecksRowsOfPoses) {
  const std::string rows = "0,0,0,0\n0,0,0,1.57\n0,0,0,0,0,0,0,3\n0,0,0,3,0,0,0,7\n0,0,0,7.1\n" +
                           std::string("0,0,0,0,0,-0.5,0,1,0,-0.5,0,2,0,0,0,3\n");
  EXPECT_EQ(check("axis.yaml", rows), "fbbfbf");
  ConfigurationSpace(load_problem(folder_ / "axis.yaml").scene, {.effort = Effort::quick})
      .save(folder_ / "axis.cws");
  EXPECT_EQ(check("axis.cws", rows), "fbbfbf");
  EXPECT_EQ(check("free.yaml",
                  "0,0,0,0,0,0,1\n0,0,0,0,0,0.71,0.71\n0,0,0,0,0,0,1,0,0,0,0,0,1,0.1\n"
                  "0,0,0,0,0,0,1,0,0,0,0,0,1,-0.1\n"),
            "fbbf");
}

TEST_F(TurningProgram, FindsTheTurnsOfRowsByTheirNames) {
  EXPECT_EQ(check("axis.yaml", "id,Yaw (rad),x,y,z\n7,1.57,0,0,0\n8,0,0,0,0\n"), "bf");
  EXPECT_EQ(check("axis.yaml", "x,y,z,angle,x,y,z,angle\n0,0,0,0,0,0,0,3\n0,0,0,3,0,0,0,4\n"),
            "bf");
  EXPECT_EQ(check("axis.yaml",
                  "x0,y0,z0,x1,y1,z1,angle1,angle0\n0,0,0,0,-0.5,0,1.57,0\n"
                  "0,0,0,0,-0.5,0,0,1.57\n"),
            "fb");
  EXPECT_EQ(check("free.yaml", "x,y,z,qw,qx,qy,qz\n0,0,0,0.71,0,0,0.71\n0,0,0,0.71,0.71,0,0\n"),
            "bf");
  EXPECT_EQ(check("free.yaml",
                  "pose.position.x,pose.position.y,pose.position.z,pose.orientation.x,"
                  "pose.orientation.y,pose.orientation.z,pose.orientation.w\n"
                  "0,0,0,0,0,0.71,0.71\n"),
            "b");
}

TEST_F(TurningProgram, RefusesRowsThatAreNoPoses) {
  EXPECT_THAT(check("axis.yaml", "0,0,0\n"),
              HasSubstr("rows.csv:1: a row holds x, y, z and an angle"));
  EXPECT_THAT(check("axis.yaml", "x,y,z,id\n0,0,0,1\n"), HasSubstr("needs a column 'angle'"));
  EXPECT_THAT(check("axis.yaml", "x,y,z,angle (deg)\n0,0,0,1\n"), HasSubstr("in radians"));
  EXPECT_THAT(check("free.yaml", "0,0,0,0,0,0,0\n"),
              HasSubstr("rows.csv:1: an orientation must be a unit"));
  EXPECT_THAT(check("free.yaml", "x,y,z,qx,qy,qz\n0,0,0,0,0,1\n"), HasSubstr("qx, qy, qz and qw"));
  EXPECT_THAT(check("free.yaml", "0,0,0,0,0,0,1,0,0,0,0,0,0,1,0,0,0,0,0,0,1\n"),
              HasSubstr("1 or 2 poses"));
}

TEST_F(TurningProgram, RefusesProblemsWhosePosesDoNotFitTheirTurn) {
  for (const auto& [turn, start, message] :
       {std::array<std::string, 3>{"free", "0", "bad.yaml:6: with 'turn: free', a pose is"},
        {"free", "0, 0, 0, 0", "bad.yaml:6"},
        {"{axis: [0, 0, 1]}", "0, 0, 0, 1", "bad.yaml:6: with an axis to turn about"},
        {"{axis: [0, 0, 0]}", "0", "bad.yaml:5"},
        {"{axis: [0, 0, 1], min: 1, max: 0}", "0", "bad.yaml:5"},
        {"yes", "0", "bad.yaml:5: turn must be 'free'"}}) {
    write("bad.yaml", turn, start, start);
    EXPECT_EQ(run("plan bad.yaml"), 2);
    EXPECT_THAT(err_, HasSubstr(message));
  }
  EXPECT_EQ(run("plan axis.yaml -o swept.stl"), 2);
  EXPECT_THAT(err_,
              HasSubstr("swept.stl: the swept volume is that of a gripper that does not turn"));
}

TEST_F(TurningProgram, WritesWholePoses) {
  write("axis.yaml", "{axis: [0, 0, 1], min: -1, max: 7}", "0", "3",
        "via: [[0, -0.5, 0, 1.5]]\nlimits: {angular_velocity: 0.5}\n");
  ASSERT_EQ(run("plan axis.yaml --json -o plan.csv"), 0) << err_;
  json result = json::parse(out_);
  EXPECT_EQ(result["waypoints"], json::parse("[[0, 0, 0, 0], [0, -0.5, 0, 1.5], [0, 0, 0, 3]]"));
  EXPECT_EQ(result["trajectory"].back()["control_points"].back(), json::parse("[0, 0, 0, 3]"));
  EXPECT_GT(result["duration"], 6);
  std::string csv = read_file(folder_ / "plan.csv");
  EXPECT_THAT(csv, HasSubstr("contact,angle,angular_velocity,angular_acceleration\n"));
  EXPECT_THAT(csv, ::testing::EndsWith(",3,0,0\n"));

  ASSERT_EQ(run("plan free.yaml --json -o plan.csv"), 0) << err_;
  result = json::parse(out_);
  EXPECT_EQ(result["waypoints"][0], json::parse("[0, 0, 0, 0, 0, 0, 1]"));
  EXPECT_NEAR(result["waypoints"].back()[5].get<double>(), 1 / std::sqrt(1.01), 1e-12);
  EXPECT_EQ(result["trajectory"][0]["orientation"].size(), 4U);
  csv = read_file(folder_ / "plan.csv");
  EXPECT_THAT(csv, HasSubstr("contact,qx,qy,qz,qw,wx,wy,wz,alpha_x,alpha_y,alpha_z\n"));
}

TEST_F(TurningProgram, BenchmarksThePlannersThatCanTurn) {
  for (const std::string pairs : {"", " --random-pairs"}) {
    const std::string folder = pairs.empty() ? "given" : "random";
    ASSERT_EQ(
        run(("bench axis.yaml free.yaml --runs 2 --memory 1 --json -o " + folder).append(pairs)), 0)
        << err_;
    std::string solved;
    const json results = json::parse(out_)["results"];
    for (const json& row : results) {
      if (row["success_rate"] == 1)
        solved += row["problem"].get<std::string>() + ":" + row["planner"].get<std::string>() + " ";
    }
    EXPECT_EQ(solved, "axis:Complete axis:RRTConnect free:Complete free:RRTConnect ");
    ASSERT_EQ(shell("runs=" + folder +
                    "; ompl_benchmark_statistics -d $runs.db $runs/*.log >out 2>&1 && "
                    "sqlite3 $runs.db 'select sum(correct_solution) from runs' >out"),
              0);
    EXPECT_EQ(read_file(folder_ / "out"), "8\n");
  }
  EXPECT_EQ(run("bench free.yaml --planners batchprm -o unfit"), 2);
  EXPECT_THAT(err_, HasSubstr("free.yaml: BatchPRM cannot plan for a gripper that turns freely"));
}

}  // namespace
}  // namespace clearway::testing
