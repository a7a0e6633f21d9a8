// The code in this folder plans for any number of coordinates. It sees a space only through:
//   Point              a `VecN`, scaled so that the Euclidean distance is a motion's length
//   least(), most()    the bounds of each coordinate
//   first_angle()      the coordinates from this one on are angles, which should not swing
//   is_free(point)     a quick test, which may leave out the margin that segments keep
//   is_free(a, b)      the test of a segment
//   keeps_parts_free() whether every part of a free segment is known to be free too
//   has_wide_margin()  whether testing a point is far quicker than testing a segment
#pragma once

#include "trajectory/axis_limits.hpp"

namespace clearway::detail {

template <class Space>
using PathIn = Vector<typename Space::Point>;

template <class Points>
double length_along(const Points& path) {
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) length += (path[i] - path[i - 1]).norm();
  return length;
}

template <class Space>
typename Space::Point clamped_to(const Space& space, const typename Space::Point& point) {
  return point.cwiseMax(space.least()).cwiseMin(space.most());
}

}  // namespace clearway::detail
