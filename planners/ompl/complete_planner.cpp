#include "clearway/ompl.hpp"
#include "clearway/plan.hpp"
#include "planners/ompl/position_planner.hpp"
#include "planners/search/complete_search.hpp"
#include "planners/search/free_space.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace {

namespace ob = ompl::base;
using detail::SearchOutcome;
using detail::SearchResult;

/// A lattice search that fails costs milliseconds, so only so many pairs of ends get one a round.
constexpr std::size_t quick_searches_per_round = 8;
/// A search over regions begins again when it takes in new goals. It first gets this many steps,
/// doubled each time, so that a stream of goals cannot starve it.
constexpr double first_steps_before_new_goals = 256;

class CompletePlanner final : public detail::PositionPlanner {
 public:
  CompletePlanner(const ConfigurationSpace& space, const ob::SpaceInformationPtr& information)
      : PositionPlanner(space, information, detail::complete_planner_name) {}

  void getPlannerData(ob::PlannerData& data) const override {
    Planner::getPlannerData(data);
    data.properties["blocking"] = detail::comma_list(detail::obstacle_names(space(), barrier()));
  }

 private:
  SearchResult connect(const Round& round) override {
    const detail::SearchEnds& ends = round.ends;
    const std::size_t memory_limit = PlanOptions().memory_limit;
    detail::FreeSpace free_space(detail::PlanningSpace(space()), state_bounds(), ends.starts[0],
                                 ends.starts[0]);
    for (const detail::Vec3& start : ends.starts) free_space.admit(start);
    for (const detail::Vec3& goal : ends.goals) free_space.admit(goal);

    const std::size_t pairs = ends.starts.size() * (ends.goals.size() - round.first_new_goal);
    for (std::size_t pair = 0; pair < std::min(pairs, quick_searches_per_round); ++pair) {
      const detail::Path path =
          search_quickly(free_space, ends.starts[pair % ends.starts.size()],
                         {&ends.goals[round.first_new_goal + pair / ends.starts.size()], 1},
                         memory_limit, round.stop);
      if (!path.empty()) return {SearchOutcome::found, path};
    }
    double steps = first_steps_before_new_goals * std::exp2(round.stopped_rounds);
    return search_thoroughly(free_space, ends, memory_limit, [&] {
      return round.stop() || (--steps < 0 && round.has_new_goals());
    });
  }
};

}  // namespace

ob::PlannerPtr make_complete_planner(const ConfigurationSpace& space,
                                     const ob::SpaceInformationPtr& space_information) {
  return std::make_shared<CompletePlanner>(space, space_information);
}

}  // namespace clearway
