// The keys of a task in a problem file.
#include "fixtures/robot_files.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using ::testing::HasSubstr;

class TaskKeys : public Program {
 protected:
  /// The keys begin on line 5.
  static std::string gripper_with(const std::string& keys) {
    return "version: 1\ngripper: [{sphere: {radius: 0.01}}]\nobstacles: [{name: post, box: [0.2, "
           "0.2, 0.2]}]\n"
           "bounds: {min: [-1, -1, -1], max: [1, 1, 1]}\n" +
           keys;
  }
  std::string arm_with(const std::string& robot_keys, const std::string& keys) const {
    return "version: 1\nrobot: {urdf: '" CLEARWAY_SOURCE_DIR "/examples/parts/arm.urdf', " +
           robot_keys + "}\nobstacles: []\nstart: [0, 0.5, 1.5, 0, 1.1416, 0]\n" + keys;
  }
  std::string complaint(const std::string& text) {
    return error_from([&] { load_text(text); });
  }
};

TEST_F(TaskKeys, AGripperTakesWholePosesThatItCanDo) {
  const Problem wrist =
      load_text(gripper_with("turn: {axis: [0, 0, 1], min: 2, max: 9}\nstart: [0.5, 0, 0, 3]\nvia: "
                             "[{pose: [0.5, 0.5, 0, 0, 0, 0, 1]}]\n"
                             "goals: [[1, 0, 0, 4], {pose: [0, 1, 0, 0, 0, 0.7071, 0.7071]}]\n"
                             "max_tilt: {axis: [0, 0, 1], angle: 0.1}\nstraight: true\n"));
  EXPECT_NEAR(wrist.motion.via_angles.at(0), 6.2832, 1e-4);
  EXPECT_NEAR(std::get<AxisPose>(wrist.goals.at(1)).angle, 7.854, 1e-4);
  EXPECT_EQ(wrist.goal_angle, 4);
  EXPECT_EQ(wrist.motion.max_tilt.value().angle, 0.1);
  EXPECT_TRUE(wrist.motion.straight);

  const Problem plain =
      load_text(gripper_with("start: [0.5, 0, 0]\ngoals: [{pose: [1, 0, 0, 0, 0, 0, 1]}]\n"));
  EXPECT_EQ(plain.goal, Vector3d(1, 0, 0));
  EXPECT_TRUE(plain.goals.empty());
}

TEST_F(TaskKeys, MistakesAreNamedWithTheirLine) {
  for (const auto& [keys, cause] : std::vector<std::pair<std::string, std::string>>{
           {"goals: []", ":6: 'goals' has no goal"},
           {"goal: [1, 0, 0]\ngoals: [[1, 0, 0]]", ":7: 'goals' takes the place of 'goal'"},
           {"goal: {pose: [1, 0, 0]}", ":6: a pose is [x, y, z, qx, qy, qz, qw]"},
           {"goal: {pose: [1, 0, 0, 0, 0, 1, 0]}", ":6: the pose is turned by 3.14 rad"},
           {"goal: [1, 0, 0]\nmax_tilt: 0.1", ":7: max_tilt must be a map"},
           {"goal: [1, 0, 0]\nmax_tilt: {axis: [0, 0, 0], angle: 1}", "must not be zero"},
           {"goal: [1, 0, 0]\nmax_tilt: {axis: [0, 0, 1], angle: 15}", "is in radians"},
           {"goal: [1, 0, 0]\nstraight: 3", ":7:"}}) {
    EXPECT_THAT(complaint(gripper_with("start: [0.5, 0, 0]\n" + keys + "\n")), HasSubstr(cause));
  }
  const std::string toolless = "planned: [pan, shoulder, elbow, roll, bend, twist]";
  EXPECT_THAT(complaint(arm_with(toolless, "goal: {pose: [0.4, 0, 0.3, 1, 0, 0, 0]}\n")),
              HasSubstr(":5: this is about the tool"));
  EXPECT_THAT(complaint(arm_with("tool: palm", "goal: {post: [0.4, 0, 0.3, 1, 0, 0, 0]}\n")),
              HasSubstr("did you mean 'pose'"));
}

TEST_F(TaskKeys, ThePlanOfEachKindNamesItsGoalAndHasAPageAndABenchmark) {
  for (const std::string& text :
       {gripper_with("start: [0.5, 0, 0]\ngoals: [[0, 0, 0], [-0.5, 0, 0]]\n"),
        arm_with(
            "tool: palm",
            "via: [{pose: [0.4, 0, 0.4, 1, 0, 0, 0]}, [0.5, 0.5, 1.5, 0, 1.1416, 0]]\napproach: "
            "[0, 0, -0.1]\n"
            "goals: [{pose: [4, 0, 0, 1, 0, 0, 0]}, {pose: [0.4, 0.3, 0.3, 1, 0, 0, 0]}]\n")}) {
    folder_.write("task.yaml", text);
    ASSERT_EQ(run("plan task.yaml -o task.json -o task.html"), 0) << out_ << err_;
    EXPECT_THAT(out_, HasSubstr("it ends at goals[1]"));
    EXPECT_EQ(nlohmann::json::parse(read_file(folder_ / "task.json")).at("goal_index"), 1);
    ASSERT_EQ(run("bench task.yaml --runs 1 -o results", "rm -rf results;"), 0) << out_ << err_;
    EXPECT_THAT(read_file(folder_ / "results/task.runs.json"), HasSubstr("solved"));
  }
  folder_.write("task.yaml", arm_with("tool: palm", "goal: {pose: [4, 0, 0, 1, 0, 0, 0]}\n"));
  ASSERT_EQ(run("plan task.yaml --json -o task.html"), 1) << err_;
  EXPECT_TRUE(nlohmann::json::parse(out_).at("goal_index").is_null());
}

}  // namespace
}  // namespace clearway::testing
