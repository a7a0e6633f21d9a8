#pragma once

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
};

}  // namespace clearway::detail
