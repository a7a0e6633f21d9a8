// Planes that follow the gripper as it turns within a slice, and that serve all obstacles of one
// shape. A query mostly waits for them to come from memory, so they are few and have 16 bits.
//
// A plane lies in the frame of its obstacle. For a box it bounds the gripper alone, and is measured
// from the corner of the box that its normal points to. So it holds for a box of any size.
#pragma once

#include "math/lanes.hpp"

namespace clearway::detail {

using ShortLanes = std::array<std::int16_t, block_width>;

/// This is a slice's `PlaneBlock`. The normals stay, and the offsets depend on the local angle: the
/// angle within the slice, from -1 at its first end to 1 at its last. An offset is right on the
/// line between any two of its values at these ends and the middle.
struct alignas(32) SlicePlaneBlock {
  /// What stands for 1 in a normal or a local angle. The largest number is one less.
  static constexpr double one = 32768;
  /// No coordinate of a pose is larger, so no height along a normal overflows.
  static constexpr double reach = 18900;
  static_assert(3 * reach * reach < (one - 8) * (one - 8));
  /// What the offsets allow for rounding, in their units. A pose's coordinates cost up to 0.87, its
  /// four products 2, the normal 2.73, the local angle 0.87, and the two stored numbers 1.
  static constexpr double rounding = 8;

  struct Offsets {
    ShortLanes outer, inner;
  };

  /// It is rounded toward zero. Then an inner bound holds along all of a box, however long that is.
  CLEARWAY_HD void set_normal(Index lane, Vec3 normal) {
    x[lane] = static_cast<std::int16_t>(normal.x * (one - 1));
    y[lane] = static_cast<std::int16_t>(normal.y * (one - 1));
    z[lane] = static_cast<std::int16_t>(normal.z * (one - 1));
  }
  CLEARWAY_HD Vec3 normal(Index lane) const {
    return {x[lane] * (1 / one), y[lane] * (1 / one), z[lane] * (1 / one)};
  }

  /// To the nearest whole number that is less than `one` in size.
  CLEARWAY_HD static std::int16_t rounded(double value) {
    const double positive = lesser(greater(value, 1 - one), one - 1) + (one + 0.5);
    return static_cast<std::int16_t>(static_cast<int>(positive) - static_cast<int>(one));
  }

  ShortLanes x, y, z;
  Offsets middle;                ///< A cell without an inner bound has no room for one here.
  std::array<Offsets, 2> rises;  ///< From there to the first end and to the last.
};

/// Takes a position in local coordinates to the frame and the units of an obstacle's planes. Lanes
/// 0 to 2 measure it from the most corner of a box, and lanes 4 to 6 from the least. For any other
/// shape, the two are the same.
struct alignas(32) ShapeFrame {
  static constexpr std::size_t from_least = 4;
  using Eight = std::array<float, 8>;

  /// It leaves out the offsets.
  Vec3f turned(Vec3f v) const {
    const auto column = [&](int k) { return Vec3f{columns[k][0], columns[k][1], columns[k][2]}; };
    return column(0) * v.x + column(1) * v.y + column(2) * v.z;
  }

  std::array<Eight, 3> columns;
  Eight offsets;
  float units_per_metre;
};

}  // namespace clearway::detail
