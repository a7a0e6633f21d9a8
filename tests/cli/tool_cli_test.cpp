// The geometry tools, run as a user runs them.
#include "clearway/configuration_space.hpp"
#include "fixtures/program.hpp"
#include "fixtures/solid_checks.hpp"

namespace clearway::testing {
namespace {

using nlohmann::json;
using ::testing::HasSubstr;

std::vector<json> json_lines(const std::string& text) {
  std::vector<json> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(json::parse(line));
  return lines;
}

TEST_F(Program, WritesSumsFreeSpaceAndSweeps) {
  save_mesh(folder_ / "a.stl", cube_mesh(10));
  save_mesh(folder_ / "b.obj", cube_mesh(4, {9, 0, 0}));
  const auto volume_from = [&](const std::string& arguments) {
    EXPECT_EQ(run(arguments + " --json"), 0) << err_;
    return json::parse(out_)["volume"].get<double>();
  };
  for (const auto& [operation, volume] : {std::pair{"sum", 2744},
                                          {"difference", 216},
                                          {"erode", 216},
                                          {"open", 1000},
                                          {"close", 1000}}) {
    EXPECT_EQ(volume_from(std::string("minkowski ") + operation + " a.stl b.obj -o c.ply"), volume);
    EXPECT_EQ(json::parse(out_)["shells"], 1);
    EXPECT_EQ(signed_volume(load_mesh(folder_ / "c.ply")), volume);
  }
  EXPECT_NEAR(volume_from("minkowski offset a.stl -1 --tolerance 0.01"), 512, 4);
  for (const std::string none : {"none.stl", "none.obj", "none.ply", "none.glb"}) {
    EXPECT_EQ(volume_from("minkowski erode b.obj a.stl -o " + none), 0);
    EXPECT_EQ(volume_from("minkowski sum a.stl " + none), 0);
    EXPECT_THAT(err_, HasSubstr(none + ": the mesh is empty"));
  }
  EXPECT_NEAR(volume_from("free-space workcell.yaml -o free.glb"), 8 - 0.008 - 0.0024 - 0.0001927,
              3e-5);
  EXPECT_EQ(json::parse(out_)["shells"], 2);
  ASSERT_EQ(run("plan workcell.yaml -o swept.stl"), 0) << err_;
  EXPECT_NEAR(signed_volume(load_mesh(folder_ / "swept.stl")), M_PI * 1e-4 * 1.83, 2e-5);
  EXPECT_EQ(run("minkowski sum a.stl b.obj -o c.step"), 2);
  EXPECT_EQ(run("minkowski twist a.stl b.obj"), 2);
}

TEST_F(Program, IntersectsAStreamOfDocuments) {
  folder_.write(
      "a.yaml",
      "curve: [[-1, 1], [0, -1], [1, 1]]\nfigure: {line: {point: [5, 0], direction: [2, 0]}}\n---\n"
      "curve: [[0, 0], [4, 0]]\nfigure: {segment: [[1, 0], [2, 0]]}\n---\n"
      "curve: [[0, 0], [4, 0]]\nfigure: {ellipse: {center: [2, 0], radii: [1, 3], start: -1, "
      "sweep: 2}}\n");
  ASSERT_EQ(run("intersect a.yaml --json -o a.svg"), 0) << err_;
  EXPECT_THAT(
      json_lines(out_),
      ::testing::ElementsAre(
          json::parse(
              R"({"hits": [{"t": 0.5, "point": [0, 0], "tangent": true}], "overlaps": [], "warnings": []})"),
          json::parse(R"({"hits": [], "overlaps": [[0.25, 0.5]], "warnings": []})"),
          json::parse(
              R"({"hits": [{"t": 0.75, "point": [3, 0], "tangent": false}], "overlaps": [], "warnings": []})")));
  EXPECT_THAT(read_file(folder_ / "a.svg"), HasSubstr("0 hits and 1 overlap</text>"));
  folder_.write("a.yaml",
                "curve: [[0, 0]]\nfigure: {point: [0, 0]}\n---\ncurve: [[0, 0]]\nfigure: {arc: "
                "{center: [0, 0], radius: 1, start: 0, sweep: 90}}\n");
  EXPECT_EQ(run("intersect a.yaml"), 2);
  EXPECT_THAT(err_, HasSubstr("a.yaml:5: a sweep is in radians"));
  EXPECT_EQ(out_, "");
}

TEST_F(Program, MeasuresBiteAndSeparation) {
  folder_.write("a.yaml",
                "a: [{circle: {center: [0, 0], radius: 2}}]\nb: [{circle: {center: [0, 2.5], "
                "radius: 1}}]\n---\n"
                "a: [{arc: {center: [0, 0], radius: 2, start: 0, sweep: 0.1}}]\nb: [{arc: {center: "
                "[0, 0], radius: 1, start: 1, sweep: 0.1}}]\n");
  ASSERT_EQ(run("bite a.yaml --json -o a.svg"), 0) << err_;
  const std::vector<json> lines = json_lines(out_);
  EXPECT_NEAR(lines.at(0)["bite"].get<double>(), 0.5, 1e-12);
  EXPECT_NEAR(lines[0]["separation"][1].get<double>(), 0.5, 1e-12);
  EXPECT_EQ(lines.at(1)["bite"], nullptr);
  EXPECT_FALSE(lines[1].contains("separation"));
  EXPECT_EQ(run("bite a.yaml -o a.png"), 2);
}

TEST_F(Program, ChecksAndCompletesASupport) {
  save_mesh(folder_ / "feet.stl",
            joined(box_mesh({1, 4, 1}, {0, 0, 0}), box_mesh({1, 4, 2}, {9, 0, 0})));
  folder_.write("a.yaml", "mesh: feet.stl\ndatums: [{face: [0, 0, -0.5]}]\n");
  EXPECT_EQ(run("support a.yaml --json"), 1);
  EXPECT_NEAR(json::parse(out_)["ratio"].get<double>(), 0.1, 1e-12);
  EXPECT_EQ(run("support a.yaml --json --complete -o a.svg"), 0);
  EXPECT_EQ(json::parse(out_)["added"].at(0)["face"][2], -1);
  folder_.write("a.yaml", "mesh: feet.stl\ndatums: [{spot: {center: [4, 0, 0], radius: 1}}]\n");
  EXPECT_EQ(run("support a.yaml"), 2);
  EXPECT_THAT(err_, HasSubstr("a.yaml:1: datum 1 is off the part"));
}

TEST_F(Program, TracesSeamsAndFilletsAndChecksTheirPaths) {
  const std::string planes =
      "a: {points: [[[-0.8, -1, 0], [-0.8, 1, 0]], [[0.8, -1, 0], [0.8, 1, 0]]]}\n"
      "b: {points: [[[-1, 0, -1], [-1, 0, 1]], [[1, 0, -1], [1, 0, 1]]], flip: true}\n";
  folder_.write("a.yaml", planes);
  ASSERT_EQ(run("seam a.yaml --json -o a.csv -o a.json"), 0) << err_;
  EXPECT_NEAR(json::parse(out_)["branches"].at(0)["length"].get<double>(), 1.6, 1e-9);
  EXPECT_EQ(read_file(folder_ / "a.json"), out_);
  EXPECT_THAT(read_file(folder_ / "a.csv"),
              ::testing::StartsWith("document,branch,x,y,z,ua,va,ub,vb\n0,0,"));
  EXPECT_EQ(run("seam a.yaml -o a.stl"), 2);
  EXPECT_EQ(run("seam a.yaml --json --problem workcell.yaml"), 1) << err_;
  const json check = json::parse(out_)["branches"][0]["check"];
  EXPECT_EQ(check["obstacle"], "post, \"big\"");
  EXPECT_NEAR(std::abs(check["position"][0].get<double>()), 0.11, 2e-4);
  EXPECT_EQ(run("seam a.yaml --problem workcell.yaml --tool-offset 0 -0.2 0"), 0) << err_;

  folder_.write("a.yaml", planes + "radius: [0.2, 0.4]\ntolerance: 1e-5\n");
  ASSERT_EQ(run("seam a.yaml --json -o a.obj"), 0) << err_;
  EXPECT_NEAR(json::parse(out_)["branches"].at(0)["length"].get<double>(), std::sqrt(2.56 + 0.08),
              1e-5);
  EXPECT_GT(load_mesh(folder_ / "a.obj").triangles.size(), 100U);
  folder_.write("a.yaml", planes + "radius: 3\n");
  EXPECT_EQ(run("seam a.yaml"), 2);
  EXPECT_THAT(err_, HasSubstr("a.yaml:3: a radius of 3 does not fit"));
}

TEST_F(Program, GivesTheSeamsOfRealJointsTheirStatedLengths) {
  const std::string faults = CLEARWAY_SOURCE_DIR "/tests/data/faults/seam_";
  for (const char* name : {"ball_in_pipe", "butt_plates", "cone_apex", "elbow", "fillet_pole"}) {
    ASSERT_EQ(run("seam '" + faults + name + "/seam.yaml' --json"), 0) << err_;
    const json branches = json::parse(out_)["branches"];
    const std::string stated = read_file(faults + name + "/expected.yaml");
    ASSERT_EQ(branches.size(), 1U) << name;
    EXPECT_NEAR(branches[0]["length"].get<double>(),
                std::stod(stated.substr(stated.rfind('[') + 1)), 2e-6);
  }
  EXPECT_EQ(run("seam '" + faults + "elbow/seam.yaml' --problem '" + faults + "elbow/clamp.yaml'"),
            1);
  EXPECT_THAT(out_, HasSubstr("blocked by clamp"));
}

TEST_F(Program, GivesNoVerdictOnASeamThatItCouldNotFinish) {
  // The first patch folds back on itself, and has no normal there.
  folder_.write("a.yaml",
                "a: {points: [[[0.8, -1, 0], [0.8, 1, 0]], [[-0.4, -1, 0], [-0.4, 1, 0]],"
                " [[0.7, -1, 0], [0.7, 1, 0]]]}\n"
                "b: {points: [[[-1, 0, -1], [-1, 0, 1]], [[1, 0, -1], [1, 0, 1]]]}\n");
  EXPECT_EQ(run("seam a.yaml --json --problem workcell.yaml --tool-offset 0 -0.2 0"), 1) << err_;
  const json branch = json::parse(out_)["branches"].at(0);
  EXPECT_EQ(branch["finished"], false);
  EXPECT_EQ(branch["check"]["status"], "unknown");
}

TEST_F(Program, GivesNoVerdictOnSurfacesThatOnlyOverlap) {
  folder_.write("a.yaml",
                "a: {points: [[[-1, -1, 0], [-1, 1, 0]], [[1, -1, 0], [1, 1, 0]]]}\n"
                "b: {points: [[[0, 0, 0], [0, 2, 0]], [[2, 0, 0], [2, 2, 0]]]}\n");
  EXPECT_EQ(run("seam a.yaml"), 0) << err_;
  EXPECT_EQ(run("seam a.yaml --problem workcell.yaml"), 1) << err_;
  EXPECT_THAT(out_, HasSubstr("not checked"));
}

TEST_F(Loading, PrismsAndPatchesKeepTheGuarantee) {
  const ConfigurationSpace space(
      load_text(problem_with(
                    "{prism: {outline: [{circle: {center: [0, 0], radius: 0.3}}, {circle: {center: "
                    "[0, 0], radius: 0.1}}], height: 0.2}},"
                    "{patch: {points: [[[0.1, 0, 0], [0.1, 0, 0.2]], [[0.1, 0.1, 0], [0.1, 0.1, "
                    "0.2]], [[0, 0.1, 0], [0, 0.1, 0.2]]], weights: [[1, 1], [0.7071067811865476, "
                    "0.7071067811865476], [1, 1]]}, position: [0, 0, -0.5]}"))
          .scene);
  EXPECT_THAT(warnings_, ::testing::IsEmpty());
  for (int i = 0; i < 500; ++i) {
    const auto is_free = [&](double radius, double z) {
      return space.is_free({radius * std::cos(0.003 * i), radius * std::sin(0.003 * i), z});
    };
    for (const auto& [touching, z, outward] :
         {std::array{0.31, 0.1, 1.0}, {0.09, 0.1, -1.0}, {0.11, -0.4, 1.0}, {0.09, -0.4, -1.0}}) {
      ASSERT_FALSE(is_free(touching, z));
      ASSERT_TRUE(is_free(touching + outward * 2.001e-4, z));
    }
    ASSERT_FALSE(is_free(0.2, 0.1));
  }
  EXPECT_THAT(refusal("{prism: {outline: [{segment: [[0, 0], [1, 0]]}], height: 1}}"),
              HasSubstr("workcell.yaml:6: the outline is not closed"));
  EXPECT_THAT(refusal("{prism: {outline: [{bezier: [[0, 0], [3, 2], [-2, 2], [1, 0]]}, {segment: "
                      "[[1, 0], [0, 0]]}], height: 1}}"),
              HasSubstr("crosses itself"));
}

}  // namespace
}  // namespace clearway::testing
