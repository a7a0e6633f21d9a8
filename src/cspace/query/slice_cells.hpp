// The cells of one slice of the angle, with planes that follow the gripper as it turns within it.
#pragma once

#include <bit>

#include "cspace/query/space_view.hpp"

namespace clearway::detail {

using ShortLanes = std::array<std::int16_t, block_width>;

/// As `PlaneBlock`, in numbers of 16 bits, since a query mostly waits for them to come from memory.
/// The normals stay, and the offsets depend on the lean: the angle within the slice, from -1 at its
/// first end to 1 at its last. An offset is right on the line between any two of its three values.
struct alignas(32) SwayingBlock {
  /// What stands for a length of 1 in a normal, and for the slices' range in an offset.
  static constexpr double unit = 32767;

  struct Offsets {
    ShortLanes outer, core;

    /// In metres. A rounded normal changes a height within the range by at most sqrt(3) / 2, so a
    /// whole 1 covers the arithmetic in float too.
    CLEARWAY_HD void set(Index lane, double outer_height, double core_height, double per_range) {
      outer[lane] = rounded(outer_height * per_range * unit + 1.5);
      core[lane] = rounded(core_height * per_range * unit - 1.5);
    }
  };

  CLEARWAY_HD void set_normal(Index lane, Vec3 normal) {
    x[lane] = rounded(normal.x * unit);
    y[lane] = rounded(normal.y * unit);
    z[lane] = rounded(normal.z * unit);
  }

  /// To the nearest whole number from `-unit` to `unit`.
  CLEARWAY_HD static std::int16_t rounded(double value) {
    const double positive = lesser(greater(value, -unit), +unit) + (unit + 0.5);
    return static_cast<std::int16_t>(static_cast<int>(positive) - static_cast<int>(unit));
  }

  ShortLanes x, y, z;
  std::array<Offsets, 3> at;  ///< For leans of -1, 0 and 1.
};

/// A pose in the terms of a slice's planes.
struct LeaningPoint {
  Vec3f position;  ///< In units of the slices' range.
  float lean;
};

struct SliceCells {
  SliceCells() = default;
  /// The cells' blocks follow each other in `swaying`, from its start.
  SliceCells(Vector<Cell> own, Vector<SwayingBlock> swaying, Vector<BoxBlock> tree,
             const BoxLevels& tree_levels)
      : cells(std::move(own)),
        planes(std::move(swaying)),
        boxes(std::move(tree)),
        levels(tree_levels) {
    first_blocks.assign(cells.size() + 1, 0);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      cells[i].blocks.first = first_blocks[i];
      first_blocks[i + 1] = cells[i].blocks.end();
      if (cells[i].has_core()) continue;
      for (SwayingBlock::Offsets& offsets : planes[first_blocks[i]].at)
        offsets.core.fill(SwayingBlock::rounded(-infinity));
    }
  }

  View<SwayingBlock> planes_of(Index cell) const {
    return {planes.data() + first_blocks[cell], planes.data() + first_blocks[cell + 1]};
  }

  /// Testing all boxes of so few takes less time than the wrong guesses of a descent.
  bool are_few() const { return cells.size() <= 64; }

  /// A bit for each of few cells whose box `select(block)` returns as a bit.
  template <class Select>
  std::uint64_t select_among_few(const Select& select) const {
    std::uint64_t selected = 0;
    for (Index i = 0; i < levels.first_block[1]; ++i)
      selected |= std::uint64_t{select(boxes[i])} << block_width * i;
    return selected;
  }

  /// As `any_cell`.
  template <class Select, class Test>
  bool any(const Select& select, const Test& test) const {
    if (!are_few()) return any_cell(levels, boxes, select, test);
    std::uint64_t rest = select_among_few(select);
    while (rest != 0 && !test(std::countr_zero(rest))) rest &= rest - 1;
    return rest != 0;
  }

  Vector<Cell> cells;
  /// By cell, and then their count. These few bytes stay in a cache that the cells fall out of.
  Vector<Index> first_blocks;
  Vector<SwayingBlock> planes;  ///< Those of a cell without a core leave no room for one.
  Vector<BoxBlock> boxes;       ///< They hold the cells at all leans.
  BoxLevels levels;
};

inline std::size_t bytes_of(const SliceCells& slice) {
  return slice.cells.size() * sizeof(Cell) + slice.first_blocks.size() * sizeof(Index) +
         slice.planes.size() * sizeof(SwayingBlock) + slice.boxes.size() * sizeof(BoxBlock);
}

}  // namespace clearway::detail
