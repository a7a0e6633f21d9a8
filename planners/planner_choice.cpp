#include "planners/planner_choice.hpp"

#include <algorithm>

#include "clearway/plan.hpp"
#include "planners/ompl/ompl_search.hpp"
#include "planners/search/complete_search.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace detail {
namespace {

template <class CanPlan>
std::string planner_among(const std::string& wanted, const CanPlan& can,
                          const std::string& subject) {
  std::vector<std::string> names = planner_names();
  const auto found = std::ranges::find(names, lower_case(wanted),
                                       [](const std::string& name) { return lower_case(name); });
  if (found == names.end())
    throw Error("unknown planner " + in_quotes(wanted) + "; there are " + comma_list(names));
  if (can(*found)) return *found;
  const std::string cause = *found + " cannot plan for " + subject;
  std::erase_if(names, [&](const std::string& name) { return !can(name); });
  throw Error(cause + "; these can: " + comma_list(names));
}

}  // namespace

bool can_plan(const std::string& planner, Turn::Kind kind) {
  return kind == Turn::Kind::none || planner == complete_planner_name ||
         ompl_planner_turns(planner);
}

std::string resolve_planner(const std::string& wanted, Turn::Kind kind) {
  if (wanted.empty()) return complete_planner_name;
  return planner_among(
      wanted, [&](const std::string& name) { return can_plan(name, kind); },
      kind == Turn::Kind::free ? "a gripper that turns freely"
                               : "a gripper that turns about an axis");
}

std::string resolve_robot_planner(const std::string& wanted) {
  if (wanted.empty()) return complete_planner_name;
  return planner_among(
      wanted, [](const std::string& name) { return can_plan(name, Turn::Kind::axis); }, "a robot");
}

}  // namespace detail

std::vector<std::string> planner_names() {
  std::vector<std::string> names = detail::ompl_planner_names();
  names.insert(names.begin(), detail::complete_planner_name);
  return names;
}

}  // namespace clearway
