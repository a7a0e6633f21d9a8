// Whole queries in world coordinates: bounds, grid, cells and trees in turn.
#pragma once

#include "cspace/query/cell_query.hpp"
#include "math/bezier.hpp"

namespace clearway::detail {

/// Beyond this, in metres, a control point counts as infinite.
inline constexpr double control_point_limit = 1e9;

/// A curve counts as leaving the bounds once its control points do so over this little of its
/// parameter, or within this many metres. The first is a few roundings, and the second a
/// thousandth of the least tolerance.
inline constexpr double exit_parameter_resolution = 1e-15;
inline constexpr double exit_length_resolution = 1e-9;

CLEARWAY_HD inline bool is_usable(Vec3 point) {
  return Aabb{splat(-control_point_limit), splat(control_point_limit)}.holds(point);
}

template <class Tests>
CLEARWAY_HD Hit position_hit(const SpaceView& space, Vec3 position, Want want) {
  const Occupancy occupancy = occupancy_at(space, position);
  if (occupancy == Occupancy::free) return {};
  if (occupancy == Occupancy::blocked && wants_any(want)) return {0, some_part};
  if (!space.layout.bounds.holds(position)) return {0, beyond_bounds};
  return position_in_cells<Tests>(space, position - space.layout.centre);
}

/// Whether the grid alone proves one of two positions blocked. Most blocked paths end in a blocked
/// voxel or have their middle in one, and this finds them with a single branch.
CLEARWAY_HD inline bool either_is_blocked(const SpaceView& space, Vec3 a, Vec3 b) {
  return (occupancy_at(space, a) | occupancy_at(space, b)) == Occupancy::blocked;
}

/// What a sweep over surfaces cannot see: a start that is out of bounds or inside a solid.
template <class Tests>
CLEARWAY_HD Hit start_hit(const SpaceView& space, Vec3 start, Want want) {
  const Occupancy occupancy = occupancy_at(space, start);
  if (occupancy == Occupancy::blocked) return position_hit<Tests>(space, start, want);
  if (!space.bodies.has_solids() || occupancy == Occupancy::free) return {};
  return containment_at(space, start - space.layout.centre);
}

/// Where a segment that starts inside the box leaves it, or infinity.
CLEARWAY_HD inline double exit_parameter(const Aabb& box, Vec3 from, Vec3 to) {
  double t = infinity;
  for (int axis = 0; axis < 3; ++axis) {
    const double wall = lesser(greater(to[axis], box.min[axis]), box.max[axis]);
    if (wall != to[axis]) t = lesser(t, (wall - from[axis]) / (to[axis] - from[axis]));
  }
  return t;
}

/// What ends a yes or no on a segment before its sweep: the bounds, a blocked voxel at an end or in
/// the middle, or a start inside a solid. The three loads do not wait for each other.
CLEARWAY_HD inline Hit early_hit(const SpaceView& space, Vec3 from, Vec3 to) {
  const OccupancyGrid grid = grid_in(space);
  if (!grid.bounds.holds(from) || !grid.bounds.holds(to)) return {0, some_part};
  const Occupancy start = grid.within_bounds_at(from);
  const Occupancy rest = grid.within_bounds_at(to) | grid.within_bounds_at((from + to) * 0.5);
  if ((start | rest) == Occupancy::blocked) return {0, some_part};
  if (!space.bodies.has_solids() || start == Occupancy::free) return {};
  return containment_at(space, from - space.layout.centre);
}

/// `margin` adds to the clearance.
template <class Tests>
CLEARWAY_HD Hit segment_hit(const SpaceView& space, Vec3 from, Vec3 to, Want want,
                            double margin = 0) {
  const Layout& layout = space.layout;
  const Hit early =
      wants_any(want) ? early_hit(space, from, to) : start_hit<Tests>(space, from, want);
  if (early.blocked()) return early;

  const bool leaves = !wants_any(want) && !layout.bounds.holds(to);
  if (leaves && !is_usable(to)) return {0, beyond_bounds};
  const double end = leaves ? lesser(exit_parameter(layout.bounds, from, to), 1.0) : 1;
  const Vec3 last = leaves ? lerp(from, to, end) : to;
  Hit hit = sweep_cells<Tests>(space, from - layout.centre, last - layout.centre, margin, want);
  if (!hit.blocked()) return leaves ? Hit{end, beyond_bounds} : hit;
  hit.t *= end;
  return hit;
}

/// Where a curve that starts inside the box leaves it, or infinity.
CLEARWAY_HD inline double exit_parameter(const Aabb& box, View<Vec3> points) {
  for (Stretch<double> stretch{0, 1, 1};;) {
    Bezier curve(points, Vec3{});
    curve.trim(stretch.begin, stretch.end);
    const Aabb hull = bounding_box(curve.points());
    if (box.holds(hull.min) && box.holds(hull.max)) {
      if (stretch.is_last()) return infinity;
      stretch.pass();
    } else if (stretch.width() < exit_parameter_resolution ||
               largest(hull.size()) < exit_length_resolution) {
      return stretch.begin;
    } else {
      stretch.shrink_from(0);
    }
  }
}

/// Whether one of three points of the curve is proved blocked, which ends a query early.
template <class Tests>
CLEARWAY_HD bool has_blocked_sample(const SpaceView& space, View<Vec3> points, Interval span) {
  for (int i = 1; i <= 3; ++i) {
    const Vec3 point = bezier_point(points, span.begin + (span.end - span.begin) * i / 4);
    if (position_hit<Tests>(space, point, Want::any_contact).blocked()) return true;
  }
  return false;
}

/// The walk along a curve, with the cells in front of the BVHs.
template <class Tests>
CLEARWAY_HD Hit sweep_curve(const SpaceView& space, View<Vec3> points, Interval span, Want want) {
  return walk(
      Translation(points, space.layout.centre), span, threshold_of(space.layout), want,
      [&](const Sweep& chord, Want wanted) {
        return sweep_cells<Tests>(space, chord, chord.reach - space.layout.clearance, wanted);
      },
      [&](Interval doubt) { return has_blocked_sample<Tests>(space, points, doubt); });
}

template <class Tests>
CLEARWAY_HD Hit curve_hit(const SpaceView& space, View<Vec3> points, Want want) {
  if (want == Want::any_contact &&
      either_is_blocked(space, points.back(), bezier_point(points, 0.5)))
    return {0, some_part};
  if (const Hit hit = start_hit<Tests>(space, points[0], want); hit.blocked()) return hit;
  const Aabb& bounds = space.layout.bounds;
  bool may_leave = false;
  for (const Vec3& point : points) {
    if (bounds.holds(point)) continue;
    if (!is_usable(point)) return {0, beyond_bounds};
    may_leave = true;
  }
  const double exit = may_leave ? exit_parameter(bounds, points) : infinity;
  if (exit <= 1 && want == Want::any_contact) return {0, beyond_bounds};
  const Hit hit = sweep_curve<Tests>(space, points, {0, lesser(exit, 1.0)}, want);
  return hit.blocked() || exit > 1 ? hit : Hit{exit, beyond_bounds};
}

/// One point is a position, two a segment, more a Bezier curve.
template <class Tests>
CLEARWAY_HD Hit query_hit(const SpaceView& space, View<Vec3> points, Want want) {
  if (points.size() == 1) return position_hit<Tests>(space, points[0], want);
  if (points.size() == 2) return segment_hit<Tests>(space, points[0], points[1], want);
  if (points.empty() || points.size() > max_control_points) return {0, beyond_bounds};
  return curve_hit<Tests>(space, points, want);
}

}  // namespace clearway::detail
