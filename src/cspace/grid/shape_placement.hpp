#pragma once

#include "cspace/query/slice_planes.hpp"
#include "cspace/query/space_view.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

/// Where one of the obstacles' summands lies. Those of one shape differ in nothing else.
struct ShapePlacement {
  /// In metres: how far a summand may be from its shape as that is placed.
  static constexpr double error = 2e-6;

  Rotation axes{};
  Vec3 centre{};
  Vec3 half{};  ///< It is zero unless the shape is a box.
  /// Along no axis do the cells of its shape reach farther from that box, within the bounds.
  double reach = 0;
  Index first_twin = 0;        ///< The first summand of its shape.
  Index next_twin = no_index;  ///< The next one after itself.

  /// How far the box reaches along a direction in its frame.
  CLEARWAY_HD double height(Vec3 own) const {
    return dot(axes(own), centre) + dot(absolute(own), half);
  }

  /// Takes planes whose unit is so many metres to local coordinates, at their worst over the slice.
  CLEARWAY_HD void place(const SlicePlaneBlock& from, double metres, PlaneBlock& to) const {
    const auto& [first, last] = from.rises;
    const ShapePlacement own = *this;
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i) {
      const Vec3f normal = to_float(own.axes(from.normal(i)));
      const int is_unused = static_cast<int>((from.x[i] | from.y[i] | from.z[i]) == 0);
      const double base = own.height(from.normal(i)) + is_unused * double{far_away};
      const int outer = greater(greater<int>(first.outer[i], last.outer[i]), 0);
      const int inner = lesser(lesser<int>(first.inner[i], last.inner[i]), 0);
      to.x[i] = normal.x;
      to.y[i] = normal.y;
      to.z[i] = normal.z;
      to.outer[i] = static_cast<float>(base + (from.middle.outer[i] + outer) * metres);
      to.inner[i] = static_cast<float>(base + (from.middle.inner[i] + inner) * metres);
    }
  }
};

}  // namespace clearway::detail
