#include "clearway/stop.hpp"

#include "clearway/configuration_space.hpp"
#include "cspace/space_state.hpp"
#include "cspace/turning_path.hpp"
#include "math/eigen.hpp"
#include "trajectory/timed_contact.hpp"
#include "trajectory/velocity_change.hpp"

namespace clearway {
namespace {

detail::MotionState<Eigen::Vector4d> with_angle(const TrajectoryState& state) {
  const TurnState turn = state.turn.value_or(TurnState{});
  return {detail::to_four(state.position, turn.angle),
          detail::to_four(state.velocity, turn.velocity),
          detail::to_four(state.acceleration, turn.acceleration)};
}

/// The orientation once the angle has come to `angle`.
PackedQuaternion orientation_at(const TurnState& turn, double angle) {
  return Eigen::AngleAxisd(angle - turn.angle, turn.axis.normalized()) *
         Eigen::Quaterniond(turn.orientation);
}

}  // namespace

double Stop::duration() const noexcept {
  double sum = 0;
  for (const double duration : durations_) sum += duration;
  return sum;
}

TrajectoryState Stop::at(double t) const noexcept {
  if (std::isnan(t)) return {.position = Eigen::Vector3d::Constant(NAN)};
  detail::StopRamps<4> ramps;
  static_assert(std::tuple_size_v<detail::StopRamps<4>> == phase_count);
  for (std::size_t i = 0; i < phase_count; ++i)
    ramps[i] = {durations_[i], accelerations_.col(static_cast<Eigen::Index>(i))};
  const bool has_ended = t >= duration();
  auto [position, velocity, acceleration] =
      state_at(with_angle(start_), ramps, has_ended ? detail::infinity : std::max(t, 0.0));
  if (has_ended) velocity = acceleration = Eigen::Vector4d::Zero();
  TrajectoryState state{position.head<3>(), velocity.head<3>(), acceleration.head<3>()};
  if (start_.turn)
    state.turn = {orientation_at(*start_.turn, position.w()), start_.turn->axis, position.w(),
                  velocity.w(), acceleration.w()};
  return state;
}

Stop ConfigurationSpace::quickest_stop(const TrajectoryState& from,
                                       const Limits& limits) const noexcept {
  Stop stop;
  stop.start_ = from;
  const detail::MotionState<Eigen::Vector4d> state = with_angle(from);
  if (!state.velocity.allFinite() || !state.acceleration.allFinite() ||
      detail::find_unusable_limit(limits, detail::least_limit))
    return stop;
  const auto keep = [&](const auto& ramps) {
    for (std::size_t i = 0; i < ramps.size(); ++i) {
      stop.durations_[i] = ramps[i].duration;
      for (int row = 0; row < ramps[i].acceleration.size(); ++row)
        stop.accelerations_(row, static_cast<Eigen::Index>(i)) = ramps[i].acceleration[row];
    }
    return ramps;
  };
  if (!from.turn) {
    const detail::MotionState<Eigen::Vector3d> three{from.position, from.velocity,
                                                     from.acceleration};
    stop.contact_ =
        contact_along(three, keep(quickest_stop_ramps(three, detail::axis_limits(limits))),
                      [&](std::span<const Eigen::Vector3d> points) {
                        return is_free(points) ? Contact{} : first_contact(points);
                      });
    return stop;
  }
  const PackedQuaternion unturned = orientation_at(*from.turn, 0);
  stop.contact_ =
      contact_along(state, keep(quickest_stop_ramps(state, detail::turning_limits(limits))),
                    [&](std::span<const Eigen::Vector4d> points) {
                      std::array<detail::Vec4, 4> poses{};
                      std::ranges::transform(points, poses.begin(), detail::from_four);
                      const detail::PathOf path(space_->turning, {poses.data(), points.size()},
                                                from.turn->axis, unturned);
                      return to_contact(space_->hit_of(path.path(), detail::Want::first_contact));
                    });
  return stop;
}

}  // namespace clearway
