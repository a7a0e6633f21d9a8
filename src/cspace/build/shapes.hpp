// Finds the obstacles that have one shape: boxes of any size whose edges are parallel, and convex
// pieces that are moved copies of each other. A workcell has few shapes, however many parts it has.
#pragma once

#include "cspace/build/shape_placement.hpp"
#include "minkowski/summand.hpp"

namespace clearway::detail {

struct ShapeLimits {
  double gripper_reach;  ///< From its origin, with the clearance.
  double bounds_reach;   ///< From their centre along any axis, to the last position that is asked.
  /// Whether boxes of one shape must also be thinnest along the same axis.
  bool minds_broad_faces;
};

/// One for each summand. Those of boxes get the polytope of their placement.
Vector<ShapePlacement> place_shapes(const BodyView& obstacles, Frontier& frontier,
                                    const ShapeLimits& limits);

}  // namespace clearway::detail
