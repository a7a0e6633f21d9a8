// What every kind of plan makes of its options, and the messages that they share.
#pragma once

#include "clearway/plan.hpp"
#include "planners/search/path.hpp"
#include "planners/timing/course.hpp"
#include "util/messages.hpp"

namespace clearway::detail {

/// Throws for an option that no plan can use.
void validate(const PlanOptions& options);

/// It is true once the plan is cancelled, or after so many seconds from now. The options outlive
/// it.
StopTest stop_test(const PlanOptions& options, double seconds);

/// Says why a search ended with neither a path nor a proof.
std::string unanswered_message(SearchOutcome outcome, const std::string& planner,
                               const PlanOptions& options);

/// Says that the time ran out before all goals were checked.
std::string no_goal_message(const PlanOptions& options);

/// Says that a goal or a via point, which `what` names, passes the limit on the tilt.
std::string tilt_message(const std::string& what, double tilt, const PlanOptions& options);

/// Says why a moving start cannot be joined. `obstacle` is what braking meets, or is empty.
std::string start_fault_message(StartFault fault, std::string_view obstacle);

inline PlanStatus status_of(StartFault fault) {
  return fault == StartFault::no_course ? PlanStatus::timeout : PlanStatus::invalid_start;
}

/// Returns the plan that `work` makes, or one that says that its time ran out.
template <class Work>
auto plan_in_time(const PlanOptions& options, const Work& work) -> decltype(work()) {
  validate(options);
  // Some planners improve their path until the time is up, and it must then still be timed.
  const double last_moment = 1.1 * options.time_limit + 0.1;
  if (auto plan = unless_stopped(stop_test(options, last_moment), work)) return std::move(*plan);
  return {.message = options.cancel.stop_requested() ? "the plan was cancelled"
                                                     : "no trajectory was complete after " +
                                                           to_text(options.time_limit) + " s"};
}

}  // namespace clearway::detail
