// Every few voxels of the grid as a node, linked to its neighbours along straight runs of voxels.
// One bit a link, so that a search takes hundreds of steps in one instruction.
#pragma once

#include "cspace/planning/planning_space.hpp"

namespace clearway::detail {

using NodeBits = std::uint16_t;
inline constexpr Index nodes_per_word = 16;

/// Rows run along x and start on a word. An empty layer lies below and above the nodes, so that a
/// neighbour's number needs no check.
struct VoxelLattice {
  /// Links pass through free voxels, and if `passable` is mixed, through mixed ones too.
  VoxelLattice(const OccupancyGrid& grid, Occupancy passable);

  Index word_count() const { return size_of(links[0]); }
  Index node_at(Vector3<Index> place) const {
    return place.x + place.y * offsets[1] + (place.z + 1) * offsets[2];
  }
  Vec3 position(Index node) const;
  bool is_linked(Index node, int axis) const { return has(links[axis].data(), node); }

  static bool has(const NodeBits* bits, Index node) {
    return (bits[node / nodes_per_word] >> node % nodes_per_word & 1) != 0;
  }

  Index stride = 1;  ///< Nodes lie so many voxels apart.
  Vector3<Index> count{};
  std::array<Index, 3> offsets{};  ///< From a node's number to that of the next, by axis.
  Vec3 origin{};
  Vec3 spacing{};
  std::array<Vector<NodeBits>, 3> links;  ///< To the next node, by axis.
};

/// What a space keeps from its first plan on.
struct VoxelLattices {
  explicit VoxelLattices(const OccupancyGrid& grid)
      : free(grid, Occupancy::free), unblocked(grid, Occupancy::mixed) {}

  VoxelLattice free;
  VoxelLattice unblocked;
};

}  // namespace clearway::detail
