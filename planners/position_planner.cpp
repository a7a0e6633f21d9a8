#include "position_planner.hpp"

#include <ompl/base/ScopedState.h>
#include <ompl/base/goals/GoalSampleableRegion.h>
#include <ompl/geometric/PathGeometric.h>

namespace clearway::detail {
namespace {

namespace ob = ompl::base;

/// Of a goal region, only so many samples are tried.
constexpr unsigned goal_sample_limit = 64;

}  // namespace

PositionPlanner::PositionPlanner(const ConfigurationSpace& space,
                                 const ob::SpaceInformationPtr& information,
                                 const std::string& name)
    : Planner(required(information), name), space_(space), map_(space, *information) {
  specs_.recognizedGoal = ob::GOAL_SAMPLEABLE_REGION;
}

ob::PlannerStatus PositionPlanner::solve(const ob::PlannerTerminationCondition& stop) {
  checkValidity();
  const auto* region = dynamic_cast<const ob::GoalSampleableRegion*>(pdef_->getGoal().get());
  if (region == nullptr) return ob::PlannerStatus::UNRECOGNIZED_GOAL_TYPE;
  const auto add_if_valid = [&](const ob::State* state, std::vector<Eigen::Vector3d>& positions) {
    if (si_->satisfiesBounds(state) && space_.is_free(map_.read(state)))
      positions.push_back(map_.read(state));
  };
  Ends ends;
  auto& [starts, goals, goals_are_all] = ends;
  for (unsigned i = 0; i < pdef_->getStartStateCount(); ++i)
    add_if_valid(pdef_->getStartState(i), starts);
  if (starts.empty()) return ob::PlannerStatus::INVALID_START;
  goals_are_all = region->maxSampleCount() <= goal_sample_limit;
  ob::ScopedState<> state(si_);
  for (unsigned i = 0; i < std::min(region->maxSampleCount(), goal_sample_limit); ++i) {
    region->sampleGoal(state.get());
    add_if_valid(state.get(), goals);
  }
  if (goals.empty()) return ob::PlannerStatus::INVALID_GOAL;

  std::vector<Eigen::Vector3d> path;
  const ob::PlannerStatus status = connect(ends, stop, path);
  if (status != ob::PlannerStatus::EXACT_SOLUTION) return status;
  auto solution = std::make_shared<ompl::geometric::PathGeometric>(si_);
  for (const Eigen::Vector3d& position : path) {
    map_.write(position, state.get());
    solution->append(state.get());
  }
  pdef_->addSolutionPath(solution, false, 0, getName());
  return status;
}

}  // namespace clearway::detail
