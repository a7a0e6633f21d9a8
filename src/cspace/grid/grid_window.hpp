// A box of voxels within a grid, to which a cell or an edit keeps its work.
#pragma once

#include "cspace/query/space_view.hpp"

namespace clearway::detail {

/// `boxes` are those of the tree over cells.
inline Aabb box_of_cell(View<BoxBlock> boxes, Index cell) {
  const BoxBlock& block = boxes[cell / block_width];
  const Index lane = cell % block_width;
  return {{block.min[0][lane], block.min[1][lane], block.min[2][lane]},
          {block.max[0][lane], block.max[1][lane], block.max[2][lane]}};
}

struct GridWindow {
  Range x;  ///< These are voxels, as are the next two.
  Range y;
  Range z;

  /// The voxels that a box in local coordinates reaches.
  static GridWindow around(const Layout& layout, const Aabb& box) {
    const Aabb bounds = layout.local_bounds();
    const Aabb reach = box.grown(4 * layout.float_margin);
    if (!reach.overlaps(bounds)) return {};
    const auto voxels = [&](int axis) {
      const auto at = [&](Vec3 point) {
        const double place = (point[axis] - bounds.min[axis]) * layout.grid.voxels_per_metre[axis];
        return static_cast<Index>(lesser(greater(place, 0.0), layout.grid.count[axis] - 1.0));
      };
      return Range{at(reach.min), at(reach.max) + 1 - at(reach.min)};
    };
    return {voxels(0), voxels(1), voxels(2)};
  }

  static GridWindow whole(const GridShape& grid) {
    return {{0, grid.count.x}, {0, grid.count.y}, {0, grid.count.z}};
  }

  bool empty() const { return x.count == 0; }
  CLEARWAY_HD Index row_count() const { return y.count * z.count; }

  /// Grows by `pad` voxels, and then to whole words and to whole runs of `rows`.
  GridWindow widened(const GridShape& grid, Index pad, Index rows = 1) const {
    const auto along = [&](Range own, Index unit, Index count) {
      const Index first = (own.first - lesser(own.first, pad)) / unit * unit;
      return Range{first, lesser(divide_up(own.end() + pad, unit) * unit, count) - first};
    };
    return {along(x, voxels_per_word, grid.count.x), along(y, rows, grid.count.y),
            along(z, 1, grid.count.z)};
  }

  /// The layout of a space that has only these voxels, in the same local coordinates.
  Layout layout_within(Layout layout) const {
    GridShape& grid = layout.grid;
    const Vec3 corner = layout.bounds.min;
    layout.bounds = {corner + scaled({1.0 * x.first, 1.0 * y.first, 1.0 * z.first}, grid.voxel),
                     corner + scaled({1.0 * x.end(), 1.0 * y.end(), 1.0 * z.end()}, grid.voxel)};
    grid.count = {x.count, y.count, z.count};
    grid.words_per_row = divide_up(x.count, voxels_per_word);
    return layout;
  }
};

}  // namespace clearway::detail
