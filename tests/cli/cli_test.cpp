// The program, run as a user runs it.
#include "fixtures/program.hpp"

namespace clearway::testing {
namespace {

using nlohmann::json;
using ::testing::HasSubstr;
using ::testing::MatchesRegex;

TEST_F(Program, PlansAndWritesOnlyJson) {
  ASSERT_EQ(run("plan -o plan.json workcell.yaml --json --planner RRT --seed 4 --threads 1 "
                "--backend cpu"),
            0)
      << err_;
  const json result = json::parse(out_);
  EXPECT_EQ(result["status"], "solved");
  EXPECT_EQ(result["waypoints"].back(), json({0.9, 0, 0}));
  EXPECT_GT(result["length"], 1.8);
  EXPECT_EQ(err_, "");
  EXPECT_EQ(read_file(folder_ / "plan.json"), out_);
  run("--json plan workcell.yaml --planner RRT --seed 4");
  EXPECT_EQ(json::parse(out_), result);
}

TEST_F(Program, WritesTheTrajectoryAndItsSamples) {
  ASSERT_EQ(run("plan workcell.yaml --json -o samples.csv --rate 50"), 0) << err_;
  const json result = json::parse(out_);
  double duration = 0;
  for (const json& piece : result["trajectory"]) duration += piece["duration"].get<double>();
  EXPECT_GT(result["least_clearance"], 0);
  EXPECT_LT(result["least_clearance"], 0.05);
  EXPECT_EQ(result["trajectory"][0]["control_points"][0], json({-0.9, 0, 0}));
  const std::string samples = read_file(folder_ / "samples.csv");
  EXPECT_THAT(samples, ::testing::StartsWith(
                           "t,x,y,z,vx,vy,vz,ax,ay,az,contact\n0,-0.9,0,0,0,0,0,0,0,0,0\n0.02,"));
  EXPECT_THAT(samples, ::testing::EndsWith(",0.9,0,0,0,0,0,0,0,0,0\n"));
  EXPECT_EQ(std::ranges::count(samples, '\n'), 2 + std::ceil(50 * duration));
}

TEST_F(Program, BuildsASpaceThatCheckOpens) {
  folder_.write("queries.csv", "0,0,0\n-0.9,0,0,0.9,0,0\n0.5,0,0\n");
  ASSERT_EQ(run("check workcell.yaml queries.csv"), 0) << err_;
  const std::string answers = out_;
  ASSERT_EQ(run("build workcell.yaml -o workcell.cws --json"), 0) << err_;
  EXPECT_EQ(json::parse(out_)["bytes"], read_file(folder_ / "workcell.cws").size());
  ASSERT_EQ(run("check workcell.cws queries.csv"), 0) << err_;
  EXPECT_EQ(out_, answers);
  EXPECT_EQ(run("build workcell.yaml -o workcell.yaml"), 2);
  EXPECT_THAT(err_, HasSubstr("must end in .cws"));
}

TEST_F(Program, SolvesTheExamples) {
  int count = 0;
  for (const auto& file : std::filesystem::directory_iterator(CLEARWAY_SOURCE_DIR "/examples")) {
    if (file.path().extension() != ".yaml") continue;
    EXPECT_EQ(run("plan --time-limit 120 '" + file.path().string() + "'"), 0)
        << file << out_ << err_;
    EXPECT_THAT(out_, ::testing::StartsWith("solved"));
    ++count;
  }
  EXPECT_GE(count, 3);
}

TEST_F(Program, AClearNoIsExitOne) {
  folder_.write("workcell.yaml",
                problem_with("{name: lid, sphere: {radius: 0.1}, position: [0.9, 0, 0]}"));
  EXPECT_EQ(run("plan workcell.yaml --json"), 1);
  EXPECT_EQ(json::parse(out_)["status"], "invalid_goal");
  EXPECT_EQ(json::parse(out_)["blocking"], json({"lid"}));
  folder_.write("workcell.yaml", problem_with("{name: wall, box: [0.001, 3, 3]}"));
  EXPECT_EQ(run("plan workcell.yaml"), 1);
  EXPECT_EQ(out_, "no_path: the way is sealed by wall\n");
}

TEST_F(Program, BadInputIsExitTwo) {
  folder_.write("bad.yaml", problem_with("{bx: [1, 1, 1]}"));
  folder_.write("short.csv", "0,0,0\n1,2\n");
  folder_.write("word.csv", "0,0,0\n#REF!,0,0\n");
  folder_.write("empty.csv", "");
  for (const auto& [arguments, cause] : std::vector<std::pair<std::string, std::string>>{
           {"plan bad.yaml --json", "bad.yaml:6: unknown key 'bx'; did you mean 'box'?"},
           {"plan workcell.yaml --planner none", "unknown planner"},
           {"plan workcell.yaml -o plan.txt", "plan.txt: "},
           {"plan workcell.yaml -o no/folder.json", "cannot be written"},
           {"plan workcell.yaml --package tools", "NAME=DIR"},
           {"plan workcell.yaml --backend tpu", "--backend"},
           {"plan workcell.yaml --rate 0", "--rate must be positive"},
           {"plan", "PROBLEM is required"},
           {"check workcell.yaml short.csv", "short.csv:2: a row holds 3 coordinates"},
           {"check workcell.yaml word.csv", "word.csv:2: column 1"},
           {"check workcell.yaml empty.csv >/dev/full", "standard output"}}) {
    EXPECT_EQ(run(arguments), 2) << arguments;
    EXPECT_THAT(err_, HasSubstr(cause));
    EXPECT_EQ(out_, "");
  }
}

TEST_F(Program, ChecksRowsInOrderHoweverTheyAreSaved) {
  for (const char* rows : {"-0.5,0,0,0.5,0,0\n0.5,0,0\n-0.5,0,0,0,1,0,0.5,0,0\n2,0,0\n",
                           "\xEF\xBB\xBFMy "
                           "queries\r\nx;y;z\r\n-0,5;0;0;0,5;0;0\r\n\r\n\"0,5\";0;0;;;\r\n-0,5;0;0;"
                           "0;1;0;0,5;0;0\r\n2;0;0"}) {
    folder_.write("queries.csv", rows);
    ASSERT_EQ(run("check workcell.yaml queries.csv"), 0) << err_;
    EXPECT_THAT(out_, MatchesRegex("status,t,obstacle\nblocked,0.389[89][0-9]*,\"post, "
                                   "\"\"big\"\"\"\nfree,,\nfree,,\nblocked,0,bounds\n"));
  }
  ASSERT_EQ(run("check workcell.yaml queries.csv --json"), 0);
  EXPECT_EQ(json::parse(out_)[0]["obstacle"], "post, \"big\"");
  EXPECT_EQ(json::parse(out_)[1]["status"], "free");
}

TEST_F(Program, AHeaderSaysWhichColumnIsWhich) {
  folder_.write("queries.csv", "-0.5,0.01,0.02,0.7,0.03,0.04\n");
  ASSERT_EQ(run("check workcell.yaml queries.csv"), 0);
  const std::string answer = out_;
  for (const char* text :
       {"z0,y0,x0,z1,y1,x1\n0.02,0.01,-0.5,0.04,0.03,0.7",
        "start_x,end_x,start_y,end_y,start_z,end_z\n-0.5,0.7,0.01,0.03,0.02,0.04",
        "x1,y1,z1,x0,y0,z0\n0.7,0.03,0.04,-0.5,0.01,0.02",
        "X0 (m),Y0 (m),Z0 (m),X1 (m),Y1 (m),Z1 (m)\n-0.5,0.01,0.02,0.7,0.03,0.04",
        "id,x0,y0,z0,nx,ny,nz,note,x1,y1,z1\n7,-0.5,0.01,0.02,0,0,1,in,0.7,0.03,0.04"}) {
    folder_.write("queries.csv", text);
    EXPECT_EQ(run("check workcell.yaml queries.csv"), 0) << err_;
    EXPECT_EQ(out_, answer) << text;
  }
  for (const auto& [text, cause] : std::vector<std::array<std::string, 2>>{
           {"x0,y0,z0,x1,y1,t\n0,0,0,0,0,0", "queries.csv:1: column 4 is 'x1'"},
           {"px,kx,py,ky,pz,kz\n0,0,0,0,0,0", "queries.csv:1: the names do not tell the order"},
           {"id,z,y,x\n1,0,,0", "queries.csv:2: column 3 must be a finite number"}}) {
    folder_.write("queries.csv", text);
    EXPECT_EQ(run("check workcell.yaml queries.csv"), 2);
    EXPECT_THAT(err_, HasSubstr(cause));
  }
}

TEST_F(Program, WarningsAreAlsoInJson) {
  folder_.write("fin.obj", open_triangle);
  folder_.write("fin.yaml", problem_with("{mesh: fin.obj, position: [0, 0, 0.5]}"));
  for (const std::string command : {"plan ", "build -o a.cws "}) {
    ASSERT_EQ(run(command + "workcell.yaml --json"), 0) << err_;
    EXPECT_EQ(json::parse(out_).at("warnings"), json::array());
    ASSERT_EQ(run(command + "fin.yaml --json"), 0) << err_;
    const std::vector<std::string> warnings = json::parse(out_).at("warnings");
    ASSERT_THAT(warnings, ::testing::ElementsAre(HasSubstr("fin.obj: 1 shell is open")));
    EXPECT_THAT(err_, HasSubstr(warnings[0]));
  }
}

TEST_F(Program, InfoTellsOfCudaOrWhyThereIsNone) {
  ASSERT_EQ(run("info --json"), 0);
  const json info = json::parse(out_);
  EXPECT_THAT(info["version"].get<std::string>(), MatchesRegex("[0-9]+\\.[0-9]+\\.[0-9]+"));
  EXPECT_EQ(info.at("warnings"), json::array());
  const auto reason = info["why_no_cuda"].get<std::string>();
  EXPECT_NE(info["cuda_devices"].empty(), reason.empty());
  EXPECT_EQ(run("plan workcell.yaml --backend cuda"), reason.empty() ? 0 : 2);
  EXPECT_THAT(err_, HasSubstr(reason));
}

}  // namespace
}  // namespace clearway::testing
