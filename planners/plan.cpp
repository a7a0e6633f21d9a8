#include "clearway/plan.hpp"

#include <algorithm>

#include "ompl_search.hpp"
#include "support/messages.hpp"

namespace clearway {
namespace {

using detail::in_quotes;

std::string resolve_planner(const std::string& wanted) {
  const std::vector<std::string> names = planner_names();
  if (wanted.empty()) return names[0];
  for (const std::string& name : names) {
    if (detail::lower_case(name) == detail::lower_case(wanted)) return name;
  }
  throw Error("unknown planner " + in_quotes(wanted) + "; there are " + detail::comma_list(names));
}

Plan blocked_end(const ConfigurationSpace& space, const Contact& contact, PlanStatus status) {
  const std::string end = status == PlanStatus::invalid_start ? "the start" : "the goal";
  const std::string obstacle(space.obstacle_name(contact));
  const std::string message =
      contact.obstacle == Contact::out_of_bounds
          ? end + " is outside the bounds"
          : end + " is blocked: gripper part " + in_quotes(space.gripper_part_name(contact)) +
                (space.clearance() > 0 ? " is within the clearance of" : " touches") +
                " obstacle " + in_quotes(obstacle);
  return {.status = status, .blocking = {obstacle}, .message = message};
}

}  // namespace

std::string_view to_string(PlanStatus status) noexcept {
  constexpr std::array names{"solved", "no_path", "timeout", "invalid_start", "invalid_goal"};
  return names[static_cast<std::size_t>(status)];
}

std::vector<std::string> planner_names() { return detail::ompl_planner_names(); }

Plan plan(const ConfigurationSpace& space, const Eigen::Vector3d& start,
          const Eigen::Vector3d& goal, const PlanOptions& options) {
  const std::string planner = resolve_planner(options.planner);
  if (!(options.time_limit > 0)) {
    throw Error("the time limit must be positive, not " + detail::to_text(options.time_limit));
  }
  const auto deadline =
      detail::Clock::now() + std::chrono::duration_cast<detail::Clock::duration>(
                                 std::chrono::duration<double>(std::min(options.time_limit, 1e9)));
  if (const Contact contact = space.first_contact(start); contact.blocked()) {
    return blocked_end(space, contact, PlanStatus::invalid_start);
  }
  if (const Contact contact = space.first_contact(goal); contact.blocked()) {
    return blocked_end(space, contact, PlanStatus::invalid_goal);
  }

  Plan result;
  result.waypoints =
      space.is_free(start, goal)
          ? detail::Path{start, goal}
          : detail::search_with_ompl(space, start, goal, planner, options.seed, deadline);
  if (result.waypoints.empty()) {
    result.message = planner + " found no path in " + detail::to_text(options.time_limit) + " s";
    return result;
  }
  result.status = PlanStatus::solved;
  result.length = detail::length_of(result.waypoints);
  return result;
}

}  // namespace clearway
