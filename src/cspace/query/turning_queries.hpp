// Poses and turning motions in world coordinates: the bounds and the stops, and then the two
// bodies. No table is asked here. The CPU and the GPU both come here with what theirs leave open.
#pragma once

#include "cspace/query/queries.hpp"
#include "cspace/query/turn_view.hpp"

namespace clearway::detail {

/// Where a motion that starts within the bounds and the stops leaves them, or infinity.
CLEARWAY_HD CLEARWAY_OUTLINED inline double exit_parameter(const Aabb& bounds, Interval stops,
                                                           View<Vec4> points) {
  std::array<Vec3, max_control_points> own;
  const auto exit_of = [&](const Aabb& box) {
    return points.size() == 2 ? exit_parameter(box, own[0], own[1])
                              : exit_parameter(box, {own.data(), points.size()});
  };
  for (Index i = 0; i < points.size(); ++i) own[i] = points[i].position;
  const double exit = exit_of(bounds);
  for (Index i = 0; i < points.size(); ++i) own[i] = {points[i].angle, 0, 0};
  return lesser(exit, exit_of({{stops.begin, 0, 0}, {stops.end, 0, 0}}));
}

/// `margin` adds to the clearance.
template <class Bvh>
CLEARWAY_HD Hit turning_hit(const Bvh& bvh, const SpaceView& space, const Turning& turning,
                            const TurningPath& path, Want want, double margin) {
  const Layout& layout = space.layout;
  const View<Vec4> points = path.points;
  const Interval stops = path.about == nullptr ? turning.stops : path.stops;
  if (points.empty() || points.size() > max_control_points ||
      !is_within(layout.bounds, stops, points[0]))
    return {0, beyond_bounds};
  const TurningMotion motion = turning.motion_of(path, layout);
  if (points.size() == 1)
    return collide(bvh, space.bodies, motion.pose_at(0), threshold_of(layout, margin), want);

  bool may_leave = false;
  for (const Vec4& point : points) {
    if (is_within(layout.bounds, stops, point)) continue;
    if (!is_usable(point.position) || !(std::fabs(point.angle) <= largest_angle))
      return {0, beyond_bounds};
    may_leave = true;
  }
  const double exit = may_leave ? exit_parameter(layout.bounds, stops, points) : infinity;
  if (exit <= 1 && wants_any(want)) return {0, beyond_bounds};
  const Hit hit = time_of_impact(bvh, space.bodies, motion, {0, lesser(exit, 1.0)},
                                 threshold_of(layout, margin), want);
  return hit.blocked() || exit > 1 ? hit : Hit{exit, beyond_bounds};
}

}  // namespace clearway::detail
