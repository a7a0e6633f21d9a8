#include "planners/ompl/ompl_planners.hpp"

#include <ompl/geometric/planners/est/EST.h>
#include <ompl/geometric/planners/informedtrees/BITstar.h>
#include <ompl/geometric/planners/kpiece/KPIECE1.h>
#include <ompl/geometric/planners/prm/PRM.h>
#include <ompl/geometric/planners/rrt/RRT.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>

#include <array>

namespace clearway::detail {
namespace {

namespace ob = ompl::base;
namespace og = ompl::geometric;

/// OMPL's PRM switches between growing and expanding by the clock, and looks for a path on a
/// second thread. This one does both by counts, so that a seed decides the path.
class RepeatablePrm final : public og::PRM {
 public:
  using PRM::PRM;

  ob::PlannerStatus solve(const ob::PlannerTerminationCondition& stop) override {
    checkValidity();
    while (const ob::State* start = pis_.nextStart()) {
      startM_.push_back(addMilestone(si_->cloneState(start)));
    }
    while (const ob::State* goal = pis_.haveMoreGoalStates() ? pis_.nextGoal() : nullptr) {
      goalM_.push_back(addMilestone(si_->cloneState(goal)));
    }
    if (goalM_.empty()) return ob::PlannerStatus::INVALID_GOAL;
    if (startM_.empty()) return ob::PlannerStatus::INVALID_START;
    const auto is_reached = [&](Vertex goal) { return sameComponent(startM_[0], goal); };
    while (std::ranges::none_of(goalM_, is_reached)) {
      growRoadmap(after(200, stop));
      expandRoadmap(after(10, stop));
      if (stop) return ob::PlannerStatus::TIMEOUT;
    }
    pdef_->addSolutionPath(constructSolution(startM_[0], *std::ranges::find_if(goalM_, is_reached)),
                           false, 0, getName());
    return ob::PlannerStatus::EXACT_SOLUTION;
  }

 private:
  static ob::PlannerTerminationCondition after(int checks,
                                               const ob::PlannerTerminationCondition& stop) {
    return {[checks, stop]() mutable { return checks-- <= 0 || stop(); }};
  }
};

template <class Planner>
ob::PlannerPtr make(const ConfigurationSpace* /*space*/,
                    const ob::SpaceInformationPtr& information) {
  return std::make_shared<Planner>(information);
}

/// It rewires within a radius. OMPL's default takes hundreds of nearest neighbours in each step.
ob::PlannerPtr make_rrt_star(const ConfigurationSpace* /*space*/,
                             const ob::SpaceInformationPtr& information) {
  const auto planner = std::make_shared<og::RRTstar>(information);
  planner->setKNearest(false);
  return planner;
}

ob::PlannerPtr make_batch_prm(const ConfigurationSpace* space,
                              const ob::SpaceInformationPtr& information) {
  return make_roadmap_planner(*space, information);
}

constexpr std::array planners{
    OmplPlanner{"RRTConnect", make<og::RRTConnect>, false},
    OmplPlanner{"RRT", make<og::RRT>, false, true},
    OmplPlanner{"RRTstar", make_rrt_star, true, true},
    OmplPlanner{"PRM", make<RepeatablePrm>, false},
    OmplPlanner{"KPIECE1", make<og::KPIECE1>, false, true},
    OmplPlanner{"EST", make<og::EST>, false, true},
    OmplPlanner{"BITstar", make<og::BITstar>, true},
    OmplPlanner{"BatchPRM", make_batch_prm, false, false, false},
};

}  // namespace

std::span<const OmplPlanner> ompl_planners() { return planners; }

}  // namespace clearway::detail
