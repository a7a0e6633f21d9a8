// The cells of one slice of the angle. A query mostly waits for them to come from memory, so they
// keep only what differs from slice to slice, and those of one shape share their planes.
#pragma once

#include <bit>

#include "collision/vertex_lanes.hpp"
#include "cspace/query/space_view.hpp"
#include "cspace/query/swaying_planes.hpp"

namespace clearway::detail {

/// What all slices know of a summand.
struct SliceSummand {
  Index node;
  Index part;
  bool allows_core;  ///< A cell has a core if both its summands do.
  VertexLanes leaf;  ///< Without a piece unless the node is a leaf.
};

struct SliceCell {
  Range blocks;
  std::uint16_t gripper = 0;  ///< The numbers of its summands.
  std::uint16_t obstacle = 0;
};

/// As `BoxBlock`, for poses alone: in steps from the least corner of the bounds, rounded outward.
struct alignas(32) ShortBoxBlock {
  using Steps = std::array<std::uint16_t, block_width>;
  /// To the far faces of the bounds. An empty box begins beyond them.
  static constexpr double steps = 65000;

  std::array<Steps, 3> min, size;
};

/// Takes local coordinates to the steps of short boxes.
struct BoxSteps {
  BoxSteps() = default;
  explicit BoxSteps(Vec3 size) {
    const auto along = [](double length) { return length > 0 ? ShortBoxBlock::steps / length : 0; };
    per_metre = to_float({along(size.x), along(size.y), along(size.z)});
  }

  /// Of a point within the bounds. It has room on either side for a step of rounding.
  std::array<std::uint16_t, 3> of(Vec3f point) const {
    const auto along = [&](int axis) {
      constexpr float middle = ShortBoxBlock::steps / 2 + 2;
      return static_cast<std::uint16_t>(point[axis] * per_metre[axis] + middle);
    };
    return {along(0), along(1), along(2)};
  }

  Vec3f per_metre{};
};

/// A bit for each box that `select(block)` returns as a bit, of up to four blocks.
template <class Block, class Select>
std::uint64_t select_among_few(View<Block> blocks, const Select& select) {
  std::uint64_t selected = 0;
  for (std::size_t i = 0; i < blocks.size(); ++i)
    selected |= std::uint64_t{select(blocks[i])} << block_width * i;
  return selected;
}

struct SliceCells {
  View<SwayingBlock> planes_of(const SliceCell& cell) const {
    return slice<SwayingBlock>(planes, cell.blocks);
  }

  /// Testing all boxes of so few takes less time than the wrong guesses of a descent.
  static constexpr Index few = 64;
  bool are_few() const { return levels.first_block[1] <= few / block_width; }

  /// The boxes of the cells themselves.
  template <class Block>
  View<Block> lowest_of(const Vector<Block>& tree) const {
    return {tree.data(), levels.first_block[1]};
  }

  /// As `any_cell`.
  template <class Select, class Test>
  bool any(const Select& select, const Test& test) const {
    if (!are_few()) return any_cell(levels, boxes, select, test);
    std::uint64_t rest = select_among_few(lowest_of(boxes), select);
    while (rest != 0 && !test(std::countr_zero(rest))) rest &= rest - 1;
    return rest != 0;
  }

  Vector<SliceCell> cells{};
  Vector<SwayingBlock> planes{};
  Vector<BoxBlock> boxes{};  ///< They hold the cells at all leans.
  BoxLevels levels{};
  Vector<ShortBoxBlock> short_boxes{};  ///< The two lowest levels of the same.
  /// One block around all positions at which a solid may hold a shell, if there are any solids.
  Vector<ShortBoxBlock> holds{};
  /// Each lies in a core at all leans. They are those of the largest boxes along the axes.
  ShortBoxBlock core_boxes{};
};

inline std::size_t bytes_of(const SliceCells& slice) {
  return slice.cells.size() * sizeof(SliceCell) + slice.planes.size() * sizeof(SwayingBlock) +
         slice.boxes.size() * sizeof(BoxBlock) +
         (slice.short_boxes.size() + slice.holds.size() + 1) * sizeof(ShortBoxBlock);
}

}  // namespace clearway::detail
