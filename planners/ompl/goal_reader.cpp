#include "planners/ompl/goal_reader.hpp"

#include <ompl/base/ScopedState.h>
#include <ompl/base/goals/GoalLazySamples.h>
#include <ompl/base/goals/GoalState.h>

#include <thread>
#include <typeinfo>

#include "math/eigen.hpp"

namespace clearway::detail {
namespace {

namespace ob = ompl::base;

/// So many samples are drawn at a time from a goal that is no list of states.
constexpr unsigned samples_per_read = 64;

/// A threshold below this share of the tolerance, such as OMPL's default, stands for a point.
constexpr double least_radius_in_tolerances = 1e-6;

}  // namespace

GoalReader::GoalReader(const ConfigurationSpace& space, const StateMap& map,
                       const ob::GoalSampleableRegion& goal)
    : space_(space), map_(map), goal_(goal), radius_(goal.getThreshold()) {
  if (!(radius_ > least_radius_in_tolerances * space.tolerance())) radius_ = 0;
}

bool GoalReader::has_unread() const { return read_count_ < goal_.maxSampleCount(); }

bool GoalReader::is_sampling() const {
  if (const auto* lazy = dynamic_cast<const ob::GoalLazySamples*>(&goal_))
    return lazy->isSampling();
  return !goal_.canSample() && goal_.couldSample();
}

bool GoalReader::wait(const StopTest& stop) const {
  while (!stop()) {
    // In this order, a state that comes just before the sampling ends is not missed.
    const bool was_sampling = is_sampling();
    if (has_unread()) return true;
    if (!was_sampling) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return false;
}

void GoalReader::read(SearchEnds& ends) {
  const ob::SpaceInformationPtr& information = goal_.getSpaceInformation();
  const auto* list = dynamic_cast<const ob::GoalStates*>(&goal_);
  const unsigned unread = std::max(goal_.maxSampleCount(), read_count_) - read_count_;
  ob::ScopedState<> state(information);
  for (unsigned i = 0; i < (list != nullptr ? unread : std::min(unread, samples_per_read)); ++i) {
    if (list != nullptr && read_count_ < list->getStateCount()) {
      state = list->getState(read_count_);
    } else {
      goal_.sampleGoal(state.get());
    }
    ++read_count_;
    const Eigen::Vector3d position = map_.read(state.get());
    if (!position.allFinite()) continue;
    if (radius_ > 0) ends.balls.push_back({from_eigen(position), radius_});
    if (!state.satisfiesBounds() || !space_.is_free(position)) continue;
    ends.goals.push_back(from_eigen(position));
    saw_free_state_ = true;
  }
}

bool GoalReader::accepts(Vec3 position) const {
  ob::ScopedState<> state(goal_.getSpaceInformation());
  map_.write(to_eigen(position), state.get());
  return goal_.isSatisfied(state.get());
}

bool GoalReader::is_all_read() const {
  // A derived goal or state space may measure distance in its own way.
  const std::type_info& kind = typeid(goal_);
  const ob::StateSpace& states = *goal_.getSpaceInformation()->getStateSpace();
  const bool is_point = goal_.getThreshold() <= least_radius_in_tolerances * space_.tolerance();
  return (kind == typeid(ob::GoalState) || kind == typeid(ob::GoalStates) ||
          kind == typeid(ob::GoalLazySamples)) &&
         (is_point || (radius_ > 0 && typeid(states) == typeid(ob::RealVectorStateSpace))) &&
         !is_sampling() && !has_unread();
}

}  // namespace clearway::detail
