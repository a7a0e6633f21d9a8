

#include "clearway/ompl.hpp"
#include "clearway/plan.hpp"
#include "complete_search.hpp"
#include "geometry/eigen.hpp"
#include "position_planner.hpp"
#include "support/messages.hpp"

namespace clearway {
namespace {

namespace ob = ompl::base;
using detail::SearchResult;

class CompletePlanner final : public detail::PositionPlanner {
 public:
  CompletePlanner(const ConfigurationSpace& space, const ob::SpaceInformationPtr& information)
      : PositionPlanner(space, information, detail::complete_planner_name) {}

  void getPlannerData(ob::PlannerData& data) const override {
    Planner::getPlannerData(data);
    data.properties["blocking"] = blocking_;
  }

 private:
  ob::PlannerStatus connect(const Ends& ends, const ob::PlannerTerminationCondition& stop,
                            std::vector<Eigen::Vector3d>& path) override {
    blocking_.clear();
    bool proved = ends.goals_are_all;
    detail::Vector<detail::Index> barrier;
    for (const Eigen::Vector3d& start : ends.starts) {
      for (const Eigen::Vector3d& goal : ends.goals) {
        const SearchResult result = search_completely(
            space(), state_bounds(), detail::from_eigen(start), detail::from_eigen(goal),
            PlanOptions().memory_limit, [&] { return stop(); });
        path = to_eigen(result.path);
        if (!path.empty()) return ob::PlannerStatus::EXACT_SOLUTION;
        proved = proved && result.outcome == SearchResult::Outcome::no_path;
        detail::append(barrier, result.barrier);
      }
    }
    if (!proved) return ob::PlannerStatus::TIMEOUT;
    blocking_ = detail::comma_list(detail::obstacle_names(space(), barrier));
    return detail::infeasible();
  }

  /// The state space may have tighter bounds than the configuration space.
  detail::Aabb state_bounds() const {
    const ob::RealVectorBounds& limits =
        si_->getStateSpace()->as<ob::RealVectorStateSpace>()->getBounds();
    Bounds bounds = space().bounds();
    for (unsigned axis = 0; axis < si_->getStateDimension(); ++axis) {
      bounds.min[axis] = std::max(bounds.min[axis], limits.low[axis]);
      bounds.max[axis] = std::min(bounds.max[axis], limits.high[axis]);
    }
    return detail::from_eigen(bounds);
  }

  std::string blocking_;
};

}  // namespace

ob::PlannerPtr make_complete_planner(const ConfigurationSpace& space,
                                     const ob::SpaceInformationPtr& space_information) {
  return std::make_shared<CompletePlanner>(space, space_information);
}

}  // namespace clearway
