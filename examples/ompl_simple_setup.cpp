// Plugs Clearway into an OMPL program that already has its own SimpleSetup.
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/SimpleSetup.h>

#include <clearway/clearway.hpp>
#include <iostream>

int main() try {
  clearway::Scene scene;
  scene.gripper = {{"cup", clearway::Cylinder{0.02, 0.1}, {0, 0, 0.1}},
                   {"carton", clearway::Box{{0.2, 0.15, 0.1}}}};
  scene.obstacles = {{"divider", clearway::Box{{0.002, 2, 0.6}}, {0, 0, 0.3}}};
  scene.bounds = {{-0.6, -0.4, 0}, {0.6, 0.4, 0.9}};
  scene.clearance = 0.005;
  const clearway::ConfigurationSpace space(scene);

  const auto states = std::make_shared<ompl::base::RealVectorStateSpace>(3);
  ompl::geometric::SimpleSetup setup(states);
  clearway::use_in_ompl(space,
                        setup.getSpaceInformation());  // In place of your own validity checker.

  ompl::base::ScopedState<> start(states);
  ompl::base::ScopedState<> goal(states);
  start = std::vector{-0.5, 0.0, 0.1};
  goal = std::vector{0.5, 0.2, 0.1};
  setup.setStartAndGoalStates(start, goal);
  if (setup.solve(10.0) != ompl::base::PlannerStatus::EXACT_SOLUTION) return 1;
  setup.simplifySolution();
  setup.getSolutionPath().printAsMatrix(std::cout);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 2;
}
