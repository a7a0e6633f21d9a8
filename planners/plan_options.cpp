#include "planners/plan_options.hpp"

#include <chrono>

namespace clearway::detail {

void validate(const PlanOptions& options) {
  if (!(options.time_limit > 0))
    throw Error("the time limit must be positive, not " + to_text(options.time_limit));
  const Motion& motion = options.motion;
  if (const auto limit = find_unusable_limit(motion.limits, least_limit))
    throw Error("a limit must be between 1e-9 and 1e12, not " + to_text(*limit));
  if (!(motion.contact >= 0))
    throw Error("the contact depth must not be negative, and is " + to_text(motion.contact));
  if (!motion.retreat.allFinite() || !motion.approach.allFinite())
    throw Error("retreat and approach must be finite");
  if (!std::isfinite(motion.start_angular_velocity + motion.start_angular_acceleration) ||
      !motion.start_velocity.allFinite() || !motion.start_acceleration.allFinite())
    throw Error("the start velocity and acceleration must be finite");
  if (motion.max_tilt && !(motion.max_tilt->axis.allFinite() && !motion.max_tilt->axis.isZero(0)))
    throw Error("the axis of max_tilt must be finite, and not zero");
  if (motion.max_tilt && !(motion.max_tilt->angle >= 0))
    throw Error("the angle of max_tilt must not be negative, and is " +
                to_text(motion.max_tilt->angle));
  if (!(motion.preferred_clearance >= 0 && motion.preferred_clearance <= 1e6))
    throw Error("the preferred clearance must be between 0 and 1e6, not " +
                to_text(motion.preferred_clearance));
}

StopTest stop_test(const PlanOptions& options, double seconds) {
  using Clock = std::chrono::steady_clock;
  return [begin = Clock::now(), &options, seconds] {
    return options.cancel.stop_requested() ||
           std::chrono::duration<double>(Clock::now() - begin).count() >= seconds;
  };
}

std::string unanswered_message(SearchOutcome outcome, const std::string& planner,
                               const PlanOptions& options) {
  if (outcome == SearchOutcome::too_narrow)
    return "if there is a way, it has less than twice the tolerance to spare; a smaller "
           "tolerance may tell";
  if (outcome == SearchOutcome::out_of_memory) return "the search reached its memory limit";
  if (options.cancel.stop_requested()) return "the plan was cancelled";
  return planner + " found no path in " + to_text(options.time_limit) + " s";
}

std::string no_goal_message(const PlanOptions& options) {
  return options.cancel.stop_requested()
             ? "the plan was cancelled"
             : "no goal that can be reached was found in " + to_text(options.time_limit) + " s";
}

std::string tilt_message(const std::string& what, double tilt, const PlanOptions& options) {
  return what + " is tilted by " + rounded_text(tilt) + " rad from the start, and max_tilt is " +
         to_text(options.motion.max_tilt.value().angle);
}

std::string start_fault_message(StartFault fault, std::string_view obstacle) {
  if (fault == StartFault::off_first_move)
    return "the start velocity and acceleration cannot keep to the straight first move, which the "
           "retreat, the contact or 'straight' asks for";
  if (fault == StartFault::no_course)
    return "no path was found from where the moving start can come to rest";
  return "no free trajectory was found that begins at the start velocity" +
         (obstacle.empty() ? ""
                           : ": braking meets " + in_quotes(obstacle) + ", and no swerve is free");
}

}  // namespace clearway::detail
