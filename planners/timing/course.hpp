// What the timing takes and gives, for any number of axes.
#pragma once

#include <algorithm>
#include <functional>

#include "trajectory/axis_limits.hpp"

namespace clearway::detail {

/// Whether a Bezier curve is free, and keeps a distance from obstacles if that is not 0.
template <int N>
using CurveTest = std::function<bool(View<VecN<N>> control_points, double distance)>;

template <int N>
double distance_from_segment(const VecN<N>& point, const VecN<N>& from, const VecN<N>& to) {
  const VecN<N> step = to - from;
  const double share = std::clamp(step.dot(point - from) / step.squaredNorm(), 0.0, 1.0);
  return (from + step * share - point).norm();
}

/// A path whose segments are free, with what its trajectory must respect.
template <int N>
struct Course {
  Vector<VecN<N>> waypoints;  ///< Each is distinct from the next.
  /// For each segment, the distance from obstacles that motion near it keeps. Empty for none.
  Vector<double> distances{};
  Vector<Index> vias{};    ///< The waypoints that the user gave, in order.
  bool pin_first = false;  ///< The first segment stays exactly as it is.
  bool pin_last = false;
  bool contact_at_start = false;  ///< The first segment, which is pinned, need not be free.
  bool contact_at_goal = false;
  /// The trajectory need only come near the waypoints that are not via points.
  bool may_miss_corners = false;
  /// These segments also stay exactly as they are, and may be far shorter than the blends beside
  /// them. They are in order.
  Vector<Index> pinned{};
  /// The test allows only what keeps near the segments, and the via points are stops.
  bool keeps_to_lines = false;
  /// If it is set, it takes the place of the `CurveTest` for a curve along some of the segments.
  std::function<bool(View<VecN<N>> control_points, Range segments, double distance)> test{};

  bool allows(View<VecN<N>> control_points, Index segment, double own_distance,
              const CurveTest<N>& is_free) const {
    return test ? test(control_points, {segment, 1}, own_distance)
                : is_free(control_points, own_distance);
  }
  /// Whether a moving start cannot leave the course to brake or to swerve.
  bool fixes_first_move() const { return pin_first || keeps_to_lines; }

  Index segment_count() const { return size_of(waypoints) - 1; }
  VecN<N> step(Index segment) const { return waypoints[segment + 1] - waypoints[segment]; }
  double distance(Index segment) const {
    return segment < distances.size() ? distances[segment] : 0;
  }
  bool is_contact(Index segment) const {
    return (contact_at_start && segment == 0) ||
           (contact_at_goal && segment + 1 == segment_count());
  }

  /// From one waypoint to a later one. This course outlives it.
  Course section(Index first, Index last) const {
    Course part{{waypoints.begin() + first, waypoints.begin() + last + 1}};
    if (!distances.empty())
      part.distances.assign(distances.begin() + first, distances.begin() + last);
    part.pin_first = pin_first && first == 0;
    part.contact_at_start = contact_at_start && first == 0;
    part.pin_last = pin_last && last == segment_count();
    part.contact_at_goal = contact_at_goal && last == segment_count();
    for (const Index segment : pinned) {
      if (segment >= first && segment < last) part.pinned.push_back(segment - first);
    }
    if (test) {
      part.test = [this, first](View<VecN<N>> points, Range segments, double own_distance) {
        return test(points, {first + segments.first, segments.count}, own_distance);
      };
    }
    return part;
  }
};

/// A Bezier curve whose parameter runs evenly in time.
template <int N>
struct TimedPiece {
  double duration;
  Vector<VecN<N>> points;
  Index segment;  ///< It ends no later than this segment of its course does.
  bool is_contact = false;
};

template <int N>
using TimedPieces = Vector<TimedPiece<N>>;

enum class StartFault {
  none,
  over_limit,      ///< The start is over a limit, or its acceleration cannot be taken back in time.
  off_first_move,  ///< The first segment is pinned, and the start cannot keep to it.
  no_escape,       ///< Every way to brake or swerve that was tried is blocked.
  no_course,       ///< There is an escape, but no course was found from its end.
};

/// A moving start needs a second course: from where it can come to rest. Empty if none is found.
template <int N>
using CourseFrom = std::function<std::optional<Course<N>>(const VecN<N>& position)>;

}  // namespace clearway::detail
