// A gripper's course with `straight`, whose lines are those between its waypoints.
#pragma once

#include "planners/timing/line_cuts.hpp"
#include "planners/timing/piece_limits.hpp"

namespace clearway::detail {

/// Whether a Bezier curve keeps within `tolerance` of a polyline. The points that near to one of
/// its segments are a convex set, so the control points of a short stretch tell.
template <int N>
bool keeps_near(const TimedPiece<N>& curve, View<VecN<N>> polyline, double tolerance,
                int halvings = 16) {
  bool is_first_near = false;
  for (std::size_t i = 0; i + 1 < polyline.size(); ++i) {
    const auto is_near = [&](const VecN<N>& point) {
      return distance_from_segment<N>(point, polyline[i], polyline[i + 1]) <= tolerance;
    };
    if (!is_near(curve.points[0])) continue;
    if (std::ranges::all_of(curve.points, is_near)) return true;
    is_first_near = true;
  }
  return is_first_near && halvings > 0 &&
         keeps_near<N>(stretch_of(curve, 0, 0.5), polyline, tolerance, halvings - 1) &&
         keeps_near<N>(stretch_of(curve, 0.5, 1), polyline, tolerance, halvings - 1);
}

/// Each coordinate times its scale is in metres. `is_free` outlives the result.
template <int N>
Course<N> straight_course(const Course<N>& given, const VecN<N>& scales, double tolerance,
                          const CurveTest<N>& is_free) {
  Vector<VecN<N>> steps;
  for (Index i = 0; i < given.segment_count(); ++i)
    steps.emplace_back(given.step(i).cwiseProduct(scales));
  const Vector<LineCuts> cuts = cuts_of<VecN<N>>(steps, tolerance);
  Course<N> course{.waypoints = {given.waypoints[0]},
                   .contact_at_start = given.contact_at_start,
                   .contact_at_goal = given.contact_at_goal,
                   .keeps_to_lines = true};
  for (Index i = 0; i < given.segment_count(); ++i) {
    for (const double share : cuts[i].shares) {
      if (share < 1 && !given.is_contact(i))
        course.waypoints.emplace_back(given.waypoints[i] + given.step(i) * share);
    }
    course.waypoints.push_back(given.waypoints[i + 1]);
    if (cuts[i].ends_in_stop || given.is_contact(i) || given.is_contact(i + 1))
      course.vias.push_back(course.segment_count());
  }
  Vector<VecN<N>> polyline = course.waypoints;
  for (VecN<N>& point : polyline) point = point.cwiseProduct(scales);
  course.test = [polyline = std::move(polyline), scales, tolerance, &is_free,
                 is_contact = given.contact_at_start](View<VecN<N>> points, Range segments,
                                                      double /*distance*/) {
    TimedPiece<N> scaled{1, {}, 0};
    for (const VecN<N>& point : points) scaled.points.emplace_back(point.cwiseProduct(scales));
    // A move in contact is proved on its line alone.
    const bool is_in_contact = is_contact && segments.first == 0;
    return keeps_near<N>(scaled, slice<VecN<N>>(polyline, {segments.first, segments.count + 1}),
                         is_in_contact ? 1e-9 : tolerance) &&
           (is_in_contact || is_free(points, 0));
  };
  return course;
}

}  // namespace clearway::detail
