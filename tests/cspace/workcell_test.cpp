// The real workcells, where their files are at hand.
#include "fixtures/answers.hpp"
#include "fixtures/files.hpp"
#include "fixtures/plan_checks.hpp"
#include "fixtures/scenes.hpp"
#include "io/problem/query_file.hpp"
#include "oracles/oracle.hpp"

namespace clearway::testing {
namespace {

class Workcell : public ::testing::TestWithParam<const char*> {
 protected:
  void SetUp() override { SKIP_WITHOUT_WORKCELL_DATA(); }
};

TEST_P(Workcell, AgreesWithEveryExpectedAnswer) {
  for (const std::size_t budget : {256 << 20, 16 << 10}) {
    const ConfigurationSpace space(workcell_problem(GetParam()).scene,
                                   {.memory_budget = budget, .backend = Backend::cpu});
    expect_known_answers(GetParam(), space, [&](const auto& points, std::size_t size) {
      std::vector<Contact> contacts(points.size() / size);
      space.first_contacts(points, size, contacts);
      return contacts;
    });
  }
}

TEST_P(Workcell, IsSolvedWithoutContact) {
  const Problem problem = workcell_problem(GetParam());
  const ConfigurationSpace space(problem.scene);
  for (const char* planner : {"Complete", "RRTConnect", "BatchPRM"}) {
    SCOPED_TRACE(planner);
    expect_sound_plan(
        problem.scene, problem.start, problem.goal, {},
        plan(space, problem.start, problem.goal, {.planner = planner, .time_limit = 120}));
  }
}

TEST_P(Workcell, IsSolvedByEveryPlannerInTheSameWayTwice) {
  const Problem problem = workcell_problem(GetParam());
  const ConfigurationSpace space(problem.scene);
  for (const std::string& planner : planner_names()) {
    const PlanOptions options{.planner = planner, .time_limit = 120};
    const Plan result = plan(space, problem.start, problem.goal, options);
    EXPECT_TRUE(result.solved()) << planner;
    EXPECT_EQ(plan(space, problem.start, problem.goal, options).waypoints, result.waypoints)
        << planner;
  }
}

TEST(FaultCases, HaveTheAnswersAndWarningsThatTheyState) {
  int count = 0;
  for (const auto& entry :
       std::filesystem::directory_iterator(CLEARWAY_SOURCE_DIR "/tests/data/faults")) {
    const std::string expected = read_file(entry.path() / "expected.yaml");
    if (expected.find("answers: [") == std::string::npos) continue;
    bool has_warned = false;
    Scene scene;
    const std::string refusal = error_from([&] {
      scene = load_problem(entry.path() / "problem.yaml",
                           {.on_warning = [&](const std::string&) { has_warned = true; }})
                  .scene;
    });
    if (scene.gripper.empty()) {
      EXPECT_THAT(expected, ::testing::HasSubstr("or: refusal")) << refusal;
      EXPECT_THAT(refusal, ::testing::HasSubstr(entry.path().string()));
      continue;
    }
    const ConfigurationSpace space(scene, {.memory_budget = 4 << 20});
    std::string answers;
    for (const detail::Query& query : detail::read_queries(entry.path() / "queries.csv", {}))
      answers +=
          std::string(answers.empty() ? "" : ", ") + (space.is_free(query) ? "free" : "blocked");
    EXPECT_THAT(expected, ::testing::HasSubstr("answers: [" + answers + "]")) << entry.path();
    EXPECT_TRUE(has_warned || expected.find("with: warning") == std::string::npos) << entry.path();
    ++count;
  }
  EXPECT_GT(count, 0);
}

INSTANTIATE_TEST_SUITE_P(Real, Workcell, real_workcells,
                         [](const auto& test) { return test.param; });

class CadWorkcell : public Workcell {};

TEST_P(CadWorkcell, AgreesWithFclCloseToContact) {
  const Scene scene = workcell_problem(GetParam()).scene;
  const ConfigurationSpace space(scene);
  const Oracle oracle(scene);
  const double band = scene.tolerance + oracle.error();
  Random random(1);
  int free = 0;
  int blocked = 0;
  while (std::min(free, blocked) < 40) {
    const Eigen::Vector3d from = random.within(scene.bounds);
    const Eigen::Vector3d to = random.within(scene.bounds);
    const Contact contact = space.first_contact(from, to);
    if (!contact.blocked() || contact.t == 0) continue;
    const Eigen::Vector3d position = from + (to - from) * contact.t + random.vector(-1, 1) * 1.7e-4;
    const double truth = oracle.distance(position);
    const bool is_free = space.is_free(position);
    ++(is_free ? free : blocked);
    ASSERT_TRUE(is_free ? truth > 0 : truth <= band) << truth << " at " << position.transpose();
    ASSERT_LE(space.distance(position), truth);
    ASSERT_GE(space.distance(position), truth - band);
  }
}

INSTANTIATE_TEST_SUITE_P(Real, CadWorkcell,
                         ::testing::Values("pod_bottle", "station_kinova", "line_kinova"),
                         [](const auto& test) { return test.param; });

class RoomyPlan : public Workcell {};

TEST_P(RoomyPlan, KeepsItsPreferredClearanceAwayFromItsEnds) {
  const Problem problem = workcell_problem(GetParam());
  const ConfigurationSpace space(problem.scene);
  const Motion motion{.preferred_clearance = 0.02};
  const Plan result =
      plan(space, problem.start, problem.goal, {.time_limit = 120, .motion = motion});
  expect_sound_plan(problem.scene, problem.start, problem.goal, motion, result);
  const double at_ends =
      std::min(space.distance(problem.start, 0.02), space.distance(problem.goal, 0.02));
  EXPECT_GE(space.least_clearance(result.trajectory), at_ends / 2);
}

INSTANTIATE_TEST_SUITE_P(Real, RoomyPlan, real_workcells,
                         [](const auto& test) { return test.param; });

class TurningWorkcell : public ::testing::TestWithParam<const char*> {};

TEST_P(TurningWorkcell, HasTheAnswerThatItStates) {
  if (needs_data(GetParam())) {
    SKIP_WITHOUT_WORKCELL_DATA();
  }
  const Problem problem = workcell_problem(GetParam());
  const Plan result = plan(ConfigurationSpace(problem.scene), problem, {.time_limit = 120});
  ASSERT_THAT(read_file(workcell_folder() / "problems" / (std::string(GetParam()) + ".yaml")),
              ::testing::StartsWith("# " + std::string(to_string(result.status))));
  if (result.solved()) expect_sound_turning_plan(problem, result);
}

INSTANTIATE_TEST_SUITE_P(Real, TurningWorkcell,
                         ::testing::Values("turn_cage", "turn_corner", "turn_corner_long",
                                           "turn_kitchen", "turn_pod", "turn_table",
                                           "free_kitchen"),
                         [](const auto& test) { return test.param; });

class SmallCase : public ::testing::TestWithParam<std::pair<const char*, PlanStatus>> {};

TEST_P(SmallCase, HasTheAnswerThatItStates) {
  const auto [name, status] = GetParam();
  if (needs_data(name)) {
    SKIP_WITHOUT_WORKCELL_DATA();
  }
  const Problem problem = workcell_problem(name);
  const Plan result = plan(ConfigurationSpace(problem.scene), problem.start, problem.goal,
                           {.time_limit = 120, .motion = problem.motion});
  EXPECT_EQ(result.status, status);
  if (result.solved())
    expect_sound_plan(problem.scene, problem.start, problem.goal, problem.motion, result);
}

INSTANTIATE_TEST_SUITE_P(Real, SmallCase,
                         ::testing::Values(std::pair{"hole_open", PlanStatus::solved},
                                           std::pair{"hole_shut", PlanStatus::no_path},
                                           std::pair{"sheet", PlanStatus::no_path},
                                           std::pair{"pod_stuck", PlanStatus::no_path},
                                           std::pair{"lift", PlanStatus::solved}),
                         [](const auto& test) { return test.param.first; });

TEST(SmallCases, ALiftWithoutItsContactHasABlockedStart) {
  const Problem lift = workcell_problem("lift");
  EXPECT_EQ(plan(ConfigurationSpace(lift.scene), lift.start, lift.goal).status,
            PlanStatus::invalid_start);
}

}  // namespace
}  // namespace clearway::testing
