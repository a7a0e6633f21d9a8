// What Clearway's own OMPL planners share: reading the problem and handing in a path.
#pragma once

#include <ompl/base/Planner.h>

#include "ompl_states.hpp"
#include "path.hpp"

namespace clearway::detail {

class PositionPlanner : public ompl::base::Planner {
 public:
  PositionPlanner(const ConfigurationSpace& space,
                  const ompl::base::SpaceInformationPtr& information, const std::string& name);

  ompl::base::PlannerStatus solve(const ompl::base::PlannerTerminationCondition& stop) final;

 protected:
  /// All positions are valid. Sets `path` if it returns EXACT_SOLUTION.
  virtual ompl::base::PlannerStatus connect(const std::vector<Eigen::Vector3d>& starts,
                                            const std::vector<Eigen::Vector3d>& goals,
                                            const ompl::base::PlannerTerminationCondition& stop,
                                            Path& path) = 0;

  const ConfigurationSpace& space() const { return space_; }
  const StateMap& map() const { return map_; }

 private:
  ConfigurationSpace space_;
  StateMap map_;
};

}  // namespace clearway::detail
