// What Clearway's own OMPL planners share: reading the problem and handing in a path.
#pragma once

#include <ompl/base/Planner.h>

#include "ompl_states.hpp"

namespace clearway::detail {

class PositionPlanner : public ompl::base::Planner {
 public:
  PositionPlanner(const ConfigurationSpace& space,
                  const ompl::base::SpaceInformationPtr& information, const std::string& name);

  ompl::base::PlannerStatus solve(const ompl::base::PlannerTerminationCondition& stop) final;

 protected:
  /// Valid positions, at least one of each.
  struct Ends {
    std::vector<Eigen::Vector3d> starts;
    std::vector<Eigen::Vector3d> goals;
    bool goals_are_all = false;  ///< Else they are samples of a larger goal.
  };

  /// Sets `path` if it returns EXACT_SOLUTION.
  virtual ompl::base::PlannerStatus connect(const Ends& ends,
                                            const ompl::base::PlannerTerminationCondition& stop,
                                            std::vector<Eigen::Vector3d>& path) = 0;

  const ConfigurationSpace& space() const { return space_; }
  const StateMap& map() const { return map_; }

 private:
  ConfigurationSpace space_;
  StateMap map_;
};

}  // namespace clearway::detail
