// The CPU's way to mark cells in a whole grid: a tile of 16 rows at once, one in each lane.
#pragma once

#include "cspace/grid/cell_runs.hpp"

namespace clearway::detail {

/// Writes the occupancies of the cells alone, into the layers of one slab. A cell takes all its
/// tiles in a row, so that the CPU foresees the lengths of its loops.
class GridSlab {
 public:
  /// A tile is 4 by 4 rows, or 16 by 1 in a flat grid.
  static Index depth_of(const GridShape& grid) { return grid.count.z >= 4 ? 4 : 1; }
  static Index count_in(const GridShape& grid) { return divide_up(grid.count.z, depth_of(grid)); }

  GridSlab(const CellRuns& runs, Index slab)
      : grid_(runs.layout().grid),
        runs_(runs),
        depth_(depth_of(grid_)),
        width_(block_width / depth_),
        first_z_(slab * depth_),
        words_(std::size_t{divide_up(grid_.count.y, width_)} * grid_.words_per_row) {
    for (Index i = 0; i < block_width; ++i) {
      y_[i] = i % width_;
      z_[i] = first_z_ + i / width_;
    }
    if (!runs.layout().leaves_clouds_to_sums) return;
    for (Index i = 0; i < words_.size(); ++i)
      words_[i].fill(low_occupancy_bits & bits_of({0, grid_.count.x}, i % grid_.words_per_row));
  }

  template <class Tests>
  void fill(Index* occupancies) {
    for (const CellRuns::Entry& cell : runs_.cells()) {
      if (cell.window.z.first >= first_z_ + depth_ || cell.window.z.end() <= first_z_) continue;
      cell.has_inner_bound ? mark_cell<Tests, true>(cell) : mark_cell<Tests, false>(cell);
    }
    for (Index first_y = 0; first_y < grid_.count.y; first_y += width_)
      store_tile(first_y, occupancies);
  }

 private:
  using Words = std::array<Index, block_width>;
  using Whole = std::array<std::int32_t, block_width>;

  /// For each row, the voxels from `first` up to but not including `end`.
  struct Runs {
    Whole first;
    Whole end;
  };

  /// The rows of a tile, counted from the middle of the grid.
  struct Rows {
    Lanes y;
    Lanes z;
  };

  /// The most bits that a cell can set in the words that it reaches.
  struct Pattern {
    Index first;
    Index between;
    Index last;
  };

  void store_tile(Index first_y, Index* occupancies) const {
    const Words* tile = &words_[std::size_t{first_y / width_} * grid_.words_per_row];
    for (Index i = 0; i < block_width; ++i) {
      const Index y = first_y + y_[i];
      if (y >= grid_.count.y || z_[i] >= grid_.count.z) continue;
      Index* row = occupancies + (std::size_t{z_[i]} * grid_.count.y + y) * grid_.words_per_row;
      for (Index word = 0; word < grid_.words_per_row; ++word) row[word] = tile[word][i];
    }
  }

  template <class Tests, bool HasInnerBound>
  void mark_cell(const CellRuns::Entry& cell) {
    const auto [x, y, z] = cell.window;
    const Index first_word = x.first / voxels_per_word;
    const Range words{first_word, divide_up(x.end(), voxels_per_word) - first_word};
    const float middle_y = static_cast<float>(grid_.count.y - 1) / 2;
    const float middle_z = static_cast<float>(grid_.count.z - 1) / 2;
    const Index bits = HasInnerBound ? ~Index{0} : low_occupancy_bits;
    const Pattern pattern{bits & bits_of(x, words.first), bits, bits & bits_of(x, words.end() - 1)};
    for (Index tile = y.first / width_; tile * width_ < y.end(); ++tile) {
      Words* own = &words_[std::size_t{tile} * grid_.words_per_row];
      Rows rows;
      Words reached;
      Lanes outer_end;
      CLEARWAY_AS_VECTORS
      for (Index i = 0; i < block_width; ++i) {
        const Index row = tile * width_ + y_[i];
        rows.y[i] = static_cast<float>(static_cast<std::int32_t>(row)) - middle_y;
        rows.z[i] = static_cast<float>(static_cast<std::int32_t>(z_[i])) - middle_z;
        reached[i] = -(Index{row - y.first < y.count} & Index{z_[i] - z.first < z.count});
        outer_end[i] = static_cast<float>(static_cast<std::int32_t>(x.end() & reached[i]) - 1);
      }
      if (Tests::are_disjoint(reached, lacking(own, words, pattern))) continue;

      Lanes outer_begin;
      outer_begin.fill(static_cast<float>(x.first));
      Lanes inner_begin = outer_begin;
      Lanes inner_end = outer_end;
      narrow<HasInnerBound>(runs_.begins_of(cell), rows, outer_begin, inner_begin,
                            [](float a, float b) { return greater(a, b); });
      narrow<HasInnerBound>(runs_.ends_of(cell), rows, outer_end, inner_end,
                            [](float a, float b) { return lesser(a, b); });
      mark<HasInnerBound>(whole_voxels(outer_begin, outer_end),
                          whole_voxels(inner_begin, inner_end), words, own);
    }
  }

  /// For each row, the bits of the pattern that any of these words lacks.
  static Words lacking(const Words* tile, Range words, Pattern pattern) {
    Words bits;
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i)
      bits[i] =
          (pattern.first & ~tile[words.first][i]) | (pattern.last & ~tile[words.end() - 1][i]);
    for (const Words& word : View<Words>(tile + words.first + 1, greater(words.count, 2U) - 2)) {
      CLEARWAY_AS_VECTORS
      for (Index i = 0; i < block_width; ++i) bits[i] |= pattern.between & ~word[i];
    }
    return bits;
  }

  template <bool HasInnerBound, class Pick>
  static void narrow(View<RunBound> bounds, const Rows& rows, Lanes& __restrict outer,
                     Lanes& __restrict inner, const Pick& pick) {
    for (const RunBound& bound : bounds) {
      CLEARWAY_AS_VECTORS
      for (Index i = 0; i < block_width; ++i) {
        const float place = bound.at_middle + bound.per_y * rows.y[i] + bound.per_z * rows.z[i];
        outer[i] = pick(outer[i], place);
        if constexpr (HasInnerBound) inner[i] = pick(inner[i], place + bound.to_inner);
      }
    }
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

  template <bool HasInnerBound>
  static void mark(const Runs& outer, const Runs& inner, Range words, Words* tile) {
    for (Index word = words.first; word < words.end(); ++word) {
      const auto from = [start = static_cast<std::int32_t>(word * voxels_per_word)](int voxel) {
        const int skipped = lesser(greater(voxel - start, 0), int{voxels_per_word});
        return ~Index{0} << skipped << skipped;
      };
      Index* __restrict lanes = tile[word].data();
      CLEARWAY_AS_VECTORS
      for (Index i = 0; i < block_width; ++i) {
        lanes[i] |= low_occupancy_bits & from(outer.first[i]) & ~from(outer.end[i]);
        if constexpr (HasInnerBound) lanes[i] |= from(inner.first[i]) & ~from(inner.end[i]);
      }
    }
  }

  const GridShape& grid_;
  const CellRuns& runs_;
  Index depth_;
  Index width_;
  Index first_z_;
  Words y_{};  ///< Each lane's row within a tile.
  Words z_{};
  Vector<Words> words_;  ///< By tile, then along the rows.
};

}  // namespace clearway::detail
