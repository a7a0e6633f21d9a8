#include "clearway/ompl.hpp"

#include <ompl/base/Planner.h>
#include <ompl/base/ScopedState.h>
#include <ompl/base/SpaceInformation.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/base/spaces/SE2StateSpace.h>

#include <thread>

#include "fixtures/files.hpp"
#include "fixtures/scenes.hpp"

namespace clearway::testing {
namespace {

namespace ob = ompl::base;
using ::testing::HasSubstr;

ob::SpaceInformationPtr information_for(const ob::StateSpacePtr& states, const Scene& scene) {
  auto information = std::make_shared<ob::SpaceInformation>(states);
  use_in_ompl(ConfigurationSpace(scene), information);
  information->setup();
  return information;
}

class TwoThinWalls : public ::testing::Test {
 protected:
  static Scene scene() {
    const Box wall{{1e-4, 3, 3}};
    Scene scene =
        scene_of(Sphere{0.001}, {{"second", wall, {0.5, 0, 0}}, {"first", wall, {-0.3, 0, 0}}});
    scene.clearance = 0.002;
    return scene;
  }

  ob::ScopedState<> at(double x, double y = 0) const {
    ob::ScopedState<> state(information_);
    state = std::vector<double>{x, y, 0};
    return state;
  }

  static constexpr double first_contact_x = -0.3 - 0.00305;
  ob::SpaceInformationPtr information_ =
      information_for(std::make_shared<ob::RealVectorStateSpace>(3), scene());
};

TEST_F(TwoThinWalls, LastValidStopsBeforeTheFirst) {
  for (int alias = 0; alias < 3; ++alias) {
    std::array states{at(-0.8), at(0.8), at(0)};
    std::pair<ob::State*, double> last{states[alias].get(), -1};
    EXPECT_FALSE(information_->checkMotion(states[0].get(), states[1].get(), last));
    EXPECT_NEAR(states[alias][0], first_contact_x - 3e-4, 3e-4);
    EXPECT_NEAR(states[alias][0], -0.8 + 1.6 * last.second, 1e-12);
    EXPECT_TRUE(information_->isValid(last.first));
    EXPECT_TRUE(information_->checkMotion(at(-0.8).get(), last.first));
  }
  std::pair<ob::State*, double> no_state{nullptr, -1};
  EXPECT_FALSE(information_->checkMotion(at(-0.8).get(), at(0.8).get(), no_state));
  EXPECT_NEAR(no_state.second, 0.31, 0.001);
}

TEST_F(TwoThinWalls, LastValidIsValidAtAGrazingAngleAndAtTheBounds) {
  ob::ScopedState<> state = at(0);
  std::pair<ob::State*, double> last{state.get(), -1};
  EXPECT_FALSE(information_->checkMotion(at(first_contact_x - 3e-4, -1).get(),
                                         at(first_contact_x + 1e-4, 1).get(), last));
  EXPECT_TRUE(information_->isValid(state.get()));
  EXPECT_FALSE(information_->checkMotion(at(0).get(), at(0, 3).get(), last));
  EXPECT_TRUE(information_->isValid(state.get()));
  EXPECT_NEAR(state[1], 1, 1e-3);
}

TEST_F(TwoThinWalls, LastValidIsLeftAloneOnSuccess) {
  ob::ScopedState<> state = at(0.9);
  std::pair<ob::State*, double> last{state.get(), -1};
  EXPECT_TRUE(information_->checkMotion(at(0).get(), at(0.4).get(), last));
  EXPECT_EQ(state[0], 0.9);
  EXPECT_EQ(last.second, -1);
}

TEST_F(TwoThinWalls, ClearanceIsTheRoomBeyondTheScenesOwn) {
  EXPECT_NEAR(information_->getStateValidityChecker()->clearance(at(-0.5).get()),
              first_contact_x + 0.5 - 1e-4, 1e-4);
}

TEST_F(TwoThinWalls, CountersLoseNoMotionAcrossThreads) {
  const auto check_many = [&] {
    const std::array states{at(-0.8), at(0), at(0.1)};
    for (int i = 0; i < 50000; ++i)
      information_->checkMotion(states[1].get(), states[i % 2 == 0 ? 0 : 2].get());
  };
  { const std::array threads{std::jthread(check_many), std::jthread(check_many)}; }
  EXPECT_EQ(information_->getMotionValidator()->getValidMotionCount(), 50000U);
  EXPECT_EQ(information_->getMotionValidator()->getInvalidMotionCount(), 50000U);
}

TEST_F(TwoThinWalls, TheDefaultProjectionKeepsEveryDimension) {
  Eigen::VectorXd projected(3);
  const auto projection = information_->getStateSpace()->getDefaultProjection();
  ASSERT_EQ(projection->getDimension(), 3U);
  projection->project(at(0.1, 0.2).get(), projected);
  EXPECT_EQ(projected, Eigen::Vector3d(0.1, 0.2, 0));
}

TEST(Ompl, TheSamplerGivesFreeStatesWithinTheUsersBounds) {
  auto states = std::make_shared<ob::RealVectorStateSpace>(3);
  states->setBounds(-0.9, 0.9);
  const auto information = information_for(states, scene_of(Sphere{0.1}, {{"ball", Sphere{0.8}}}));
  const ob::ValidStateSamplerPtr sampler = information->allocValidStateSampler();
  ob::ScopedState<> state(information);
  ob::ScopedState<> near(information);
  const auto is_free = [](const ob::ScopedState<>& s) {
    return std::hypot(s[0], s[1], s[2]) > 0.9 && s.satisfiesBounds();
  };
  for (int i = 0; i < 2000; ++i) {
    ASSERT_TRUE(sampler->sample(state.get()) && is_free(state));
    ASSERT_TRUE(sampler->sampleNear(near.get(), state.get(), 0.05) && is_free(near));
    ASSERT_LT(near.distance(state), 0.09);
  }
  const auto full = information_for(states, scene_of(Sphere{0.1}, {{"ball", Sphere{3}}}));
  EXPECT_FALSE(full->allocValidStateSampler()->sample(state.get()));
}

TEST(Ompl, OneRoadmapAnswersManyQueries) {
  const Scene scene = scene_of(Box{{0.1, 0.1, 0.1}}, wall_with_hole(0.6));
  const auto information = information_for(std::make_shared<ob::RealVectorStateSpace>(3), scene);
  const ob::PlannerPtr planner = make_roadmap_planner(ConfigurationSpace(scene), information);
  const auto roadmap_size = [&] {
    ob::PlannerData data(information);
    planner->getPlannerData(data);
    return data.numVertices();
  };
  unsigned size_after_first = 0;
  for (int i = 0; i < 20; ++i) {
    ob::ScopedState<> start(information);
    ob::ScopedState<> goal(information);
    start = std::vector{-0.5, -0.9 + 0.09 * i, 0.8};
    goal = std::vector{0.5, -0.7, 0.9 - 0.09 * i};
    const auto problem = std::make_shared<ob::ProblemDefinition>(information);
    problem->setStartAndGoalStates(start, goal);
    planner->clearQuery();
    planner->setProblemDefinition(problem);
    ASSERT_EQ(planner->solve(120.0), ob::PlannerStatus::EXACT_SOLUTION);
    EXPECT_TRUE(problem->getSolutionPath()->check());
    if (i == 0) size_after_first = roadmap_size();
  }
  EXPECT_GT(size_after_first, 1000U);
  EXPECT_EQ(roadmap_size(), size_after_first);
  planner->clear();
  EXPECT_EQ(roadmap_size(), 0U);
}

TEST(Ompl, TheCompletePlannerKeepsToTheStateSpacesBounds) {
  const Scene scene = scene_of(Box{{0.1, 0.1, 0.1}}, wall_with_hole(0.102));
  for (const double highest_y : {0.5, 0.2}) {
    const auto states = std::make_shared<ob::RealVectorStateSpace>();
    for (const double high : {1.0, highest_y, 1.0}) states->addDimension(-0.9, high);
    const auto information = information_for(states, scene);
    ob::ScopedState<> start(information);
    ob::ScopedState<> goal(information);
    start = std::vector{-0.5, 0.0, 0.0};
    goal = std::vector{0.5, 0.0, 0.0};
    const auto problem = std::make_shared<ob::ProblemDefinition>(information);
    problem->setStartAndGoalStates(start, goal);
    const ob::PlannerPtr planner = make_complete_planner(ConfigurationSpace(scene), information);
    planner->setProblemDefinition(problem);
    const ob::PlannerStatus status = planner->solve(120.0);
    ob::PlannerData data(information);
    planner->getPlannerData(data);
    if (highest_y > 0.31) {
      ASSERT_EQ(status, ob::PlannerStatus::EXACT_SOLUTION);
      EXPECT_TRUE(problem->getSolutionPath()->check());
    } else {
      EXPECT_FALSE(status);
      EXPECT_NE(status, ob::PlannerStatus::TIMEOUT);
      EXPECT_THAT(data.properties["blocking"], HasSubstr("left"));
    }
  }
}

TEST(Ompl, TakesThePlaneForPlanarBoundsAndNoOtherSpace) {
  Scene scene = scene_of(Sphere{0.1}, {{"ball", Sphere{0.1}, {0, 0, 0.5}}});
  const auto refusal = [&](const ob::StateSpacePtr& states) {
    return error_from([&] { information_for(states, scene); });
  };
  const auto plane = std::make_shared<ob::RealVectorStateSpace>(2);
  EXPECT_THAT(refusal(plane), HasSubstr("needs planar bounds"));
  EXPECT_THAT(refusal(std::make_shared<ob::RealVectorStateSpace>(6)), HasSubstr("of dimension 6"));
  EXPECT_THAT(refusal(std::make_shared<ob::SE2StateSpace>()), HasSubstr("needs planar bounds"));
  EXPECT_THAT(refusal(std::make_shared<ob::SO2StateSpace>()), HasSubstr("SO2"));

  scene.bounds.min.z() = scene.bounds.max.z() = 0.5;
  const auto information = information_for(plane, scene);
  ob::ScopedState<> state(information);
  state = std::vector<double>{0.19, 0};
  EXPECT_FALSE(information->isValid(state.get()));
  state[0] = 0.21;
  EXPECT_TRUE(information->isValid(state.get()));
}

}  // namespace
}  // namespace clearway::testing
