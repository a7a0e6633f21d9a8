// OMPL's planners on a state space of a robot's joints.
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/base/spaces/SE2StateSpace.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/kpiece/KPIECE1.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

#include "clearway/ompl.hpp"
#include "fixtures/files.hpp"
#include "fixtures/robots.hpp"

namespace clearway::testing {
namespace {

namespace ob = ompl::base;
namespace og = ompl::geometric;

/// The outstretched needle meets the wire where the shoulder is at 0.
class ScaraInOmpl : public ::testing::Test {
 protected:
  static ob::StateSpacePtr joints_with_circle_at(unsigned place) {
    auto states = std::make_shared<ob::CompoundStateSpace>();
    if (place > 0) states->addSubspace(std::make_shared<ob::RealVectorStateSpace>(place), 1);
    states->addSubspace(std::make_shared<ob::SO2StateSpace>(), 1);
    states->addSubspace(std::make_shared<ob::RealVectorStateSpace>(2 - place), 1);
    return states;
  }

  ob::SpaceInformationPtr installed_on(const ob::StateSpacePtr& states) const {
    auto information = std::make_shared<ob::SpaceInformation>(states);
    use_in_ompl(space_, information);
    information->setup();
    return information;
  }

  static ob::ScopedState<> at(const ob::SpaceInformationPtr& information, double shoulder) {
    ob::ScopedState<> state(information);
    state = std::vector<double>{shoulder, 0, 0.05};
    return state;
  }

  Scene scene_{.obstacles = {{"wire", Box{{0.2, 5e-4, 5e-4}}, {0.65, 0, 0.3}}}};
  RobotSpace space_{Robot(needle_scara()), scene_};
  ob::SpaceInformationPtr information_ =
      installed_on(std::make_shared<ob::RealVectorStateSpace>(3));
};

TEST_F(ScaraInOmpl, PlannersGoRoundAWireThatSamplesWouldMiss) {
  for (const ob::PlannerPtr& planner :
       std::array<ob::PlannerPtr, 2>{std::make_shared<og::RRTConnect>(information_),
                                     std::make_shared<og::KPIECE1>(information_)}) {
    og::SimpleSetup setup(information_);
    setup.setStartAndGoalStates(at(information_, -0.83), at(information_, 0.7));
    setup.setPlanner(planner);
    ASSERT_EQ(setup.solve(60), ob::PlannerStatus::EXACT_SOLUTION);
    std::vector<JointVector> path;
    for (const ob::State* state : setup.getSolutionPath().getStates())
      path.emplace_back(Eigen::Vector3d(state->as<ob::RealVectorStateSpace::StateType>()->values));
    EXPECT_FALSE(space_.is_free(path.front(), path.back()));
    for (std::size_t i = 0; i + 1 < path.size(); ++i)
      EXPECT_TRUE(space_.is_free(path[i], path[i + 1]));
  }
}

TEST_F(ScaraInOmpl, GetsItsRangesItsClearanceAndALastValidState) {
  const ob::RealVectorBounds& bounds =
      information_->getStateSpace()->as<ob::RealVectorStateSpace>()->getBounds();
  EXPECT_THAT(bounds.high, ::testing::ElementsAre(2 * std::numbers::pi, 3.1, 0.1));
  EXPECT_NEAR(information_->getStateValidityChecker()->clearance(at(information_, 0.1).get()),
              0.7 * std::sin(0.1) - 7.5e-4, 2e-4);
  ob::ScopedState<> last(information_);
  std::pair<ob::State*, double> last_valid{last.get(), 0};
  EXPECT_FALSE(
      information_->checkMotion(at(information_, -1).get(), at(information_, 1).get(), last_valid));
  EXPECT_TRUE(information_->isValid(last.get()));
  EXPECT_THAT(last[0], ::testing::AllOf(::testing::Gt(-0.05), ::testing::Lt(0)));
  EXPECT_NEAR(last[0], 2 * last_valid.second - 1, 1e-12);
}

TEST_F(ScaraInOmpl, ACircleTurnsTheShorterWay) {
  const ob::SpaceInformationPtr circle = installed_on(joints_with_circle_at(0));
  EXPECT_TRUE(circle->checkMotion(at(circle, -2).get(), at(circle, 2).get()));
  EXPECT_FALSE(circle->checkMotion(at(circle, -1).get(), at(circle, 1).get()));
  EXPECT_FALSE(information_->checkMotion(at(information_, -2).get(), at(information_, 2).get()));
}

TEST_F(ScaraInOmpl, RefusesOtherStateSpaces) {
  for (const ob::StateSpacePtr& states : std::array<ob::StateSpacePtr, 2>{
           std::make_shared<ob::RealVectorStateSpace>(4), std::make_shared<ob::SE2StateSpace>()})
    EXPECT_THAT(error_from([&] { installed_on(states); }),
                ::testing::HasSubstr("one dimension for each of shoulder, elbow, quill"));
  EXPECT_THAT(error_from([&] { installed_on(joints_with_circle_at(1)); }),
              ::testing::HasSubstr("joint 'elbow' has a range"));
}

}  // namespace
}  // namespace clearway::testing
