// Where a motion in time is first blocked, from where its Bezier curves are. A contact is of any
// type that has `t` and `blocked()`.
#pragma once

#include "trajectory/ramps.hpp"

namespace clearway::detail {

/// The contact of a trajectory between two times, with `t` in seconds. If it is free, `t` is where
/// the check ended. `contact_of(piece, begin, end)` tests a stretch of a piece's parameter, and
/// `is_free(piece)` the whole of it. The trajectory has a piece, and the times are in order.
template <class AnyTrajectory, class IsFree, class ContactOf>
auto contact_between(const AnyTrajectory& trajectory, double from, double until,
                     const IsFree& is_free, const ContactOf& contact_of) {
  using Result = decltype(contact_of(trajectory.pieces()[0], 0, 1));
  from = std::clamp(from, 0.0, trajectory.duration());
  until = std::clamp(until, from, trajectory.duration());
  double end = 0;
  for (const auto& piece : trajectory.pieces()) {
    const double begin = end;
    end += piece.duration;
    if (end < from) continue;
    if (begin > until) break;
    // The whole piece first, which a plan has proved: within the tolerance, a part may get another
    // answer.
    if (is_free(piece)) continue;
    const auto parameter = [&](double time) {
      return time >= end ? 1 : std::clamp((time - begin) / piece.duration, 0.0, 1.0);
    };
    const double first = parameter(from);
    const double last = parameter(until);
    Result contact = contact_of(piece, first, last);
    if (!contact.blocked()) continue;
    contact.t =
        std::clamp(begin + (first + contact.t * (last - first)) * piece.duration, from, until);
    return contact;
  }
  return Result{until};
}

/// Follows the ramps, and tells when they are first blocked. `contact_of` takes control points.
template <class Value, class Ramps, class ContactOf>
auto contact_along(MotionState<Value> state, const Ramps& ramps, const ContactOf& contact_of) {
  auto contact = contact_of(std::span<const Value>(&state.position, 1));
  double time = 0;
  for (const Ramp<Value>& ramp : ramps) {
    if (contact.blocked() || ramp.duration == 0) continue;
    contact = contact_of(control_points(state, ramp));
    time += ramp.duration * (contact.blocked() ? contact.t : 1);
    state = after(state, ramp);
  }
  contact.t = time;
  return contact;
}

}  // namespace clearway::detail
