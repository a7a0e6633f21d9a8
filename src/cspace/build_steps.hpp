// The steps that build cells, each for one element of a flat array and free of side effects on any
// other. The CPU runs them in loops and the GPU in kernels.
#pragma once

#include "cspace/space.hpp"
#include "minkowski/facets.hpp"

namespace clearway::detail {

/// Pair `o * (gripper summands) + g` joins obstacle summand o and gripper summand g.
struct BuildInput {
  Layout layout;
  BodyPair bodies;
  CutView gripper;
  CutView obstacles;

  CLEARWAY_HD Index pair_count() const {
    return size_of(gripper.summands) * size_of(obstacles.summands);
  }
  CLEARWAY_HD Operand gripper_of(Index pair) const {
    return {bodies.gripper, gripper, gripper.summands[pair % size_of(gripper.summands)]};
  }
  CLEARWAY_HD Operand obstacle_of(Index pair) const {
    return {bodies.obstacles, obstacles, obstacles.summands[pair / size_of(gripper.summands)]};
  }
  CLEARWAY_HD Aabb box_of(Index pair) const {
    return minkowski_sum(gripper_of(pair).summand.box, obstacle_of(pair).summand.box)
        .grown(layout.float_margin);
  }
};

CLEARWAY_HD inline bool pair_reaches_bounds(const BuildInput& input, Index pair) {
  return input.box_of(pair).overlaps(input.layout.local_bounds());
}

CLEARWAY_HD inline Index count_plane_blocks(const BuildInput& input, Index pair) {
  return divide_up(count_facets(input.obstacle_of(pair), input.gripper_of(pair)), block_width);
}

/// Fills the cell's blocks of `planes`, and returns the cell.
CLEARWAY_HD inline Cell fill_cell(const BuildInput& input, Index pair, Range blocks,
                                  PlaneBlock* planes) {
  const Operand gripper = input.gripper_of(pair);
  const Operand obstacle = input.obstacle_of(pair);
  const double outer_margin = input.layout.float_margin;
  // The core also gives way for the slivers that the facet enumeration leaves out.
  const double core_margin = outer_margin + 1e-8 * norm(input.box_of(pair).size());
  const Index capacity = blocks.count * block_width;
  Index count = 0;
  const auto store = [&](Vec3f normal, float outer, float core) {
    if (count < capacity) {
      PlaneBlock& block = planes[blocks.first + count / block_width];
      const Index lane = count % block_width;
      block.x[lane] = normal.x;
      block.y[lane] = normal.y;
      block.z[lane] = normal.z;
      block.outer[lane] = outer;
      block.core[lane] = core;
    }
    ++count;
  };
  double band = 0;
  for_each_facet(obstacle, gripper, [&](const CoreFace& facet) {
    band = greater(band, facet.outer_height - facet.core_height);
    store(to_float(facet.normal), static_cast<float>(facet.outer_height + outer_margin),
          static_cast<float>(facet.core_height - core_margin));
  });
  // Counting and filling may round a borderline crossing apart. Short of a facet there is no core.
  const bool has_core = count <= capacity && gripper.summand.has_core && obstacle.summand.has_core;
  while (count < capacity) store({0, 0, 0}, far_away, far_away);
  return {{gripper.summand.node, obstacle.summand.node},
          blocks,
          has_core ? obstacle.body.pieces[obstacle.summand.piece].part : no_index,
          gripper.body.pieces[gripper.summand.piece].part,
          static_cast<float>(band)};
}

inline BoxLevels box_levels(Index cell_count) {
  BoxLevels levels;
  for (Index items = cell_count; items > (levels.count == 0 ? 0 : 1); ++levels.count) {
    items = divide_up(items, block_width);
    levels.first_block[levels.count + 1] = levels.first_block[levels.count] + items;
  }
  return levels;
}

inline std::size_t cell_bytes(Index cell_count, std::size_t plane_blocks) {
  const BoxLevels levels = box_levels(cell_count);
  return cell_count * sizeof(Cell) + plane_blocks * sizeof(PlaneBlock) +
         levels.first_block[levels.count] * sizeof(BoxBlock);
}

inline Index lane_count(const BoxLevels& levels, Index level) {
  return (levels.first_block[level + 1] - levels.first_block[level]) * block_width;
}

/// Fills one lane of a level of the tree over cells. The level below is complete.
CLEARWAY_HD inline void fill_box_lane(const BuildInput& input, View<Index> pairs, Index level,
                                      Index lane, BoxBlock* boxes) {
  const std::array<Index, BoxLevels::limit + 1>& first_block = input.layout.levels.first_block;
  for (int axis = 0; axis < 3; ++axis) {
    float min = far_away;
    float max = -far_away;
    if (level == 0 && lane < pairs.size()) {
      const Aabb box = input.box_of(pairs[lane]);
      min = static_cast<float>(box.min[axis]);
      max = static_cast<float>(box.max[axis]);
    } else if (level > 0 && first_block[level - 1] + lane < first_block[level]) {
      const BoxBlock& child = boxes[first_block[level - 1] + lane];
      for (Index i = 0; i < block_width; ++i) {
        min = lesser(min, child.min[axis][i]);
        max = greater(max, child.max[axis][i]);
      }
    }
    BoxBlock& block = boxes[first_block[level] + lane / block_width];
    block.min[axis][lane % block_width] = min;
    block.max[axis][lane % block_width] = max;
  }
}

}  // namespace clearway::detail
