// Cuts segments where they meet, and keeps those pieces that part a region from the rest.
#pragma once

#include <functional>

#include "tools/polygons/lines.hpp"

namespace clearway::detail {

/// The region lies on its left.
using GridRing = Vector<GridPoint>;

struct GridRegion {
  Vector<Vector<GridRing>> polygons{};  ///< Each is an outline, and then its holes.
  /// A corner was moved onto the grid, so rings may cross by a step of it.
  bool is_rounded = false;
};

struct Border {
  GridSegment segment;
  bool has_region_on_left;  ///< Known for all its length. If not, `holds` is asked.
};

/// The bounded region whose boundary lies within the borders, and which has the points that
/// `holds` accepts. With `is_complement`, those are the points that it lacks.
GridRegion region_within(View<Border> borders, const std::function<bool(const FacePoint&)>& holds,
                         bool is_complement);

}  // namespace clearway::detail
