#include "planners/robot_legs.hpp"

#include "planners/ompl/ompl_search.hpp"
#include "planners/plan_options.hpp"
#include "planners/robot/joint_room.hpp"
#include "planners/robot/joint_search.hpp"
#include "planners/search/complete_search.hpp"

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

std::string pair_text(const RobotSpace& space, const RobotContact& contact,
                      const std::string& verb) {
  return "link " + in_quotes(space.link_name(contact.link)) + " " + verb +
         (contact.other_link != Contact::none ? " link " : " obstacle ") +
         in_quotes(space.obstacle_name(contact));
}

void add_blocking(const RobotSpace& space, const RobotContact& contact, RobotPlan& plan) {
  const auto add_once = [](std::string_view name, std::vector<std::string>& names) {
    if (!name.empty() && std::ranges::count(names, name) == 0) names.emplace_back(name);
  };
  add_once(space.obstacle_name(contact), plan.blocking);
  add_once(space.link_name(contact.link), plan.blocking_links);
}

std::variant<WidePathOf<Joints>, RobotPlan> RobotLegSearch::operator()(const Joints& from,
                                                                       const Joints& to,
                                                                       bool is_last) const {
  const JointCoordinates coordinates(space.with_path_margin(from, to));
  const Joints periods = is_last ? space.periods() : zero_like(from);
  JointSearchResult leg =
      planner == complete_planner_name
          ? search_completely(coordinates, from, to, periods, options.seed, options.memory_limit,
                              stop)
          : search_with_ompl(coordinates, from, to, periods, planner, options.seed, stop);
  if (leg.outcome == SearchOutcome::no_path) return sealed_plan(space.whole(), leg.barrier);
  if (leg.outcome != SearchOutcome::found)
    return unanswered_plan(coordinates, unanswered_message(leg.outcome, planner, options));
  if (!widens()) return WidePathOf<Joints>{std::move(leg.path), {}};
  return widen(coordinates, leg.path, options.motion.preferred_clearance, options.seed, stop);
}

}  // namespace clearway::detail
