// Takes a pose of the wrist to its voxel, with the same steps for x, y, z and the angle, so that
// they fill one vector. The steps are on whole numbers, which a processor rounds and adds sooner.
#pragma once

#include <bit>

#include "collision/gjk.hpp"
#include "cspace/query/slice_grids.hpp"

namespace clearway::detail {

/// An angle among the slices.
struct SliceAngle {
  static constexpr int fraction_bits = 32;

  std::uint64_t bits;  ///< Its place, with `fraction_bits` after the point.

  Index slice() const { return static_cast<Index>(bits >> fraction_bits); }
  double place() const { return static_cast<double>(static_cast<std::int64_t>(bits)) * 0x1p-32; }

  /// As `SliceShape::local_angle_of`, in the numbers of a `SlicePlaneBlock`. It is off by less than
  /// one.
  int local_angle() const {
    constexpr auto scale = static_cast<std::int64_t>(0x1p30 / (0.5 + SliceShape::overlap));
    const std::int64_t from_middle = std::int64_t{static_cast<std::uint32_t>(bits)} - (1LL << 31);
    return static_cast<int>(from_middle * scale >> 47);
  }
};

struct alignas(32) PoseLookup {
  using Four = std::array<double, 4>;
  using FourWhole = std::array<std::uint64_t, 4>;

  /// A share of the bounds or of all slices is added to this. Its fraction is then the lower half
  /// of the sum's bits, which also wraps an angle. It rounds by far less than the float margin.
  static constexpr double fraction_shift = 0x1.8p20;
  static constexpr int fraction_bits = SliceAngle::fraction_bits;
  static_assert(2 * largest_angle / full_turn < fraction_shift / 3);

  PoseLookup(const Aabb& bounds, Interval stops, const SliceShape& shape,
             const SliceGrids<View>& grids);

  /// The angle is within the stops. It may round otherwise than for the voxel, which the slices'
  /// overlap covers.
  SliceAngle angle_of(double angle) const {
    const double share = (angle - origin[3]) * scale[3] + fraction_shift;
    return {static_cast<std::uint32_t>(std::bit_cast<std::uint64_t>(share)) * counts[3]};
  }

  Four least, most;  ///< The bounds and the stops.
  Four origin;
  Four scale;             ///< It takes an offset to a share of the whole range.
  FourWhole counts;       ///< So many voxels and slices lie along each axis.
  FourWhole brick_shift;  ///< From a share times that count, to whole bricks.
  /// For each whole voxel or slice, and for each whole brick. Their sum counts the voxels before a
  /// pose's own, as if no two bricks were equal.
  FourWhole stride, brick_stride;
  const Brick::Number* numbers;
  const Brick* bricks;
};

inline PoseLookup::PoseLookup(const Aabb& bounds, Interval stops, const SliceShape& shape,
                              const SliceGrids<View>& grids)
    : numbers(grids.numbers.data()), bricks(grids.bricks.data()) {
  const auto four = [](Vec3 v, double angle) { return Four{v.x, v.y, v.z, angle}; };
  least = four(bounds.min, stops.begin);
  most = four(bounds.max, stops.end);
  origin = four(bounds.min, shape.first_angle);
  const GridShape& grid = shape.grid;
  counts = {grid.count.x, grid.count.y, grid.count.z, shape.count};
  scale = four(grid.voxels_per_metre, shape.per_radian);
  const FourWhole sides{voxels_per_word, Brick::side, 1, Brick::side};
  const std::uint64_t slices_apart = std::uint64_t{grid.words_per_row} * shape.row_groups();
  const FourWhole places{1, grid.words_per_row, slices_apart * shape.slice_groups(), slices_apart};
  stride = {1, voxels_per_word, 0, voxels_per_word * Brick::side};
  for (std::size_t i = 0; i < sides.size(); ++i) {
    // The far faces and the last stop must not round up to a share of 1.
    scale[i] *= (i == 3 && shape.wraps ? 1 : 1 - 0x1p-31) / static_cast<double>(counts[i]);
    brick_shift[i] = fraction_bits + std::countr_zero(sides[i]);
    brick_stride[i] = places[i] * Brick::voxel_count - sides[i] * stride[i];
  }
}

struct PoseVoxel {
  const Index* word;
  Index number;  ///< The voxel is counted from the start of some word.

  Occupancy occupancy() const { return occupancy_in(*word, number); }
  Occupancy raw_occupancy() const { return raw_occupancy_in(*word, number); }
};

}  // namespace clearway::detail
