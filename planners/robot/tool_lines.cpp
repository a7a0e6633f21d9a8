#include "planners/robot/tool_lines.hpp"

#include "planners/robot/joint_coordinates.hpp"
#include "planners/timing/line_cuts.hpp"
#include "robot/planning/contact_names.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {
namespace {

using Kind = LineFault::Kind;

/// Its numbers are from -1 to 1, and differ with `number`.
Joints scatter(Eigen::Index size, Index number) {
  return Joints::NullaryExpr(size, [&](Eigen::Index j) {
    return std::sin(number * std::sqrt(2.0 + 3.0 * static_cast<double>(j)) * 17);
  });
}

/// Steps along each line, as far at a time as the proof allows.
class LineWalk {
 public:
  LineWalk(const JointSpace& space, const ToolPoses& tool, const Joints& from,
           View<ToolTarget> targets, Index way)
      : space_(space),
        solver_(tool.solver()),
        tolerance_(space.whole().tolerance()),
        targets_(targets),
        result_{path_through(tool, targets), {from}},
        path_(*result_.path),
        miss_(travel_of(
            step_between(tool.chain().pose_at(from), targets[0].pose, tool.chain().lever()))) {
    places_.push_back(0);
    for (const PoseStep& step : path_.steps())
      places_.push_back(places_.back() + step.norm() + 1e-6);
    // Each swing is tried both ways round.
    const Joints swing = scatter(from.size(), (way + 1) / 2) * (way % 2 == 0 ? 1.5 : -1.5);
    swing_ = (tool.chain().levers().array() > 0).select(swing, 0);
  }

  std::variant<FollowedLines, LineFault> run() {
    // The spline also strays from the states by what it makes of the arm's own bends.
    const Vector<LineCuts> cuts = cuts_of(path_.steps(), 0.6 * tolerance_);
    for (line_ = 0; line_ < path_.line_count(); ++line_) {
      share_ = 0;
      while (next_fixed_ <= line_ ||
             (next_fixed_ < targets_.size() && !targets_[next_fixed_].state))
        ++next_fixed_;
      for (const double end : cuts[line_].shares) {
        if (const std::optional<Kind> kind = walk_to(end))
          return LineFault{*kind, line_, result_.states.back()};
      }
      if (cuts[line_].ends_in_stop) result_.stops.push_back(size_of(result_.lines));
    }
    return std::move(result_);
  }

 private:
  static std::shared_ptr<const ToolPath> path_through(const ToolPoses& tool,
                                                      View<ToolTarget> targets) {
    Vector<GripperPose> poses(targets.size());
    std::ranges::transform(targets, poses.begin(), &ToolTarget::pose);
    return std::make_shared<const ToolPath>(tool.path_through(std::move(poses)));
  }

  double line_length() const { return places_[line_ + 1] - places_[line_]; }

  std::optional<Kind> walk_to(double end) {
    constexpr int most_escapes = 8;
    for (int escapes = 0; share_ < end;) {
      check_interruption();
      const double parts = std::ceil((end - share_) * line_length() / stride_);
      const double next = parts > 1 ? share_ + (end - share_) / parts : end;
      const double length = (next - share_) * line_length();
      const std::optional<Kind> fault = try_step(next, seed_for(next));
      stride_ = fault ? 0.6 * length : greater(stride_, 1.3 * length);
      if (!fault || length > lesser(tolerance_ / 256, 1e-4 * line_length())) continue;
      if (*fault == Kind::tilt || ++escapes > most_escapes || !leave_singularity(next))
        return fault;
      stride_ = tolerance_;
    }
    return std::nullopt;
  }

  /// The solver keeps what a redundant chain has to spare of the seed. So that leads evenly to the
  /// next state that is asked for, or else swings.
  Joints seed_for(double share) const {
    const Joints& state = result_.states.back();
    const double length = (share - share_) * line_length();
    if (next_fixed_ >= targets_.size()) return state + swing_ * (length / places_.back());
    Joints fixed = targets_[next_fixed_].state.value();
    if (next_fixed_ + 1 == targets_.size()) fixed = nearest_alike(fixed, state, space_.periods());
    if (share == 1 && next_fixed_ == line_ + 1) return fixed;
    const double left = places_[next_fixed_] - places_[line_] - share_ * line_length();
    return state + (fixed - state) * (length / left);
  }

  std::optional<Kind> try_step(double share, Joints state) {
    const bool is_fixed = share == 1 && next_fixed_ == line_ + 1 && next_fixed_ < targets_.size();
    const double miss =
        is_fixed ? 0
                 : solver_.solve(path_.pose_at(line_, share), state, PoseSolver::AtLimit::stops);
    if (!(miss <= solver_.most_miss())) return Kind::reach;
    const std::array segment{result_.states.back(), state};
    if (!path_.keeps_within(tolerance_ / 4 + 1.2 * greater(miss, miss_), segment, {line_, 1}))
      return Kind::singularity;
    if (space_.tilt() != nullptr && space_.tilt()->fault_on(segment) <= 1) return Kind::tilt;
    if ((segment[1] - segment[0]).norm() > 1e-12) {
      result_.states.push_back(state);
      result_.lines.push_back(line_);
    } else if (is_fixed && !result_.lines.empty()) {
      result_.states.back() = state;
    }
    share_ = share;
    miss_ = miss;
    return std::nullopt;
  }

  /// At a singularity, joints may have to turn while the tool stands still before it can go on.
  bool leave_singularity(double share) {
    constexpr Index seeds = 24;
    if (share == 1 && next_fixed_ == line_ + 1) return false;
    const Joints state = result_.states.back();
    const ToolChain& tool = solver_.tool();
    const GripperPose pose = path_.pose_at(line_, share);
    Vector<Joints> found;
    for (Index number = 1; number <= seeds; ++number) {
      Joints seed =
          state + Joints((tool.levers().array() > 0).select(scatter(state.size(), number), 0));
      if (solver_.solve(pose, seed, PoseSolver::AtLimit::stops) < miss_ / 4) found.push_back(seed);
    }
    std::ranges::sort(found, {}, [&](const Joints& other) { return (other - state).norm(); });
    return std::ranges::any_of(found, [&](const Joints& other) { return !try_step(share, other); });
  }

  const JointSpace& space_;
  const PoseSolver& solver_;
  double tolerance_;
  View<ToolTarget> targets_;
  FollowedLines result_;
  const ToolPath& path_;
  double miss_;            ///< The last state misses its pose by this much.
  Vector<double> places_;  ///< Each target lies this far along the path.
  Joints swing_;
  Index line_ = 0;
  double share_ = 0;
  Index next_fixed_ = 0;  ///< This is the next target that has a state.
  double stride_ = infinity;
};

}  // namespace

FollowedLines FollowedLines::reversed() const {
  FollowedLines back{
      path, {states.rbegin(), states.rend()}, {lines.rbegin(), lines.rend()}, {}, touches};
  for (Index i = size_of(stops); i-- > 0;) back.stops.push_back(size_of(lines) - stops[i]);
  return back;
}

FollowedLines FollowedLines::part(Range wanted) const {
  const auto first = std::ranges::lower_bound(lines, wanted.first) - lines.begin();
  const auto last = std::ranges::lower_bound(lines, wanted.end()) - lines.begin();
  FollowedLines own{path,
                    {states.begin() + first, states.begin() + last + 1},
                    {lines.begin() + first, lines.begin() + last}};
  for (const Index stop : stops) {
    if (stop > first && stop <= last) own.stops.push_back(static_cast<Index>(stop - first));
  }
  return own;
}

std::variant<FollowedLines, LineFault> LineFollower::follow(const Joints& from,
                                                            View<ToolTarget> targets,
                                                            Index way) const {
  auto result = LineWalk(space_, tool_, from, targets, way).run();
  LineFault* fault = std::get_if<LineFault>(&result);
  const auto has_state = [](const ToolTarget& target) { return target.state.has_value(); };
  if (fault == nullptr || std::ranges::none_of(targets.subspan(fault->line + 1), has_state))
    return result;
  // The next state that is asked for is at fault if the lines can be followed without it.
  const auto fixed = std::find_if(targets.begin() + fault->line + 1, targets.end(), has_state);
  Vector<ToolTarget> unfixed(targets.begin(), fixed + 1);
  unfixed.back().state.reset();
  auto other = LineWalk(space_, tool_, from, unfixed, 0).run();
  if (const auto* lines = std::get_if<FollowedLines>(&other))
    return LineFault{Kind::other_state, size_of(unfixed) - 2, lines->states.back()};
  return other;
}

std::optional<LineFault> LineFollower::contact_on(const FollowedLines& lines) const {
  for (Index i = 0; i < lines.lines.size(); ++i) {
    check_interruption();
    const View<Joints> segment = slice<Joints>(lines.states, {i, 2});
    const RobotContact contact = lines.touches
                                     ? lines.touches->pressed_by(segment)
                                     : space_.whole().first_contact(segment[0], segment[1]);
    if (contact.blocked())
      return LineFault{lines.touches ? Kind::pressed : Kind::blocked, lines.lines[i],
                       state_on(segment, contact.t), contact};
  }
  return std::nullopt;
}

Course<any_count> LineFollower::course_along(const FollowedLines& lines) const {
  Course<any_count> course{.waypoints = lines.states, .keeps_to_lines = true};
  std::ranges::copy_if(lines.stops, std::back_inserter(course.vias), [](Index i) { return i > 0; });
  course.test = [this, path = lines.path, numbers = lines.lines, touches = lines.touches](
                    View<Joints> points, Range segments, double /*distance*/) {
    const auto [first, last] = std::minmax(numbers[segments.first], numbers[segments.end() - 1]);
    if (!path->keeps_within(space_.whole().tolerance(), points, {first, last - first + 1}))
      return false;
    if (!touches) return space_.is_free(points);
    return !touches->pressed_by(points).blocked() &&
           (space_.tilt() == nullptr || space_.tilt()->fault_on(points) > 1);
  };
  return course;
}

std::string LineFollower::text_of(const LineFault& fault) const {
  const std::string where = "at " + point_text(tool_.chain().pose_at(fault.state).position) + ", ";
  if (fault.kind == Kind::blocked || fault.kind == Kind::pressed)
    return where + pair_text(space_.whole(), fault.contact,
                             fault.kind == Kind::blocked ? "meets" : "presses into");
  if (fault.kind == Kind::tilt) return where + "the tool tilts by more than max_tilt";
  if (fault.kind == Kind::other_state)
    return where + "it leads to the state " + point_text(fault.state) +
           ", and not to the one that is given";
  const std::string range_end = range_end_text(tool_.chain().tree(), fault.state);
  if (fault.kind == Kind::singularity && range_end.empty())
    return where + "the joints would have to jump, at a singularity";
  return where + "it leaves the tool's reach" + range_end;
}

}  // namespace clearway::detail
