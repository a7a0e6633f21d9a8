// The planes of cells, as bounds on the runs of voxels that they meet in a grid's rows. Where a row
// crosses a plane is affine in the row's place, so it costs two multiply-adds.
#pragma once

#include <algorithm>
#include <memory>

#include "cspace/grid/grid_window.hpp"

namespace clearway::detail {

/// The voxel at which a row's voxels begin or cease to reach within a plane. Rows are counted from
/// the middle of the grid, so that the rounding stays within the float margin.
struct RunBound {
  float at_middle;
  float per_y;
  float per_z;
  float to_inner;  ///< From there to where whole voxels lie within the inner bound's plane.
};

/// Cells that miss the grid are left out, and so are planes that have all of it behind them.
class CellRuns {
 public:
  struct Entry {
    GridWindow window;  ///< What the cell's box reaches.
    bool has_inner_bound;
    Range begins{};
    Range ends{};
    Index rank = 0;
  };

  /// The cells that will be added have at most so many blocks of planes together.
  CellRuns(const Layout& layout, std::size_t most_blocks)
      : layout_(layout),
        half_(layout.grid.voxel * 0.5 + splat(layout.float_margin)),
        middle_(layout.local_bounds().centre()),
        to_last_((layout.bounds.size() - layout.grid.voxel) * 0.5),
        begins_(std::make_unique_for_overwrite<RunBound[]>(most_blocks * block_width)),
        ends_(std::make_unique_for_overwrite<RunBound[]>(most_blocks * block_width)) {}

  /// `block_at(i)` gives a block of the cell's planes. They and its box are in local coordinates.
  template <class Tests, class BlockAt>
  void add(const Aabb& box, bool has_inner_bound, Index block_count, const BlockAt& block_at) {
    Entry cell{GridWindow::around(layout_, box), has_inner_bound};
    if (cell.window.empty()) return;
    cell.begins.first = used_begins_;
    cell.ends.first = used_ends_;
    for (Index i = 0; i < block_count; ++i) {
      if (!add_planes<Tests>(block_at(i), cell)) return;
    }
    // No grid has 2^31 voxels.
    cell.rank = Index{has_inner_bound} << 31 | cell.window.x.count * cell.window.row_count();
    cells_.push_back(cell);
    used_begins_ = cell.begins.end();
    used_ends_ = cell.ends.end();
  }

  /// Cells that block much come first, since the others skip the tiles that are blocked already.
  void sort() { std::ranges::sort(cells_, std::greater{}, &Entry::rank); }

  const Layout& layout() const { return layout_; }
  View<Entry> cells() const { return cells_; }
  View<RunBound> begins_of(const Entry& cell) const {
    return {begins_.get() + cell.begins.first, cell.begins.count};
  }
  View<RunBound> ends_of(const Entry& cell) const {
    return {ends_.get() + cell.ends.first, cell.ends.count};
  }

 private:
  /// False if a plane parts the cell from the grid.
  template <class Tests>
  bool add_planes(const PlaneBlock& block, Entry& cell) {
    const Lanes& least = cell.has_inner_bound ? block.inner : block.outer;
    Lanes apart;
    Lanes behind;
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i) {
      const Vec3 normal{block.x[i], block.y[i], block.z[i]};
      const double height = dot(normal, middle_);
      const double reach = dot(absolute(normal), to_last_ + half_);
      apart[i] = static_cast<float>(block.outer[i] - height + reach);
      behind[i] = static_cast<float>(least[i] - height - reach);
    }
    if (Tests::lanes_up_to_zero(apart) != 0) return false;
    if (const Index cutting = Tests::lanes_up_to_zero(behind); cutting != 0)
      add_bounds<Tests>(block, cutting, cell);
    return true;
  }

  template <class Tests>
  void add_bounds(const PlaneBlock& block, Index lanes, Entry& cell) {
    const Vec3 voxel = layout_.grid.voxel;
    const Vec3 first_centre{middle_.x - to_last_.x, middle_.y, middle_.z};
    std::array<RunBound, block_width> bounds;
    Lanes inverses;
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i) {
      const Vec3 normal{block.x[i], block.y[i], block.z[i]};
      const double slope = normal.x * voxel.x;
      const double inverse =
          1 / std::copysign(greater<double>(std::fabs(slope), least_slope), slope);
      const double pad = dot(absolute(normal), half_);
      const double outer = block.outer[i];
      inverses[i] = static_cast<float>(inverse);
      bounds[i] = {static_cast<float>((outer + pad - dot(normal, first_centre)) * inverse),
                   static_cast<float>(-normal.y * voxel.y * inverse),
                   static_cast<float>(-normal.z * voxel.z * inverse),
                   static_cast<float>((block.inner[i] - outer - 2 * pad) * inverse)};
    }
    // Each is written to both lists and counted in at most one, which takes no branch.
    const Index falling = Tests::lanes_up_to_zero(inverses);
    RunBound* begin = begins_.get() + cell.begins.end();
    RunBound* end = ends_.get() + cell.ends.end();
    for (Index i = 0; i < block_width; ++i) {
      *begin = *end = bounds[i];
      begin += (lanes & falling) >> i & 1;
      end += (lanes & ~falling) >> i & 1;
    }
    cell.begins.count = static_cast<Index>(begin - begins_.get()) - cell.begins.first;
    cell.ends.count = static_cast<Index>(end - ends_.get()) - cell.ends.first;
  }

  Layout layout_;
  Vec3 half_;  ///< Of a voxel, with the float margin.
  Vec3 middle_;
  Vec3 to_last_;  ///< From the middle to the centre of the last voxel.
  Vector<Entry> cells_;
  std::unique_ptr<RunBound[]> begins_;
  std::unique_ptr<RunBound[]> ends_;
  Index used_begins_ = 0;
  Index used_ends_ = 0;
};

}  // namespace clearway::detail
