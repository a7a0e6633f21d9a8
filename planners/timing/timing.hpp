// From a course and a start state to pieces that are free, continuous up to acceleration, and
// within the limits.
#pragma once

#include "planners/timing/course_timing.hpp"
#include "planners/timing/joining.hpp"
#include "planners/timing/recovery.hpp"

namespace clearway::detail {

template <int N>
struct Timing {
  TimedPieces<N> pieces{};
  StartFault fault = StartFault::none;
};

/// The move of each axis on its own, if that can stand in for the course, is free, and takes
/// less than `to_beat`.
template <int N>
TimedPieces<N> free_direct_move(const MotionState<VecN<N>>& start, const Course<N>& course,
                                const AxisLimits<N>& limits, const CurveTest<N>& is_free,
                                double to_beat = infinity) {
  if (course.segment_count() > 1 || course.fixes_first_move() || course.pin_last) return {};
  TimedPieces<N> pieces = direct_move(start, course.waypoints.back(), limits, to_beat);
  return are_free(pieces, is_free, course.distance(0)) ? pieces : TimedPieces<N>{};
}

/// No pieces for a single waypoint.
template <int N>
TimedPieces<N> time_from_rest(const Course<N>& course, const AxisLimits<N>& given,
                              const CurveTest<N>& is_free) {
  constexpr double worth_leaving_the_line = 0.99;
  const WorkingLimits<N> limits(given, course.waypoints);
  TimedPieces<N> pieces = CourseTiming<N>(course, limits, is_free).pieces();
  if (pieces.empty()) return pieces;
  TimedPieces<N> direct = free_direct_move(at_rest(course.waypoints[0]), course, given, is_free,
                                           worth_leaving_the_line * duration_of(pieces));
  return std::move(direct.empty() ? pieces : direct);
}

template <int N>
WorkingLimits<N> limits_from(const MotionState<VecN<N>>& start, const Course<N>& course,
                             const AxisLimits<N>& given) {
  Vector<VecN<N>> reached = course.waypoints;
  reached.push_back(start.position);
  reached.push_back(state_at(start, quickest_stop_ramps(start, given)).position);
  return {given, reached};
}

/// It passes no limit, and fails where the start forces that.
template <int N>
Timing<N> time_within_limits(const MotionState<VecN<N>>& start, const Course<N>& course,
                             const CourseFrom<N>& course_from, const AxisLimits<N>& given,
                             const CurveTest<N>& is_free) {
  constexpr double rounding = 1e-9;
  if (greater(given.velocity(start.velocity), given.acceleration(start.acceleration)) >
      1 + rounding)
    return {{}, StartFault::over_limit};
  if (TimedPieces<N> direct = free_direct_move(start, course, given, is_free); !direct.empty())
    return {std::move(direct)};

  const WorkingLimits<N> limits = limits_from(start, course, given);
  const Escape<N> escape = find_escape(start, limits, is_free);
  if (escape.pieces.empty()) return {{}, StartFault::over_limit};
  Joining<N> joining(start, course.fixes_first_move() ? TimedPieces<N>{} : escape.pieces, limits,
                     is_free);
  const double speed = start.velocity.norm();

  // Braking and going on from there always works. All else is a search for something quicker.
  const std::optional<Course<N>> onward = escape.is_free && !course.fixes_first_move()
                                              ? course_from(escape.pieces.back().points.back())
                                              : std::nullopt;
  if (onward) {
    CourseTiming<N> timing(*onward, limits, is_free);
    const TimedPieces<N> from_rest = timing.pieces();
    TimedPieces<N> stopping = escape.pieces;
    append(stopping, from_rest);
    joining.offer(std::move(stopping));
    joining.try_course(*onward, timing.pieces(speed), true);
    joining.try_course(*onward, from_rest, true);
  }
  const TimedPieces<N> from_start = CourseTiming<N>(course, limits, is_free).pieces(speed);
  joining.try_course(course, from_start, true);
  if (joining.best().empty()) joining.try_course(course, from_start, false);
  if (!joining.best().empty()) return {joining.best()};
  return {{},
          course.fixes_first_move() ? StartFault::off_first_move
          : escape.is_free          ? StartFault::no_course
                                    : StartFault::no_escape};
}

/// The course begins at the start's position. A start that is over a limit is first brought back
/// within it.
template <int N>
Timing<N> time_from(const MotionState<VecN<N>>& start, const Course<N>& course,
                    const CourseFrom<N>& course_from, const AxisLimits<N>& given,
                    const CurveTest<N>& is_free) {
  if (start.velocity.isZero(0) && start.acceleration.isZero(0))
    return {time_from_rest(course, given, is_free)};
  Timing<N> best = time_within_limits(start, course, course_from, given, is_free);
  if (best.fault != StartFault::over_limit) return best;

  best.fault = course.fixes_first_move() ? StartFault::off_first_move : StartFault::no_escape;
  const WorkingLimits<N> limits = limits_from(start, course, given);
  const Index last_segment = lesser(first_fixed_waypoint(course), course.segment_count()) - 1;
  for (auto& [pieces, end] : Recovering<N>(start, limits, course.fixes_first_move()).ways()) {
    if (!may_lead_onto(course, last_segment, pieces, is_free, 0)) continue;
    const Timing<N> onward = time_within_limits(end, course, course_from, given, is_free);
    if (best.pieces.empty() && onward.fault == StartFault::no_course) best.fault = onward.fault;
    if (onward.fault != StartFault::none) continue;
    for (TimedPiece<N>& piece : pieces) piece.is_contact = course.contact_at_start;
    append(pieces, onward.pieces);
    if (best.pieces.empty() || duration_of(pieces) < duration_of(best.pieces))
      best = {std::move(pieces)};
  }
  return best;
}

}  // namespace clearway::detail
