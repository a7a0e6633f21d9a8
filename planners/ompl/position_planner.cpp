#include "planners/ompl/position_planner.hpp"

#include <ompl/base/ScopedState.h>
#include <ompl/geometric/PathGeometric.h>

#include <algorithm>

#include "math/eigen.hpp"
#include "planners/ompl/goal_reader.hpp"

namespace clearway::detail {

namespace ob = ompl::base;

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
  barrier_.clear();
  GoalReader goal(space_, map_, *region);
  Round round{{free_starts()}, 0, 0, [&] { return stop(); }, [&] { return goal.has_unread(); }};
  SearchEnds& ends = round.ends;
  if (ends.starts.empty()) return ob::PlannerStatus::INVALID_START;

  Vector<Index> barrier;
  bool is_proved = true;
  do {
    round.first_new_goal = ends.goals.size();
    goal.read(ends);
    if (!ends.has_goal()) continue;
    const SearchResult result = connect(round);
    if (result.outcome == SearchOutcome::found) {
      if (std::ranges::count(ends.goals, result.path.back()) > 0 ||
          goal.accepts(result.path.back())) {
        hand_in(result.path);
        return ob::PlannerStatus::EXACT_SOLUTION;
      }
      goal.forget_threshold();
      ends.balls.clear();
    } else if (result.outcome == SearchOutcome::stopped) {
      ++round.stopped_rounds;
    } else {
      is_proved = is_proved && result.outcome == SearchOutcome::no_path;
      append(barrier, result.barrier);
      ends = {ends.starts};
    }
  } while (ends.has_goal() ? !stop() : goal.wait(round.stop));

  if (is_proved && !ends.has_goal() && !barrier.empty() && goal.is_all_read()) barrier_ = barrier;
  if (!goal.saw_free_state()) return ob::PlannerStatus::INVALID_GOAL;
  if (barrier_.empty()) return ob::PlannerStatus::TIMEOUT;
  return infeasible();
}

Vector<Vec3> PositionPlanner::free_starts() const {
  Vector<Vec3> starts;
  for (unsigned i = 0; i < pdef_->getStartStateCount(); ++i) {
    const ob::State* state = pdef_->getStartState(i);
    if (si_->satisfiesBounds(state) && space_.is_free(map_.read(state)))
      starts.push_back(from_eigen(map_.read(state)));
  }
  return starts;
}

void PositionPlanner::hand_in(const Path& path) {
  auto solution = std::make_shared<ompl::geometric::PathGeometric>(si_);
  ob::ScopedState<> state(si_);
  for (const Vec3& position : path) {
    map_.write(to_eigen(position), state.get());
    solution->append(state.get());
  }
  pdef_->addSolutionPath(solution, false, 0, getName());
}

Aabb PositionPlanner::state_bounds() const {
  const ob::RealVectorBounds& limits =
      si_->getStateSpace()->as<ob::RealVectorStateSpace>()->getBounds();
  Bounds bounds = space_.bounds();
  for (unsigned axis = 0; axis < si_->getStateDimension(); ++axis) {
    bounds.min[axis] = std::max(bounds.min[axis], limits.low[axis]);
    bounds.max[axis] = std::min(bounds.max[axis], limits.high[axis]);
  }
  return from_eigen(bounds);
}

}  // namespace clearway::detail
