// What the grid proves of a whole path, on the CPU and on the GPU.
#pragma once

#include "math/vec3.hpp"

namespace clearway::detail {

struct GridFinding {
  bool is_blocked = false;
  /// The path is free outside these parameters, and so all free if they are none.
  Interval unproved{0, 1};
};

/// Evenly spaced points of a path that are under two voxels apart along each axis. All of the path
/// is then in their voxels or the neighbours of those, so it is free around each interior one. A
/// point rounds by less than the float margin, by which each voxel's occupancy reaches beyond it.
struct GridSamples {
  /// Points come in rounds of so many, which fill a CPU's vectors and keep a GPU's warp together.
  static constexpr Index round = 16;
  static constexpr Index most = 64;

  /// Along no axis does the path pass more than `speed` voxels for each unit of its parameter.
  CLEARWAY_HD explicit GridSamples(double speed) {
    // Two voxels between points would do, and a hundredth is held back for their rounding in float.
    const double least = speed * (1 / 1.98) + 1;
    is_dense = least < most;
    count = ((is_dense ? static_cast<Index>(least) : 0) / round + 1) * round;
    spacing = 1.0F / static_cast<float>(count - 1);
  }

  /// `interior` has a bit for each point that is in an interior voxel.
  CLEARWAY_HD GridFinding finding(bool is_blocked, std::uint64_t interior) const {
    const std::uint64_t unproved = ~(is_dense ? interior : 0) & ~std::uint64_t{0} >> (most - count);
    if (unproved == 0 || is_blocked) return {is_blocked, {1, 0}};
    // It reaches to the interior points on either side, so that a stretch starts free.
    const auto [first, last] = lowest_and_highest_bit(unproved);
    return {false, {greater((first - 1.0) * spacing, 0.0), lesser((last + 1.0) * spacing, 1.0)}};
  }

  /// On a longer path the points lie too far apart to prove it free, but one may be blocked.
  bool is_dense;
  Index count;
  float spacing;
};

}  // namespace clearway::detail
