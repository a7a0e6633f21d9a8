#include "planners/robot_legs.hpp"

#include "planners/ompl/ompl_search.hpp"
#include "planners/plan_options.hpp"
#include "planners/robot/joint_room.hpp"
#include "planners/robot/joint_search.hpp"
#include "planners/search/complete_search.hpp"
#include "robot/planning/contact_names.hpp"

namespace clearway::detail {
namespace {

RobotPlan sealed_plan(const RobotSpace& space, View<RobotContact> barrier) {
  RobotPlan plan{.status = PlanStatus::no_path};
  std::vector<std::string> pairs;
  for (const RobotContact& contact : barrier) {
    add_blocking(space, contact, plan);
    pairs.push_back(pair_text(space, contact, "meets"));
  }
  plan.message = "the way is sealed where " + comma_list(pairs);
  return plan;
}

RobotPlan unanswered_plan(const JointCoordinates& space, std::string message) {
  RobotPlan plan{.message = std::move(message)};
  std::size_t total = 0;
  for (const auto& [pair, count] : space.blockages()) total += count;
  if (total == 0) return plan;
  const auto& [pair, count] = *std::ranges::max_element(
      space.blockages(), {}, [](const auto& entry) { return entry.second; });
  const RobotSpace& whole = space.space().whole();
  add_blocking(whole, contact_of(pair), plan);
  plan.message += "; most often, " + pair_text(whole, contact_of(pair), "met") + ", in " +
                  std::to_string((100 * count + total / 2) / total) + "% of all contacts";
  return plan;
}

}  // namespace

std::variant<Vector<Joints>, RobotPlan> RobotLegSearch::operator()(const Joints& from,
                                                                   View<Joints> goals, bool is_last,
                                                                   Patience patience) const {
  const JointCoordinates coordinates(space.with_path_margin(from, goals));
  const Joints own_periods = is_last ? periods : zero_like(from);
  JointSearchResult leg =
      planner == complete_planner_name
          ? search_completely(coordinates, from, goals, own_periods, options.seed,
                              {patience, options.memory_limit, stop})
          : search_with_ompl(coordinates, from, goals, own_periods, planner, options.seed,
                             stop_within(patience, stop));
  if (leg.outcome == SearchOutcome::no_path) return sealed_plan(space.whole(), leg.barrier);
  if (leg.outcome != SearchOutcome::found)
    return unanswered_plan(coordinates, unanswered_message(leg.outcome, planner, options));
  return std::move(leg.path);
}

Vector<Joints> RobotLegSearch::direct(const Joints& from, const Joints& to, bool is_last) const {
  const Joints end = alike(to, from, is_last);
  // Most are blocked, which shows before the margin is looked at.
  if (space.tilt() == nullptr && space.blockage(from, end).blocked()) return {};
  return JointCoordinates(space.with_path_margin(from, {&end, 1})).way_between(from, end);
}

RobotPlan RobotLegSearch::no_goal_in_time() const { return {.message = no_goal_message(options)}; }

WidePathOf<Joints> RobotLegSearch::widened(Vector<Joints> path) const {
  if (!widens()) return {std::move(path), {}};
  const JointCoordinates coordinates(space.with_path_margin(path.front(), {&path.back(), 1}));
  return widen(coordinates, path, options.motion.preferred_clearance, options.seed, stop);
}

}  // namespace clearway::detail
