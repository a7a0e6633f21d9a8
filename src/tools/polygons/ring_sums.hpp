// Unions and Minkowski sums of regions in the plane.
#pragma once

#include "tools/polygons/arrangement.hpp"

namespace clearway::detail {

struct PlaneOperand {
  GridRegion region{};
  Vector<GridRing> wires{};  ///< Rings with no inside. One of a single corner is a point.

  bool empty() const { return region.polygons.empty() && wires.empty(); }
};

/// Where the rings wind around a point a positive number of times.
GridRegion union_of(const Vector<GridRing>& rings);

/// What has no area is left out.
GridRegion sum_of(const PlaneOperand& a, const PlaneOperand& b);
/// The complement of (the complement of `a`, plus `b`). `b` is not empty.
GridRegion difference_of(const GridRegion& a, const PlaneOperand& b);

PlaneOperand reflected(PlaneOperand operand);

}  // namespace clearway::detail
