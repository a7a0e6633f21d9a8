// The queries of a RobotSpace on motions in time: the rest of a trajectory, and the quickest stop.
#include <utility>

#include "robot/query/robot_contacts.hpp"
#include "robot/workcell.hpp"
#include "trajectory/timed_contact.hpp"
#include "trajectory/velocity_change.hpp"

namespace clearway {
namespace {

using JointNumbers = detail::VecN<detail::any_count>;

template <class Points>
RobotContact curve_contact(const detail::Workcell& workcell, const Points& points,
                           detail::Want want) {
  return workcell.contact(detail::state_list_of(points), want);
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

// Samples give a distance that the trajectory has somewhere. A bisection on the clearance then
// finds the largest with which each piece is still free.
double RobotSpace::least_clearance(const RobotTrajectory& trajectory) const {
  constexpr int samples = 32;
  if (trajectory.pieces().empty()) return unlimited;
  double least = unlimited;
  for (int i = 0; i <= samples; ++i)
    least = distance(trajectory.at(trajectory.duration() * i / samples).position, least,
                     Pairs::obstacles);
  if (least == 0 || least == unlimited) return least;
  for (const RobotTrajectoryPiece& piece : trajectory.pieces()) {
    const detail::StateList curve = detail::state_list_of(piece.control_points);
    const auto keeps = [&](double distance) {
      detail::RobotView view = workcell_->view.with_margin(distance - clearance());
      view.self_contacts = {};
      return !curve_hit(view, curve, 1, detail::Want::any_contact).blocked();
    };
    if (range_exit(workcell_->model->tree, curve) <= 1) return 0;
    if (keeps(least)) continue;
    double too_much = std::exchange(least, 0);
    while (too_much - least > tolerance() / 256) {
      const double middle = (least + too_much) / 2;
      (keeps(middle) ? least : too_much) = middle;
    }
  }
  return least;
}

RobotStop RobotSpace::quickest_stop(const RobotTrajectoryState& from) const noexcept {
  RobotStop stop;
  const JointLimits& limits = workcell_->model->tree.limits;
  for (const JointVector* numbers : {&from.position, &from.velocity, &from.acceleration}) {
    if (numbers->size() != limits.min.size() || !numbers->allFinite()) return stop;
  }
  const detail::MotionState<JointNumbers> state = motion_state_of(from);
  const auto ramps =
      detail::quickest_stop_ramps<detail::any_count>(state, detail::axis_limits(limits));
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
