// The positions that are not proved blocked, in a form through which a flood is quick.
#pragma once

#include <optional>

#include "cspace/query/occupancy_grid.hpp"

namespace clearway::detail {

class PlanningSpace;

/// Longest runs of voxels along x, row after row.
struct OpenVoxels {
  Aabb bounds;
  GridShape shape;
  Vector<Range> runs{};
  Vector<Index> row_starts{0};

  /// The places in `runs` of those of one row.
  Range row(Index number) const {
    return {row_starts[number], row_starts[number + 1] - row_starts[number]};
  }
};

OpenVoxels open_voxels(const OccupancyGrid& grid);

/// With the space's voxels split into about `count` in all, of which a sum of voxels proves more
/// blocked. Empty if they are no finer, or would take too long or more than `memory_limit` bytes.
std::optional<OpenVoxels> finer_open_voxels(const PlanningSpace& space, double count,
                                            std::size_t memory_limit);

}  // namespace clearway::detail
