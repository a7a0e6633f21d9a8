// The real workcells, where their files are at hand.
#include "answers.hpp"
#include "files.hpp"
#include "oracle.hpp"

namespace clearway::testing {
namespace {

class Workcell : public ::testing::TestWithParam<const char*> {
 protected:
  void SetUp() override { SKIP_WITHOUT_SHARED_DATA(); }
};

TEST_P(Workcell, AgreesWithEveryExpectedAnswer) {
  for (const std::size_t budget : {256 << 20, 16 << 10}) {
    const ConfigurationSpace space(shared_problem(GetParam()).scene,
                                   {.memory_budget = budget, .backend = Backend::cpu});
    expect_shared_answers(GetParam(), space, [&](const auto& points, std::size_t size) {
      std::vector<Contact> contacts(points.size() / size);
      space.first_contacts(points, size, contacts);
      return contacts;
    });
  }
}

TEST_P(Workcell, IsSolvedWithoutContact) {
  const Problem problem = shared_problem(GetParam());
  const ConfigurationSpace space(problem.scene);
  const Oracle oracle(problem.scene);
  for (const char* planner : {"RRTConnect", "BatchPRM"}) {
    const Plan result =
        plan(space, problem.start, problem.goal, {.planner = planner, .time_limit = 120});
    ASSERT_TRUE(result.solved()) << result.message;
    EXPECT_EQ(result.waypoints.front(), problem.start);
    EXPECT_EQ(result.waypoints.back(), problem.goal);
    for (std::size_t i = 0; i + 1 < result.waypoints.size(); ++i) {
      EXPECT_GT(oracle.first_contact(std::span(result.waypoints).subspan(i, 2)), 1) << planner;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Shared, Workcell, real_workcells,
                         [](const auto& test) { return test.param; });

TEST(Sheet, StopsEveryPlanner) {
  SKIP_WITHOUT_SHARED_DATA();
  const Problem problem = shared_problem("sheet");
  const ConfigurationSpace space(problem.scene);
  for (const std::string& planner : planner_names()) {
    EXPECT_FALSE(
        plan(space, problem.start, problem.goal, {.planner = planner, .time_limit = 0.2}).solved())
        << planner;
  }
}

}  // namespace
}  // namespace clearway::testing
