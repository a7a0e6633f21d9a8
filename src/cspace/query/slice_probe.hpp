// A pose of the wrist against the cells of its slice, in local coordinates and within the bounds.
#pragma once

#include "cspace/query/band_list.hpp"
#include "cspace/query/turn_view.hpp"

namespace clearway::detail {

/// Whether a pose is within a cell's outer planes, and within its core.
struct Depth {
  bool is_near = false;
  bool is_in_core = false;
};

/// `Tests` is as `SliceTests`.
template <class Tests>
class SliceProbe {
 public:
  /// `place` is wrapped.
  SliceProbe(const Slices& slices, Vec3 position, double place)
      : own_(slices.cells[static_cast<int>(place)]),
        position_(to_float(position)),
        point_{to_float(position * slices.shape.per_range),
               static_cast<float>(SliceShape::lean_of(place - static_cast<int>(place)))} {}

  const SliceCells& cells() const { return own_; }

  struct Finding {
    bool is_in_core;
    std::uint64_t bands;  ///< A bit for each cell whose band holds the pose, unless a core does.
  };

  /// For a slice with few cells. It takes no branch on the planes, so a processor goes on to the
  /// next cell, or the next query, while those come from memory.
  Finding among_few_cells() const {
    bool is_in_core = false;
    std::uint64_t near = 0;
    for (std::uint64_t rest = own_.select_among_few(selector()); rest != 0; rest &= rest - 1) {
      const int cell = std::countr_zero(rest);
      const Depth depth = Tests::template depth_in<false>(own_.planes_of(cell), point_);
      is_in_core |= depth.is_in_core;
      near |= std::uint64_t{depth.is_near} << cell;
    }
    return {is_in_core, near & (std::uint64_t{is_in_core} - 1)};
  }

  /// The cell whose core holds the pose, or else null.
  const Cell* find_core(BandList& bands) const {
    const Cell* found = nullptr;
    own_.any(selector(), [&](Index cell) {
      const Depth depth = Tests::template depth_in<true>(own_.planes_of(cell), point_);
      if (depth.is_in_core) {
        found = &own_.cells[cell];
      } else if (depth.is_near) {
        bands.add(own_.cells[cell].nodes, {0, 0});
      }
      return depth.is_in_core;
    });
    return found;
  }

 private:
  auto selector() const {
    return [this](const BoxBlock& block) {
      return Tests::boxes_overlapping(block, position_, position_);
    };
  }

  const SliceCells& own_;
  Vec3f position_;
  LeaningPoint point_;
};

}  // namespace clearway::detail
