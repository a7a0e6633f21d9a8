#include "plan_peers.hpp"

#include <ompl/base/DiscreteMotionValidator.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/base/spaces/SO2StateSpace.h>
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

/// For states of a position and an angle, which is of SO(2) on an endless wrist.
class WristValidator final : public ob::DiscreteMotionValidator {
 public:
  WristValidator(const ob::SpaceInformationPtr& information, const Peer& peer, const Turn& turn)
      : DiscreteMotionValidator(information),
        peer_(peer),
        axis_(turn.axis.normalized()),
        is_endless_(std::isinf(turn.max - turn.min)) {}

  Eigen::Isometry3d pose_of(const ob::State* state) const {
    return Eigen::Translation3d(position_of(state->as<ob::CompoundState>()->components[0])) *
           Eigen::AngleAxisd(angle_of(state), axis_);
  }

  using DiscreteMotionValidator::checkMotion;
  bool checkMotion(const ob::State* from, const ob::State* to) const override {
    const Eigen::Isometry3d first = pose_of(from);
    const double turn = angle_of(to) - angle_of(from);
    return peer_.is_free_turning(
        first, position_of(to->as<ob::CompoundState>()->components[0]) - first.translation(),
        {is_endless_ ? std::remainder(turn, 2 * std::numbers::pi) : turn, axis_});
  }

 private:
  double angle_of(const ob::State* state) const {
    const auto& parts = *state->as<ob::CompoundState>();
    return is_endless_ ? parts.as<ob::SO2StateSpace::StateType>(1)->value
                       : parts.as<ob::RealVectorStateSpace::StateType>(1)->values[0];
  }

  const Peer& peer_;
  Eigen::Vector3d axis_;
  bool is_endless_;
};

ob::StateSpacePtr positions_within(const Bounds& bounds) {
  const auto states = std::make_shared<ob::RealVectorStateSpace>();
  for (int axis = 0; axis < 3; ++axis) states->addDimension(bounds.min[axis], bounds.max[axis]);
  return states;
}

double time_to_solve(og::SimpleSetup& setup, bool simplify) {
  setup.setup();
  // A timeout counts as the time it took. A limit below 1 s keeps OMPL from starting a timer
  // thread.
  setup.solve(0.99);
  if (!simplify || !setup.haveExactSolutionPath()) return setup.getLastPlanComputationTime();
  setup.simplifySolution();
  return setup.getLastPlanComputationTime() + setup.getLastSimplificationTime();
}

template <class Planner>
og::SimpleSetup setup_for(const Problem& problem) {
  ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
  const ob::StateSpacePtr states = positions_within(problem.scene.bounds);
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
  return time_to_solve(setup, simplify);
}

double time_turning_rrt_connect(const Peer& peer, const Problem& problem, double lever) {
  ompl::msg::setLogLevel(ompl::msg::LOG_NONE);
  const Turn& turn = problem.scene.turn;
  const auto states = std::make_shared<ob::CompoundStateSpace>();
  states->addSubspace(positions_within(problem.scene.bounds), 1);
  if (std::isinf(turn.max - turn.min)) {
    states->addSubspace(std::make_shared<ob::SO2StateSpace>(), lever);
  } else {
    const auto angles = std::make_shared<ob::RealVectorStateSpace>();
    angles->addDimension(turn.min, turn.max);
    states->addSubspace(angles, lever);
  }
  og::SimpleSetup setup(states);
  const auto state_at = [&](const Eigen::Vector3d& position, double angle) {
    ob::ScopedState<> state(states);
    state = std::vector{position.x(), position.y(), position.z(), angle};
    state.enforceBounds();
    return state;
  };
  setup.setStartAndGoalStates(state_at(problem.start, problem.start_angle),
                              state_at(problem.goal, problem.goal_angle));
  setup.setPlanner(std::make_shared<og::RRTConnect>(setup.getSpaceInformation()));
  const auto validator = std::make_shared<WristValidator>(setup.getSpaceInformation(), peer, turn);
  setup.setStateValidityChecker(
      [&](const ob::State* state) { return peer.is_free_at(validator->pose_of(state)); });
  setup.getSpaceInformation()->setMotionValidator(validator);
  return time_to_solve(setup, true);
}

double bit_star_length(const ConfigurationSpace& space, const Problem& problem, double seconds) {
  og::SimpleSetup setup = setup_for<og::BITstar>(problem);
  use_in_ompl(space, setup.getSpaceInformation());
  setup.solve(seconds);
  return setup.haveExactSolutionPath() ? setup.getSolutionPath().length() : NAN;
}

}  // namespace clearway::bench
