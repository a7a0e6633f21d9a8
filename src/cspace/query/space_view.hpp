// A built configuration space as flat arrays. Coordinates are relative to the centre of the bounds.
#pragma once

#include "collision/containment.hpp"
#include "collision/node_sum.hpp"
#include "cspace/query/grid_samples.hpp"
#include "cspace/query/occupancy_grid.hpp"

namespace clearway::detail {

/// A position with `n . p > outer` for any plane is clear of the cell. One with `n . p <= inner`
/// for all of them is blocked. Both are rounded to be safe. GJK decides in the band between.
struct alignas(64) PlaneBlock {
  Lanes x, y, z, outer, inner;
};

struct alignas(64) BoxBlock {
  std::array<Lanes, 3> min, max;
};

struct Cell {
  NodePair nodes;
  Range blocks;
  Index obstacle;  ///< `no_index` if the cell is an outer bound only, without an inner bound.
  Index gripper_part;
  /// How far the outer planes lie beyond the inner bound. Without an inner bound, the nodes' radii
  /// are added.
  float band;

  CLEARWAY_HD bool has_inner_bound() const { return obstacle != no_index; }
};

/// The tree over cells is implicit. Lane i of block b bounds cell 16 b + i on level 0, and on any
/// other level the block of that number on the level below.
struct BoxLevels {
  static constexpr Index limit = 8;
  std::array<Index, limit + 1> first_block{};
  Index count = 0;
};

struct Layout {
  Aabb bounds;  ///< They are in world coordinates.
  Vec3 centre{};
  double clearance = 0;
  double tolerance = 0;
  double float_margin = 0;  ///< Covers all rounding in a float test within the bounds.
  double thin_band = 0;     ///< A band up to this many metres wide may count as blocked.
  GridShape grid;
  BoxLevels levels;
  /// Whether either body is, or there is an image. It changes how a query goes, and not what it
  /// answers.
  bool is_heavy = false;
  /// While it is built: rows start mixed, and only sums of voxels will free them.
  bool leaves_clouds_to_sums = false;

  CLEARWAY_HD Aabb local_bounds() const { return {bounds.min - centre, bounds.max - centre}; }
};

template <template <class> class Array>
struct CellArrays {
  Array<Cell> cells;
  Array<PlaneBlock> planes;
  Array<BoxBlock> boxes;
  Array<Index> occupancies;

  template <class Visit, class... Arrays>
  static void zip(const Visit& visit, Arrays&... arrays) {
    visit(arrays.cells...);
    visit(arrays.planes...);
    visit(arrays.boxes...);
    visit(arrays.occupancies...);
  }
};

/// Stands for the obstacle of a hit, where a position is out of bounds or not a number.
inline constexpr Index beyond_bounds = no_index - 1;

CLEARWAY_HD inline double contact_slack(const Layout& layout) {
  return share::contact * layout.tolerance;
}

/// `margin` adds to the clearance.
CLEARWAY_HD inline Threshold threshold_of(const Layout& layout, double margin = 0) {
  return {layout.clearance + margin, contact_slack(layout)};
}

/// The gripper is the moving body, and the obstacles are the fixed one.
struct SpaceView {
  Layout layout;
  CellArrays<View> arrays;
  BodyPair bodies;
};

/// Whether the grid gets the cell's voxels from sums of voxels, and not from its planes.
CLEARWAY_HD inline bool is_left_to_sums(const SpaceView& space, const Cell& cell) {
  if (!space.layout.leaves_clouds_to_sums && space.bodies.fixed.images.empty()) return false;
  const BvhNode& obstacle = space.bodies.fixed.nodes[cell.nodes.fixed];
  return obstacle.is_image() ||
         (space.layout.leaves_clouds_to_sums && (!cell.has_inner_bound() || obstacle.in_cloud));
}

CLEARWAY_HD inline OccupancyGrid grid_in(const SpaceView& space) {
  return {space.layout.bounds, space.layout.grid, space.arrays.occupancies};
}

CLEARWAY_HD inline Occupancy occupancy_at(const SpaceView& space, Vec3 position) {
  return grid_in(space).at(position);
}

/// Whether `test(cell index)` holds for any cell in the boxes that `select(block)` returns as bits.
template <class Select, class Test>
CLEARWAY_HD bool any_cell(const BoxLevels& levels, View<BoxBlock> boxes, const Select& select,
                          const Test& test) {
  if (levels.count == 0) return false;
  CLEARWAY_ASSERT(levels.count <= BoxLevels::limit);
  // The lanes still to visit above the current level: 16 bits a level, the nearest one lowest.
  std::array<std::uint64_t, 2> waiting{};
  Index level = levels.count - 1;
  Index block = 0;
  Index lanes = select(boxes[levels.first_block[level]]);
  while (true) {
    while (lanes == 0) {
      if ((waiting[0] | waiting[1]) == 0) return false;
      lanes = static_cast<Index>(waiting[0] & 0xFFFF);
      waiting = {waiting[0] >> 16 | waiting[1] << 48, waiting[1] >> 16};
      block /= block_width;
      ++level;
    }
    const Index child = block * block_width + lowest_bit(lanes);
    lanes &= lanes - 1;
    if (level == 0) {
      if (test(child)) return true;
      continue;
    }
    CLEARWAY_ASSERT(waiting[1] >> 48 == 0);
    waiting = {waiting[0] << 16 | lanes, waiting[1] << 16 | waiting[0] >> 48};
    block = child;
    lanes = select(boxes[levels.first_block[--level] + block]);
  }
}

template <class Select, class Test>
CLEARWAY_HD bool any_cell(const SpaceView& space, const Select& select, const Test& test) {
  return any_cell(space.layout.levels, space.arrays.boxes, select, test);
}

}  // namespace clearway::detail
