// Takes out the stop between a course and a line that is timed apart from it, such as a robot's
// approach. The line is entered at speed, and the course joins that as it would a moving start.
#pragma once

#include "planners/timing/joining.hpp"
#include "planners/timing/line_timing.hpp"

namespace clearway::detail {

/// The pieces follow a course of so many segments. The result runs backward in time.
template <int N>
TimedPieces<N> reversed(TimedPieces<N> pieces, Index segment_count) {
  Index before = 0;
  for (TimedPiece<N>& piece : pieces) {
    std::ranges::reverse(piece.points);
    before = std::exchange(piece.segment, segment_count - 1 - lesser(before, segment_count - 1));
  }
  std::ranges::reverse(pieces);
  return pieces;
}

/// The course has neither pinned segments nor a test.
template <int N>
Course<N> reversed(Course<N> course) {
  std::ranges::reverse(course.waypoints);
  std::ranges::reverse(course.distances);
  std::ranges::reverse(course.vias);
  for (Index& via : course.vias) via = course.segment_count() - via;
  std::swap(course.pin_first, course.pin_last);
  std::swap(course.contact_at_start, course.contact_at_goal);
  return course;
}

/// Both courses begin at the corner between them, and so do their pieces. The motion follows one of
/// the two backward in time. They stay as they are unless a quicker way round the corner is free.
template <int N>
void blend_with_line(const Course<N>& line, TimedPieces<N>& along_line, const Course<N>& course,
                     TimedPieces<N>& along_course, const AxisLimits<N>& given,
                     const CurveTest<N>& is_free) {
  if (along_course.empty() || along_line.empty()) return;
  const WorkingLimits<N> limits(given, course.waypoints);
  const TimedPieces<N> from_rest = along_course;
  double speed = 1 / given.velocity(line.step(0).normalized());
  for (int tries = 0; tries < 2; ++tries) {
    TimedPieces<N> entered = LineTiming<N>(line, limits).pieces(speed);
    const MotionState<VecN<N>> state = state_of(entered[0], false);
    Joining<N> joining({state.position, -state.velocity, state.acceleration}, {}, limits, is_free);
    joining.must_beat(duration_of(along_line) + duration_of(along_course) - duration_of(entered));
    joining.try_course(course, from_rest, true);
    if (!joining.best().empty()) {
      along_line = std::move(entered);
      along_course = joining.best();
    }
    speed = state.velocity.norm() / 2;
  }
}

}  // namespace clearway::detail
