// `RobotSpace::inverse_kinematics`.
#include "robot/planning/contact_names.hpp"
#include "robot/planning/tool_poses.hpp"

namespace clearway {
namespace {

JointVector middle_state(const JointLimits& limits) {
  return limits.min.array().isInf().select(0, (limits.min + limits.max) / 2);
}

}  // namespace

IkResult RobotSpace::inverse_kinematics(const GripperPose& pose, const JointVector& near) const {
  constexpr detail::Index usual_seeds = 200;
  constexpr detail::Index most_seeds = 4000;
  const JointVector first = near.size() > 0 ? near : middle_state(robot().limits());
  detail::require_state_size(robot(), first, "'near'");
  if (!first.allFinite()) throw Error("'near' must be finite");
  const detail::ToolPoses tool(*this);
  detail::PoseSolutions solutions = tool.solutions_at(detail::usable_pose(pose, "the pose"), first);
  const RobotContact tool_contact = tool.contact_at(solutions.pose());
  const bool is_hopeless = tool_contact.blocked() || solutions.is_too_far();

  IkResult result;
  RobotContact first_blocker = tool_contact;
  while (solutions.seed_count() <
         (result.states.empty() && !is_hopeless ? most_seeds : usual_seeds)) {
    const std::optional<detail::Joints> state =
        solutions.seed_count() == 0 ? solutions.try_from(first) : solutions.try_next();
    if (!state) continue;
    const RobotContact contact = first_contact(*state);
    if (!contact.blocked()) result.states.emplace_back(*state);
    if (!first_blocker.blocked()) first_blocker = contact;
    detail::add_blocking(*this, tool_contact.blocked() ? tool_contact : contact, result);
  }
  if (!result.states.empty()) {
    std::ranges::stable_sort(result.states, {},
                             [&](const JointVector& state) { return (state - first).norm(); });
    return {IkStatus::solved, std::move(result.states)};
  }
  if (solutions.states().empty())
    return {.message = "the pose is out of reach: " + solutions.miss_text()};
  result.status = IkStatus::blocked;
  result.message = "the pose is blocked: " + detail::pair_text(*this, first_blocker, "meets");
  return result;
}

}  // namespace clearway
