#include "plan_peers.hpp"

#include <ompl/base/DiscreteMotionValidator.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/geometric/SimpleSetup.h>
#include <ompl/geometric/planners/informedtrees/BITstar.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>

namespace clearway::bench {
namespace {

namespace ob = ompl::base;
namespace og = ompl::geometric;

Eigen::Vector3d position_of(const ob::State* state) {
  return Eigen::Vector3d(state->as<ob::RealVectorStateSpace::StateType>()->values);
}

/// The same samples as OMPL's own validator, without its allocations.
class PeerValidator final : public ob::DiscreteMotionValidator {
 public:
  PeerValidator(const ob::SpaceInformationPtr& information, const Peer& peer)
      : DiscreteMotionValidator(information), peer_(peer) {}

  using DiscreteMotionValidator::checkMotion;
  bool checkMotion(const ob::State* from, const ob::State* to) const override {
    return peer_.is_free(position_of(from), position_of(to));
  }

 private:
  const Peer& peer_;
};

template <class Planner>
og::SimpleSetup setup_for(const Problem& problem) {
  ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
  const auto states = std::make_shared<ob::RealVectorStateSpace>();
  for (int axis = 0; axis < 3; ++axis)
    states->addDimension(problem.scene.bounds.min[axis], problem.scene.bounds.max[axis]);
  og::SimpleSetup setup(states);
  ob::ScopedState<> start(states);
  ob::ScopedState<> goal(states);
  start = std::vector(problem.start.begin(), problem.start.end());
  goal = std::vector(problem.goal.begin(), problem.goal.end());
  setup.setStartAndGoalStates(start, goal);
  setup.setPlanner(std::make_shared<Planner>(setup.getSpaceInformation()));
  return setup;
}

}  // namespace

double time_rrt_connect(const Peer& peer, const Problem& problem, bool simplify) {
  og::SimpleSetup setup = setup_for<og::RRTConnect>(problem);
  setup.setStateValidityChecker(
      [&](const ob::State* state) { return peer.is_free(position_of(state)); });
  setup.getSpaceInformation()->setMotionValidator(
      std::make_shared<PeerValidator>(setup.getSpaceInformation(), peer));
  setup.setup();
  // A timeout counts as the time it took. A limit below 1 s keeps OMPL from starting a timer
  // thread.
  setup.solve(0.99);
  if (!simplify || !setup.haveExactSolutionPath()) return setup.getLastPlanComputationTime();
  setup.simplifySolution();
  return setup.getLastPlanComputationTime() + setup.getLastSimplificationTime();
}

double bit_star_length(const ConfigurationSpace& space, const Problem& problem, double seconds) {
  og::SimpleSetup setup = setup_for<og::BITstar>(problem);
  use_in_ompl(space, setup.getSpaceInformation());
  setup.solve(seconds);
  return setup.haveExactSolutionPath() ? setup.getSolutionPath().length() : NAN;
}

}  // namespace clearway::bench
