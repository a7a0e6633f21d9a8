// The workcells with robots, where their files are at hand.
#include <fstream>

#include "fixtures/answers.hpp"
#include "fixtures/files.hpp"
#include "io/problem/query_file.hpp"
#include "oracles/robot_oracle.hpp"

namespace clearway::testing {
namespace {

class RobotWorkcell : public ::testing::TestWithParam<std::string> {};

TEST_P(RobotWorkcell, AgreesWithEveryExpectedAnswer) {
  if (needs_data(GetParam())) {
    SKIP_WITHOUT_WORKCELL_DATA();
  }
  const Problem problem = workcell_problem(GetParam());
  const RobotSpace space(Robot(*problem.robot), problem.scene);
  const RobotOracle oracle(*problem.robot, problem.scene);
  EXPECT_TRUE(space.is_free(problem.start_state) && space.is_free(problem.goal_state));

  const std::string stem = workcell_folder() / "answers" / GetParam();
  std::ifstream expected(stem + ".expected.csv");
  std::string answer;
  std::getline(expected, answer);
  int line = 0;
  for (const std::vector<JointVector>& states :
       detail::read_state_queries(stem + ".queries.csv", problem.robot->planned, {})) {
    SCOPED_TRACE("line " + std::to_string(++line));
    ASSERT_TRUE(std::getline(expected, answer));
    const RobotContact contact = space.first_contact(states);
    ASSERT_EQ(contact.blocked(), answer.starts_with("blocked"));
    EXPECT_EQ(space.is_free(states), !contact.blocked());
    if (!contact.blocked()) continue;
    EXPECT_LE(contact.t, std::stod(answer.substr(answer.find(',') + 1)) + 1e-9);
    if (contact.obstacle == Contact::out_of_bounds) continue;
    EXPECT_LE(oracle.distance(curve_state(states, contact.t), contact),
              oracle.clearance_of(contact) + space.tolerance() + oracle.error(contact));
  }
  EXPECT_GT(line, 100);
}

INSTANTIATE_TEST_SUITE_P(Real, RobotWorkcell,
                         ::testing::Values("arm_cage", "arm_kitchen", "gantry_beam", "scara_wire"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace clearway::testing
