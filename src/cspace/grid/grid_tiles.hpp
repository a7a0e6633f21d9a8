// The CPU's way to mark cells in a whole grid: a tile of 16 rows at once, one in each lane. Where a
// row crosses a plane is affine in the row's place, so a plane costs two multiply-adds a tile.
#pragma once

#include "cspace/query/space_view.hpp"

namespace clearway::detail {

/// The voxel at which a row's voxels begin or cease to reach within a plane. Rows are counted from
/// the middle of the grid, so that the rounding stays within the float margin.
struct RunBound {
  float at_middle;
  float per_y;
  float per_z;
  float to_inner;  ///< From there to where whole voxels lie within the inner bound's plane.
};

/// The planes of each cell, as bounds on the runs of voxels that it meets.
struct CellRuns {
  struct Entry {
    Range begins;
    Range ends;
  };

  explicit CellRuns(const SpaceView& space);

  Vector<Entry> cells;  ///< With no bounds at all for a cell that marks nothing.
  Vector<RunBound> bounds;
};

/// Writes the occupancies of the cells alone, into the layers of one slab.
class GridSlab {
 public:
  /// A tile is 4 by 4 rows, or 16 by 1 in a flat grid.
  static Index depth_of(const GridShape& grid) { return grid.count.z >= 4 ? 4 : 1; }
  static Index count_in(const GridShape& grid) { return divide_up(grid.count.z, depth_of(grid)); }

  GridSlab(const SpaceView& space, const CellRuns& runs, Index slab)
      : space_(space),
        grid_(space.layout.grid),
        runs_(runs),
        depth_(depth_of(grid_)),
        width_(block_width / depth_),
        first_z_(slab * depth_),
        words_(grid_.words_per_row) {}

  template <class Tests>
  void fill(Index* occupancies) {
    for (Index first_y = 0; first_y < grid_.count.y; first_y += width_) {
      begin_tile(first_y);
      const Vec3 margin = splat(space_.layout.float_margin);
      const Vec3 corner = space_.layout.local_bounds().min +
                          scaled({0, 1.0 * first_y, 1.0 * first_z_}, grid_.voxel);
      const Vec3 size = scaled({1.0 * grid_.count.x, 1.0 * width_, 1.0 * depth_}, grid_.voxel);
      const Vec3f min = to_float(corner - margin);
      const Vec3f max = to_float(corner + size + margin);
      any_cell(
          space_, [&](const BoxBlock& block) { return Tests::boxes_overlapping(block, min, max); },
          [&](Index cell) {
            mark_cell(cell);
            return false;
          });
      store_tile(first_y, occupancies);
    }
  }

 private:
  using Whole = std::array<std::int32_t, block_width>;

  /// For each row, the voxels from `first` up to but not including `end`.
  struct Runs {
    Whole first;
    Whole end;
  };

  void begin_tile(Index first_y) {
    for (Index i = 0; i < block_width; ++i) {
      const Index z = first_z_ + i / width_;
      y_[i] = static_cast<float>(first_y + i % width_ - (grid_.count.y - 1) / 2.0);
      z_[i] = static_cast<float>(z - (grid_.count.z - 1) / 2.0);
    }
    for (auto& word : words_) word.fill(0);
    if (!space_.layout.leaves_clouds_to_sums) return;
    Runs all{};
    all.end.fill(static_cast<std::int32_t>(grid_.count.x));
    mark(all, low_occupancy_bits, {0, grid_.words_per_row});
  }

  void store_tile(Index first_y, Index* occupancies) const {
    for (Index i = 0; i < block_width; ++i) {
      const Index y = first_y + i % width_;
      const Index z = first_z_ + i / width_;
      if (y >= grid_.count.y || z >= grid_.count.z) continue;
      Index* row = occupancies + (std::size_t{z} * grid_.count.y + y) * grid_.words_per_row;
      for (Index word = 0; word < grid_.words_per_row; ++word) row[word] = words_[word][i];
    }
  }

  template <class Pick>
  void narrow(Range bounds, Lanes& __restrict outer, Lanes& __restrict inner,
              const Pick& pick) const {
    for (const RunBound& bound : slice<RunBound>(runs_.bounds, bounds)) {
      CLEARWAY_AS_VECTORS
      for (Index i = 0; i < block_width; ++i) {
        const float place = bound.at_middle + bound.per_y * y_[i] + bound.per_z * z_[i];
        outer[i] = pick(outer[i], place);
        inner[i] = pick(inner[i], place + bound.to_inner);
      }
    }
  }

  void mark_cell(Index cell) {
    const CellRuns::Entry& entry = runs_.cells[cell];
    if (entry.begins.count == 0) return;
    Lanes outer_begin{};
    Lanes inner_begin{};
    Lanes outer_end;
    outer_end.fill(static_cast<float>(grid_.count.x - 1));
    Lanes inner_end = outer_end;
    narrow(entry.begins, outer_begin, inner_begin, [](float a, float b) { return greater(a, b); });
    narrow(entry.ends, outer_end, inner_end, [](float a, float b) { return lesser(a, b); });

    const Runs outer = whole_voxels(outer_begin, outer_end);
    std::int32_t first = std::numeric_limits<std::int32_t>::max();
    std::int32_t end = 0;
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i) {
      const std::int32_t is_met = -static_cast<std::int32_t>(outer.first[i] < outer.end[i]);
      first = lesser(first, (outer.first[i] | ~is_met) & std::numeric_limits<std::int32_t>::max());
      end = greater(end, outer.end[i] & is_met);
    }
    if (end == 0) return;
    const Index first_word = static_cast<Index>(first) / voxels_per_word;
    const Range words{first_word, divide_up(end, voxels_per_word) - first_word};
    mark(outer, low_occupancy_bits, words);
    if (space_.arrays.cells[cell].has_inner_bound())
      mark(whole_voxels(inner_begin, inner_end), ~Index{0}, words);
  }

  /// No begin is below 0, and no end beyond the last voxel.
  Runs whole_voxels(const Lanes& begin, const Lanes& end) const {
    const auto count = static_cast<float>(grid_.count.x);
    Runs runs;
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i) {
      const float from = lesser(begin[i], count);
      const auto below = static_cast<std::int32_t>(from);
      runs.first[i] = below + static_cast<std::int32_t>(static_cast<float>(below) < from);
      runs.end[i] = static_cast<std::int32_t>(greater(end[i] + 1, 0.0F));
    }
    return runs;
  }

  void mark(const Runs& runs, Index pattern, Range words) {
    for (Index word = words.first; word < words.end(); ++word) {
      const auto from = [start = static_cast<std::int32_t>(word * voxels_per_word)](int voxel) {
        const int skipped = lesser(greater(voxel - start, 0), int{voxels_per_word});
        return ~Index{0} << skipped << skipped;
      };
      Index* __restrict lanes = words_[word].data();
      CLEARWAY_AS_VECTORS
      for (Index i = 0; i < block_width; ++i)
        lanes[i] |= pattern & from(runs.first[i]) & ~from(runs.end[i]);
    }
  }

  const SpaceView& space_;
  const GridShape& grid_;
  const CellRuns& runs_;
  Index depth_;
  Index width_;
  Index first_z_;
  Lanes y_{};
  Lanes z_{};
  Vector<std::array<Index, block_width>> words_;
};

}  // namespace clearway::detail
