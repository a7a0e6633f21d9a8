// The slices of the angle, and their occupancy grids. Much of those repeats along the walls and in
// open space, so they are cut into bricks, and equal bricks are kept once. That takes about an
// eighth of the memory, which then fits a processor's own cache.
#pragma once

#include "cspace/query/occupancy_grid.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

/// One word of occupancies from each of four rows of a layer, in each of four slices.
struct alignas(64) Brick {
  using Number = std::uint16_t;
  static constexpr Index side_bits = 2;
  static constexpr Index side = 1 << side_bits;
  static constexpr Index word_count = side * side;
  static constexpr Index voxel_count = word_count * voxels_per_word;

  std::array<Index, word_count> words;  ///< By slice, then by row.
};

/// A voxel is interior if it is so in its slice and in both neighbours.
template <template <class> class Array>
struct SliceGrids {
  /// Says which brick lies at each place, by layer, slices, rows and word. Their count is even.
  Array<Brick::Number> numbers;
  Array<Brick> bricks;

  template <class Visit, class... Grids>
  static void zip(const Visit& visit, Grids&... grids) {
    visit(grids.numbers...);
    visit(grids.bricks...);
  }
};

/// A slice is a space for translation that holds over an interval of angles. What is free in it is
/// free at all of them, and what is blocked is blocked at all of them.
struct SliceShape {
  /// Each slice reaches this share of its width into its neighbours, which covers the rounding of
  /// an angle in float up to `most_in_float` slices from the first.
  static constexpr double overlap = 0.002;
  static constexpr double most_in_float = 2048;

  GridShape grid;
  Index count = 1;
  double first_angle = 0;
  double per_radian = 0;
  bool wraps = false;  ///< They cover a full turn, and else the angles between the stops.
  /// A slice has the cells that come within this many metres of the bounds.
  double most_pad = 0;

  /// How many slices an angle lies past the first. It is not wrapped.
  CLEARWAY_HD double place_of(double angle) const { return (angle - first_angle) * per_radian; }
  /// What to take from a place to wrap it.
  CLEARWAY_HD double turns_before(double place) const {
    return wraps ? std::floor(place * (1.0 / count)) * count : 0;
  }

  /// At least 0, and less than the count. The angle is within the stops.
  CLEARWAY_HD double wrapped_place_of(double angle) const {
    double place = place_of(angle);
    place += place < 0 ? count : 0;
    if (!(place >= 0 && place < count)) [[unlikely]] {
      place = lesser(greater(place - turns_before(place), 0.0), count * (1 - 0x1p-52));
    }
    return place;
  }
  CLEARWAY_HD Index slice_of(double angle) const {
    return static_cast<Index>(wrapped_place_of(angle));
  }
  /// The local angle at this share of the way through a slice. See `SlicePlaneBlock`.
  static double local_angle_of(double share) { return (share - 0.5) * (1 / (0.5 + overlap)); }

  CLEARWAY_HD Index row_groups() const { return divide_up(grid.count.y, Brick::side); }
  CLEARWAY_HD Index slice_groups() const { return divide_up(count, Brick::side); }
  std::size_t brick_places() const {
    return std::size_t{grid.count.z} * slice_groups() * row_groups() * grid.words_per_row;
  }

  /// The place of the brick that has a voxel of a slice.
  CLEARWAY_HD Index brick_place_of(Vector3<Index> voxel, Index slice) const {
    CLEARWAY_ASSERT(voxel.x < grid.count.x && voxel.y < grid.count.y && voxel.z < grid.count.z &&
                    slice < count);
    const Index rows =
        (voxel.z * slice_groups() + slice / Brick::side) * row_groups() + voxel.y / Brick::side;
    return rows * grid.words_per_row + voxel.x / voxels_per_word;
  }

  /// The word that has it.
  CLEARWAY_HD Index word_at(const SliceGrids<View>& grids, Vector3<Index> voxel,
                            Index slice) const {
    return grids.bricks[grids.numbers[brick_place_of(voxel, slice)]]
        .words[slice % Brick::side * Brick::side + voxel.y % Brick::side];
  }

  /// The pose is within the bounds and the stops. An interior voxel is reported as free.
  CLEARWAY_HD Occupancy occupancy_at(const SliceGrids<View>& grids, const Aabb& bounds,
                                     const Vec4& pose) const {
    const Vector3<Index> voxel = grid.voxel_at(pose.position - bounds.min);
    return occupancy_in(word_at(grids, voxel, slice_of(pose.angle)), voxel.x);
  }
};

}  // namespace clearway::detail
