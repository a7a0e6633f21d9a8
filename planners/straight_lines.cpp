#include "planners/straight_lines.hpp"

#include "planners/robot_goals.hpp"

namespace clearway::detail {
namespace {

ToolTarget target_of(const ToolChain& tool, const Goal& goal) {
  if (const auto* pose = std::get_if<GripperPose>(&goal)) return {*pose};
  const Joints state = std::get<JointVector>(goal);
  return {tool.pose_at(state), state};
}

ToolTarget moved_by(const ToolTarget& target, const Eigen::Vector3d& away) {
  return {{target.pose.position + away, target.pose.orientation}};
}

/// The lines to one goal.
class StraightLines {
 public:
  StraightLines(const RobotTask& task, const Joints& start, View<Goal> vias, const Goal& goal,
                const EndRequest& departure, const EndRequest& arrival)
      : task_(task),
        start_(start),
        departure_(departure),
        arrival_(arrival),
        via_count_(size_of(vias)) {
    const ToolChain& tool = task.tool().chain();
    targets_.push_back({tool.pose_at(start)});
    if (has_retreat()) targets_.push_back(moved_by(targets_[0], departure.away));
    for (const Goal& via : vias) targets_.push_back(target_of(tool, via));
    const ToolTarget last = target_of(tool, goal);
    if (has_approach()) targets_.push_back(moved_by(last, arrival.away));
    targets_.push_back(last);
  }

  std::variant<Vector<FollowedLines>, RobotPlan> follow() const {
    const auto has_state = [](const ToolTarget& target) { return target.state.has_value(); };
    const Index ways = has_state(targets_.back()) ? 1 : task_.follower().way_count();
    std::optional<RobotPlan> first_refusal;
    for (Index way = 0; way < ways; ++way) {
      const auto followed = task_.follower().follow(start_, targets_, way);
      const auto* lines = std::get_if<FollowedLines>(&followed);
      auto result =
          lines != nullptr ? sections_of(*lines) : refusal_for(std::get<LineFault>(followed));
      if (result.index() == 0) return result;
      if (!first_refusal) first_refusal = std::get<RobotPlan>(std::move(result));
    }
    return first_refusal.value();
  }

 private:
  bool has_retreat() const { return !departure_.away.isZero(0); }
  bool has_approach() const { return !arrival_.away.isZero(0); }
  Index line_count() const { return size_of(targets_) - 1; }

  /// The first and the last line may be in contact, as a retreat and an approach may.
  std::variant<Vector<FollowedLines>, RobotPlan> sections_of(const FollowedLines& lines) const {
    const RobotSpace& space = task_.space().whole();
    Vector<FollowedLines> sections;
    Range middle{0, line_count()};
    if (has_retreat() || !space.is_free(start_)) {
      FollowedLines first = lines.part({0, 1});
      if (auto refusal = task_.admit(first, departure_, nullptr)) return *refusal;
      if (first.touches) {
        sections.push_back(std::move(first));
        middle = {1, line_count() - 1};
      }
    }
    std::optional<FollowedLines> last;
    if (middle.count > 0 &&
        (has_approach() || (arrival_.contact > 0 && !space.is_free(lines.states.back())))) {
      FollowedLines outward = lines.part({line_count() - 1, 1}).reversed();
      if (auto refusal = task_.admit(outward, arrival_, nullptr)) return *refusal;
      if (outward.touches) {
        last = outward.reversed();
        --middle.count;
      }
    }
    sections.push_back(lines.part(middle));
    if (const auto fault = task_.follower().contact_on(sections.back())) return refusal_for(*fault);
    if (last) sections.push_back(std::move(*last));
    return sections;
  }

  RobotPlan refusal_for(const LineFault& fault) const {
    if (has_retreat() && fault.line == 0)
      return task_.refusal_for(fault, departure_.refusal, departure_.move_name());
    if (has_approach() && fault.line + 1 == line_count())
      return task_.refusal_for(fault, arrival_.refusal, arrival_.move_name());
    // What the tool carries meets the same obstacles in every state. Anything else is no proof.
    const bool is_proof = fault.contact.obstacle >= 0 && task_.tool().carries(fault.contact.link);
    const Index via = fault.line - (has_retreat() ? 1 : 0);
    return task_.refusal_for(fault, is_proof ? PlanStatus::no_path : PlanStatus::invalid_goal,
                             "the line to " + (via < via_count_ ? via_name(via) : arrival_.name()));
  }

  const RobotTask& task_;
  const Joints& start_;
  const EndRequest& departure_;
  const EndRequest& arrival_;
  Index via_count_;
  Vector<ToolTarget> targets_;
};

}  // namespace

std::variant<StraightRoute, RobotPlan> follow_straight(const RobotTask& task, const Joints& start,
                                                       View<Goal> vias, View<Goal> goals,
                                                       const EndRequest& departure,
                                                       const EndRequest& arrival) {
  const ToolChain& tool = task.tool().chain();
  const GripperPose before = vias.empty() ? tool.pose_at(start) : target_of(tool, vias.back()).pose;
  Vector<std::pair<double, Index>> gaps;
  GoalPool<RobotEnd, RobotPlan> refusals(goals.size(), {});
  Vector<RobotPlan> unusable;
  for (Index number = 0; number < goals.size(); ++number) {
    check_interruption(number + 1);
    if (auto refusal = task.refusal_of(goals[number], arrival.for_goal(number))) {
      unusable.push_back(std::move(*refusal));
    } else {
      gaps.emplace_back(tool_gap(before, target_of(tool, goals[number]).pose), number);
    }
  }
  std::ranges::sort(gaps);
  bool are_all_proved = !gaps.empty();
  for (const auto& [gap, number] : gaps) {
    const EndRequest request = arrival.for_goal(number);
    auto followed = StraightLines(task, start, vias, goals[number], departure, request).follow();
    if (auto* sections = std::get_if<0>(&followed))
      return StraightRoute{std::move(*sections), number};
    RobotPlan& refusal = std::get<RobotPlan>(followed);
    if (refusal.status == PlanStatus::invalid_start) return std::move(refusal);
    are_all_proved = are_all_proved && refusal.status == PlanStatus::no_path;
    refusals.note_refusal(std::move(refusal));
  }
  for (RobotPlan& refusal : unusable) refusals.note_refusal(std::move(refusal));
  RobotPlan failure = refusals.refusal();
  failure.status = are_all_proved ? PlanStatus::no_path : PlanStatus::invalid_goal;
  return failure;
}

}  // namespace clearway::detail
