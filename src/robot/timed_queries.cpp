// The queries of a RobotSpace on motions in time: the rest of a trajectory, and the quickest stop.
#include "robot/workcell.hpp"
#include "trajectory/timed_contact.hpp"
#include "trajectory/velocity_change.hpp"

namespace clearway {
namespace {

using JointNumbers = detail::VecN<detail::any_count>;

template <class Points>
RobotContact curve_contact(const detail::Workcell& workcell, const Points& points,
                           detail::Want want) {
  detail::StateList list;
  for (const auto& point : points) list.states[list.count++] = point.data();
  return workcell.contact(list, want);
}

RobotContact robot_trajectory_contact(const detail::Workcell& workcell,
                                      const RobotTrajectory& trajectory, double from, double until,
                                      detail::Want want) {
  if (trajectory.pieces().empty() || !(from <= until) || !std::isfinite(from) ||
      workcell.list_of(trajectory.pieces()[0].control_points).count == 0)
    return {0, Contact::out_of_bounds};
  const auto is_free = [&](const RobotTrajectoryPiece& piece) {
    return !curve_contact(workcell, piece.control_points, detail::Want::any_contact).blocked();
  };
  const auto contact_of = [&](const RobotTrajectoryPiece& piece, double begin, double end) {
    std::array<JointVector, max_control_points> points;
    std::ranges::copy(piece.control_points, points.begin());
    const detail::Index count = detail::size_of(piece.control_points);
    detail::trim_control_points(points.data(), count, begin, end);
    return curve_contact(workcell, std::span(points).first(count), want);
  };
  return detail::contact_between(trajectory, from, until, is_free, contact_of);
}

detail::MotionState<JointNumbers> motion_state_of(const RobotTrajectoryState& state) {
  return {state.position, state.velocity, state.acceleration};
}

detail::AxisLimits<detail::any_count> axis_limits_of(const JointLimits& limits) {
  const auto by_joint = [](const JointVector& limit) {
    return detail::LimitNorm<detail::any_count>{JointNumbers::Zero(limit.size()),
                                                limit.cwiseInverse()};
  };
  return {by_joint(limits.velocity), by_joint(limits.acceleration), by_joint(limits.jerk)};
}

}  // namespace

bool RobotSpace::is_free(const RobotTrajectory& trajectory, double from,
                         double until) const noexcept {
  return !robot_trajectory_contact(*workcell_, trajectory, from, until, detail::Want::any_contact)
              .blocked();
}

RobotContact RobotSpace::first_contact(const RobotTrajectory& trajectory, double from,
                                       double until) const noexcept {
  return robot_trajectory_contact(*workcell_, trajectory, from, until, detail::Want::first_contact);
}

RobotStop RobotSpace::quickest_stop(const RobotTrajectoryState& from) const noexcept {
  RobotStop stop;
  const JointLimits& limits = workcell_->model->tree.limits;
  for (const JointVector* numbers : {&from.position, &from.velocity, &from.acceleration}) {
    if (numbers->size() != limits.min.size() || !numbers->allFinite()) return stop;
  }
  const detail::MotionState<JointNumbers> state = motion_state_of(from);
  const auto ramps = detail::quickest_stop_ramps<detail::any_count>(state, axis_limits_of(limits));
  static_assert(std::tuple_size_v<decltype(ramps)> == RobotStop::phase_count);
  stop.start_ = from;
  for (std::size_t i = 0; i < ramps.size(); ++i) {
    stop.durations_[i] = ramps[i].duration;
    stop.accelerations_[i] = ramps[i].acceleration;
  }
  stop.contact_ = contact_along(state, ramps, [&](std::span<const JointNumbers> points) {
    return curve_contact(*workcell_, points, detail::Want::first_contact);
  });
  return stop;
}

double RobotStop::duration() const noexcept {
  double sum = 0;
  for (const double duration : durations_) sum += duration;
  return sum;
}

RobotTrajectoryState RobotStop::at(double t) const noexcept {
  if (std::isnan(t) || start_.position.size() == 0) return {};
  const bool has_ended = t >= duration();
  const auto ramp = [&](std::size_t i) {
    return detail::Ramp<JointNumbers>{durations_[i], accelerations_[i]};
  };
  detail::MotionState<JointNumbers> state = motion_state_of(start_);
  double time = has_ended ? detail::infinity : std::max(t, 0.0);
  for (std::size_t i = 0; i < phase_count && time > 0; time -= durations_[i++]) {
    if (durations_[i] > 0) state = state_at(state, std::array{ramp(i)}, time);
  }
  if (has_ended) state.velocity = state.acceleration = detail::zero_like(state.position);
  return {state.position, state.velocity, state.acceleration};
}

}  // namespace clearway
