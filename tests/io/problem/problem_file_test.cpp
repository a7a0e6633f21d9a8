#include "fixtures/loading.hpp"

namespace clearway::testing {
namespace {

using ::testing::HasSubstr;
using ProblemFile = Loading;

TEST_F(ProblemFile, ReadsEveryPrimitiveAndSetting) {
  const Problem problem = load_text(
      problem_with(
          "{name: b, box: [1, 2, 3], position: [4, 5, 6], orientation: [0, 0, 0.707, 0.707]},"
          "{cylinder: {radius: 1, length: 2}}, {capsule: {radius: 3, length: 4}},"
          "{cone: {radius: 5, length: 6}, position: {x: 1, y: 2, z: 3}}") +
      "orientation: [1, 0, 0, 0]\nclearance: 0.01\ntolerance: 1e-3\ncontact: 0.02\nlimits: {jerk: "
      "7}\nvia: [[1, 2, 3]]\nretreat: [0, 0, 1]\napproach: [0, 2, 0]\n");
  const std::vector<Part>& parts = problem.scene.obstacles;
  ASSERT_EQ(parts.size(), 4U);
  EXPECT_EQ(parts[0].name, "b");
  EXPECT_EQ(std::get<Box>(parts[0].shape).size, Eigen::Vector3d(1, 2, 3));
  EXPECT_TRUE(near(parts[0].position + parts[0].orientation * Eigen::Vector3d::UnitX(), {4, 6, 6}));
  EXPECT_EQ(parts[1].name, "obstacles[1]");
  EXPECT_EQ(std::get<Cylinder>(parts[1].shape).length, 2);
  EXPECT_EQ(std::get<Capsule>(parts[2].shape).radius, 3);
  EXPECT_EQ(std::get<Cone>(parts[3].shape).length, 6);
  EXPECT_EQ(parts[3].position, Eigen::Vector3d(1, 2, 3));
  EXPECT_EQ(problem.scene.orientation.x(), 1);
  EXPECT_EQ(problem.scene.clearance, 0.01);
  EXPECT_EQ(problem.scene.tolerance, 0.001);
  EXPECT_EQ(problem.motion.contact, 0.02);
  EXPECT_EQ(problem.motion.limits.jerk, 7);
  EXPECT_EQ(problem.motion.limits.acceleration, 5);
  EXPECT_EQ(problem.motion.via, std::vector{Eigen::Vector3d(1, 2, 3)});
  EXPECT_EQ(problem.motion.retreat + problem.motion.approach, Eigen::Vector3d(0, 2, 1));
}

TEST_F(ProblemFile, ReadsLimitsByAxisAMovingStartAndAPreferredClearance) {
  const Motion motion =
      load_text(problem_with("") +
                "limits: {velocity: [1, 2, 3], acceleration: 4, jerk: {x: 5, y: 6, z: 7}}\n"
                "start_velocity: [0.1, 0, 0]\nstart_acceleration: [0, 2, 0]\n"
                "preferred_clearance: 0.03\n")
          .motion;
  EXPECT_EQ(motion.limits.axis_velocity, Eigen::Vector3d(1, 2, 3));
  EXPECT_FALSE(motion.limits.axis_acceleration);
  EXPECT_EQ(motion.limits.acceleration, 4);
  EXPECT_EQ(motion.limits.axis_jerk, Eigen::Vector3d(5, 6, 7));
  EXPECT_EQ(motion.start_velocity, Eigen::Vector3d(0.1, 0, 0));
  EXPECT_EQ(motion.start_acceleration, Eigen::Vector3d(0, 2, 0));
  EXPECT_EQ(motion.preferred_clearance, 0.03);
}

TEST_F(ProblemFile, ReadsJsonUtf16AndWindowsLineEnds) {
  const std::string as_json =
      "{\"version\": 1,\r\n\"gripper\": [{\"box\": [1, 1, 1]}], \"obstacles\": [],\r\n"
      R"("bounds": {"min": [0, 0, 0], "max": [1, 1, 1]}, "start": [0, 0, 0], "goal": [1, 0.5, 1]})";
  std::string utf16 = "\xFF\xFE";
  for (const char c : as_json) utf16 += {c, '\0'};
  for (const std::string& text : {as_json, "\xEF\xBB\xBF" + as_json, utf16})
    EXPECT_EQ(load_text(text).goal.y(), 0.5);
}

TEST_F(ProblemFile, ABadPartIsRefusedWithFileLineAndCause) {
  for (const auto& [part, cause] : std::vector<std::pair<std::string, std::string>>{
           {"{box: [1, 1, 1], postion: [0, 0, 0]}",
            "unknown key 'postion'; did you mean 'position'?"},
           {"{sphere: {radius: -1}}", "the radius must be positive, not -1"},
           {"{sphere: {radius: .nan}}", "radius must be a finite number, not '.nan'"},
           {"{cylinder: {radius: 1}}", "cylinder needs the key 'length'"},
           {"{box: [1, 1]}", "box must be a list of 3 numbers, not 2"},
           {"{box: [1, 1, 1], sphere: {radius: 1}}", "a part has one shape"},
           {"{box: [1, 1, 1], box: [2, 2, 2]}", "the key 'box' is given twice"},
           {"{name: empty}", "a part needs one of box,"},
           {"{box: [1, 1, 1], scale: 2}", "'scale' goes with 'mesh', 'points' and 'depth' only"},
           {"{box: [1, 1, 1], orientation: [0, 0, 1.57, 1]}",
            "an orientation must be a unit quaternion"},
           {"{patch: {}}", "patch needs the key 'points'"},
           {"{urdf: missing.urdf}", "there is no file"},
           {"{box: [1, 1, 1}", "not valid YAML"}}) {
    EXPECT_THAT(refusal(part), HasSubstr("workcell.yaml:6: " + cause));
  }
}

TEST_F(ProblemFile, ABadFileIsRefused) {
  const auto refused = [&](const std::string& text) {
    return error_from([&] { load_text(text); });
  };
  EXPECT_THAT(refused(""), HasSubstr("workcell.yaml: the file is empty"));
  EXPECT_THAT(refused("version: 2\nnews: 1"), HasSubstr(":1: this release reads version 1, not 2"));
  EXPECT_THAT(refused("version: 1"), HasSubstr("needs the key 'bounds'"));
  EXPECT_THAT(refused(problem_with("") + "tolerance: 0"),
              HasSubstr(":7: the tolerance must be between"));
  EXPECT_THAT(refused(problem_with("") + "limits: {velocity: 0}"),
              HasSubstr(":7: a limit must be positive"));
  EXPECT_THAT(refused(problem_with("") + "limits: {jerk: [1, -2, 3]}"),
              HasSubstr(":7: a limit must be positive"));
  EXPECT_THAT(refused(problem_with("") + "limits: {jerk: [1, 2]}"),
              HasSubstr(":7: jerk must be a list of 3"));
  EXPECT_THAT(refused(problem_with("") + "preferred_clearance: -1"),
              HasSubstr(":7: the value must not be negative"));
  EXPECT_THAT(refused(problem_with("") + "obstacles: []"),
              HasSubstr(":7: the key 'obstacles' is given twice"));
  EXPECT_THAT(refused(problem_with("") + "---\nobstacles: []"),
              HasSubstr(":8: a second YAML document"));
  EXPECT_THAT(refused(problem_with("{name: caf\xE9, box: [1, 1, 1]}")),
              HasSubstr(":6: this is not UTF-8"));
  EXPECT_THAT(error_from([&] { load_problem(folder_ / "absent.yaml"); }),
              HasSubstr("absent.yaml: cannot be opened"));
}

TEST_F(ProblemFile, FindsPackagesInEachPlace) {
  const std::string part = "{mesh: 'package://tools/a.obj'}";
  EXPECT_THAT(refusal(part), HasSubstr("workcell.yaml:6: cannot find package 'tools'"));
  const ScratchFolder elsewhere;
  elsewhere.write("share/tools/a.obj", open_triangle);
  for (const char* variable : {"ROS_PACKAGE_PATH", "AMENT_PREFIX_PATH"}) {
    setenv(variable, ("/nowhere:" + (elsewhere / "").string()).c_str(), 1);
    EXPECT_EQ(load(part).size(), 1U) << variable;
    unsetenv(variable);
  }
  options_.packages["tools"] = elsewhere / "share/tools";
  EXPECT_EQ(load(part).size(), 1U);
  EXPECT_THAT(refusal("{mesh: 'package://tools/b.obj'}"), HasSubstr("has no file b.obj"));

  options_.packages.clear();
  folder_.write("package.xml", "<package><name>tools</name></package>");
  folder_.write("a.obj", open_triangle);
  EXPECT_EQ(load(part).size(), 1U);
  EXPECT_EQ(
      load_problem(elsewhere.write("share/tools/cells/workcell.yaml", problem_with(part)), options_)
          .scene.obstacles[0]
          .name,
      "a");
}

TEST_F(ProblemFile, ARepositoryDoesNotHideThePackageOfItsName) {
  for (const std::string name : {"acme", "cell"})
    folder_.write("acme/src/" + name + "/package.xml",
                  "<package><name>" + name + "</name></package>");
  folder_.write("acme/src/acme/a.obj", open_triangle);
  folder_.write("acme/a.obj", "not a mesh");
  const auto file =
      folder_.write("acme/src/cell/a.yaml", problem_with("{mesh: 'package://acme/a.obj'}"));
  EXPECT_EQ(load_problem(file, options_).scene.obstacles.size(), 1U);
}

TEST_F(ProblemFile, AnEllipsoidHasThreeRadii) {
  EXPECT_EQ(std::get<Ellipsoid>(load("{ellipsoid: {radii: [1, 2, 3]}}").at(0).shape).radii.y(), 2);
  EXPECT_THAT(refusal("{ellipsoid: {radii: [1, 0, 3]}}"), HasSubstr("must be positive"));
}

}  // namespace
}  // namespace clearway::testing
