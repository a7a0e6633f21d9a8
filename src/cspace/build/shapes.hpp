// Finds the obstacles that have one shape: boxes of any size whose edges are parallel, and convex
// pieces that are moved copies of each other. A workcell has few shapes, however many parts it has.
#pragma once

#include "cspace/grid/shape_placement.hpp"
#include "minkowski/summand.hpp"

namespace clearway::detail {

struct ShapeLimits {
  double gripper_reach;  ///< From its origin, with the clearance.
  double bounds_reach;   ///< From their centre along any axis, to the last position that is asked.
  /// Whether boxes of one shape must also be thinnest along the same axis.
  bool minds_broad_faces;
};

/// The shapes of the space that is being edited.
struct FormerShapes {
  FrontierView frontier{};
  View<ShapePlacement> placements{};
  /// For each new summand, the number of a former one whose planes serve it, or `no_index`. On the
  /// way in it has those that stay where they are. Those that have a former shape are added.
  Vector<Index> twins{};
};

/// One for each summand. Those of boxes get the polytope of their placement.
Vector<ShapePlacement> place_shapes(const BodyView& obstacles, Frontier& frontier,
                                    const ShapeLimits& limits, FormerShapes& former);

}  // namespace clearway::detail
