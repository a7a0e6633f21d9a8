// From a course and a start state to pieces that are free, continuous up to acceleration, and
// within the limits.
#pragma once

#include "planners/timing/course_timing.hpp"
#include "planners/timing/joining.hpp"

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
  if (course.segment_count() > 1 || course.pin_first || course.pin_last) return {};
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

/// The course begins at the start's position.
template <int N>
Timing<N> time_from(const MotionState<VecN<N>>& start, const Course<N>& course,
                    const CourseFrom<N>& course_from, const AxisLimits<N>& given,
                    const CurveTest<N>& is_free) {
  constexpr double rounding = 1e-9;
  if (start.velocity.isZero(0) && start.acceleration.isZero(0))
    return {time_from_rest(course, given, is_free)};
  if (given.velocity(start.velocity) > 1 + rounding) return {{}, StartFault::over_velocity};
  if (given.acceleration(start.acceleration) > 1 + rounding)
    return {{}, StartFault::over_acceleration};
  if (TimedPieces<N> direct = free_direct_move(start, course, given, is_free); !direct.empty())
    return {std::move(direct)};

  Vector<VecN<N>> reached = course.waypoints;
  reached.push_back(state_at(start, quickest_stop_ramps(start, given)).position);
  const WorkingLimits<N> limits(given, reached);
  const Escape<N> escape = find_escape(start, limits, is_free);
  if (escape.pieces.empty()) return {{}, StartFault::forced_over_velocity};
  Joining<N> joining(start, course.pin_first ? TimedPieces<N>{} : escape.pieces, limits, is_free);
  const double speed = start.velocity.norm();

  // Braking and going on from there always works. All else is a search for something quicker.
  const std::optional<Course<N>> onward = escape.is_free && !course.pin_first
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
          course.pin_first ? StartFault::off_first_move
          : escape.is_free ? StartFault::no_course
                           : StartFault::no_escape};
}

}  // namespace clearway::detail
