#include "planners/robot_goals.hpp"

#include "planners/robot_legs.hpp"

namespace clearway::detail {

RobotGoals::RobotGoals(const RobotTask& task, View<Goal> goals, const EndRequest& request,
                       const Joints& from)
    : task_(task),
      goals_(goals),
      request_(request),
      from_(from),
      pool_(goals.size(), [this](const Joints& state, Index number) {
        return task_.resolve(state, request_.for_goal(number),
                             std::get_if<GripperPose>(&goals_[number]));
      }) {
  Vector<std::pair<double, Index>> gaps;
  std::optional<GripperPose> here;
  for (Index number = 0; number < goals.size(); ++number) {
    check_interruption(number + 1);
    if (const auto* pose = std::get_if<GripperPose>(&goals[number])) {
      if (!here) here = task.tool().chain().pose_at(from);
      gaps.emplace_back(tool_gap(*here, *pose), number);
    } else {
      add_state(std::get<JointVector>(goals[number]), number);
    }
  }
  std::ranges::sort(gaps);
  poses_.reserve(gaps.size());
  for (const auto& [gap, number] : gaps) {
    // Poses that are much alike each get other seeds.
    const Index offset = 4001 * (task.options().seed % 1000) + 101 * size_of(poses_);
    poses_.push_back(
        {number, task.tool().solutions_at(std::get<GripperPose>(goals[number]), from, offset)});
  }
  open_count_ = poses_.size();
  seeds_per_round_ = poses_.size() == 1 ? 12 : 32;
}

void RobotGoals::add_state(const Joints& state, Index number) {
  const GoalCheck check =
      task_.check_of(state, request_, std::get_if<GripperPose>(&goals_[number]));
  const double seconds =
      seconds_along(axis_limits(task_.space().limits()), std::array{from_, state});
  pool_.add(state, number, check, seconds);
  if (check == GoalCheck::hopeless || seconds >= least_seconds_) return;
  least_seconds_ = seconds;
  quickest_ = state;
}

void RobotGoals::find_more(const StopTest& stop) {
  for (Index seeds = 0; seeds < seeds_per_round_ && open_count_ > 0;) {
    if (seeds % 64 == 63 && stop()) return;
    PoseGoal& goal = poses_[next_pose_++ % poses_.size()];
    if (!goal.is_open) continue;
    seeds += try_seed(goal) ? 1 : 0;
    if (!goal.is_open) --open_count_;
  }
  seeds_per_round_ = lesser(4 * seeds_per_round_, 1U << 20);
  pool_.find_more(stop);
}

// The nearest poses begin from the leg's start. That may lead all of them to one bad branch, so the
// others begin from all over the ranges, and later by turns from the best state so far.
std::optional<Joints> RobotGoals::next_state(PoseSolutions& solutions) {
  const Index count = seed_count_++;
  if (solutions.seed_count() == 0 && count < 6) return solutions.try_from(from_);
  if (solutions.seed_count() == 0 && count >= 18 && count % 2 == 0 && quickest_)
    return solutions.try_from(*quickest_);
  // The nearest full turns mostly serve, but an elbow may be unable to swing there.
  return solutions.try_next(count >= 32 && count % 3 == 0);
}

bool RobotGoals::try_seed(PoseGoal& goal) {
  constexpr Index idle_seeds = 150;
  constexpr std::size_t most_states = 600;
  const Index most_seeds = std::clamp(40000 / size_of(poses_), 100U, 4000U);
  PoseSolutions& solutions = goal.solutions;
  if (solutions.seed_count() == 0) {
    const bool is_hopeless =
        solutions.is_too_far() || task_.refusal_of(solutions.pose(), request_).has_value();
    goal.is_refused = is_hopeless;
    goal.is_open = !is_hopeless;
    if (is_hopeless) return false;
  }
  if (const auto state = next_state(solutions)) add_state(*state, goal.number);
  const bool has_all = !task_.tool().chain().is_redundant() && !solutions.states().empty() &&
                       solutions.idle_count() >= idle_seeds &&
                       task_.tool().chain().levers().minCoeff() > 0;
  goal.is_open =
      !has_all && solutions.seed_count() < most_seeds && solutions.states().size() < most_states;
  return true;
}

RobotPlan RobotGoals::refusal() {
  for (PoseGoal& goal : poses_) {
    check_interruption();
    if (!goal.solutions.states().empty()) continue;
    const EndRequest request = request_.for_goal(goal.number);
    std::optional<RobotPlan> refusal =
        goal.is_refused ? task_.refusal_of(goal.solutions.pose(), request) : std::nullopt;
    if (!refusal) {
      for (int more = goal.is_refused ? 8 : 0; more > 0; --more) goal.solutions.try_next();
      refusal = {.status = request.refusal,
                 .message = request.name() + " is out of reach: " + goal.solutions.miss_text()};
    }
    pool_.note_refusal(std::move(*refusal));
  }
  return pool_.refusal();
}

RobotPlan RobotGoals::sealed(RobotPlan proof) const {
  const auto is_settled = [](const PoseGoal& goal) {
    return goal.is_refused || goal.solutions.are_proved_complete();
  };
  if (std::ranges::all_of(poses_, is_settled)) return pool_.sealed(std::move(proof));
  proof.status = PlanStatus::timeout;
  proof.message += ", for each state that was found at the pose; it may have others";
  return proof;
}

}  // namespace clearway::detail
