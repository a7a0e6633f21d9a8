#include "kinematics/tool_path.hpp"

#include "util/interruption.hpp"

namespace clearway::detail {

ToolPath::ToolPath(const ToolChain& tool, Vector<GripperPose> poses)
    : tool_(tool), poses_(std::move(poses)) {
  for (std::size_t i = 1; i < poses_.size(); ++i)
    steps_.push_back(step_between(poses_[i - 1], poses_[i], tool.lever()));
}

ToolPath::Match ToolPath::match_at(const GripperPose& pose, Index line, double share) const {
  const PoseStep miss = step_between(pose_at(line, share), pose, tool_.lever());
  return {pose, line, share, miss.head<3>().norm(), miss.tail<3>().norm()};
}

ToolPath::Match ToolPath::nearest_match(const GripperPose& pose, Range lines) const {
  Match best{pose, lines.first, 0, infinity, 0};
  for (Index line = lines.first; line < lines.end(); ++line) {
    const PoseStep& step = steps_[line];
    const double along = step_between(poses_[line], pose, tool_.lever()).dot(step);
    const Match match =
        match_at(pose, line, std::clamp(along / (step.squaredNorm() + 1e-300), 0.0, 1.0));
    if (match.shift + match.arc < best.shift + best.arc) best = match;
  }
  return best;
}

// Each stretch of the curve is compared with an even motion along one line. The tool's origin, and
// each unit vector in it, differ from those of that motion by at most the larger difference at the
// two ends, plus w^2 / 8 times the accelerations of both.
bool ToolPath::keeps_within(double tolerance, View<Joints> control_points, Range lines) const {
  constexpr double least_width = 0x1p-24;
  const JointCurve curve(tool_.tree(), state_list_of(control_points), {0, 1});
  const double sag = (tool_.chain().acceleration(tool_.tree(), curve) +
                      tool_.lever() * tool_.turning_acceleration(curve)) /
                     8;
  // That bounds chords of the unit sphere, whose angles are longer by under a thousandth.
  const double allowed = 0.999 * lesser(tolerance, 0.1);
  const auto match_of = [&](double t) {
    return nearest_match(tool_.pose_at(state_on(control_points, t)), lines);
  };
  const auto bound_between = [&](Match first, Match last) {
    if (first.line != last.line) {
      const Index corner = greater(first.line, last.line);
      first = match_at(first.pose, corner, 0);
      last = match_at(last.pose, corner, 0);
    }
    const double arc = steps_[first.line].tail<3>().norm() * (last.share - first.share);
    return greater(first.shift, last.shift) + greater(first.arc, last.arc) +
           arc * arc / (8 * tool_.lever());
  };
  const auto is_near = [&](const Match& match) { return match.shift + match.arc <= 0.9 * allowed; };
  Match reached = match_of(0);
  if (!is_near(reached) || !is_near(match_of(0.5))) return false;
  double t = 0;
  double width = std::sqrt(allowed / (3 * sag));
  for (std::size_t count = 1; t < 1; ++count) {
    check_interruption(count);
    const double end = lesser(t + width, 1.0);
    const Match next = match_of(end);
    if (!is_near(next) || !(width >= least_width)) return false;
    const double own_sag = sag * (end - t) * (end - t);
    const double spare = allowed - own_sag - bound_between(reached, next);
    width = (end - t) * (spare < 0 ? 0.5 : spare > 2 * own_sag ? 1.5 : 1);
    if (spare < 0) continue;
    t = end;
    reached = next;
  }
  return true;
}

}  // namespace clearway::detail
