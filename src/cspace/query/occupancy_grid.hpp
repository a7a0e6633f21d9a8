// The shape of the occupancy grid, and how its words are packed.
#pragma once

#include "math/vec3.hpp"

namespace clearway::detail {

/// What is known of a whole voxel, in two bits. Blocked includes the bit of mixed, so the
/// occupancies of several cells combine by OR.
enum class Occupancy : Index {
  free = 0,
  mixed = 1,     ///< The cells must be asked.
  interior = 2,  ///< Free, and so are its 26 neighbours. The last step of a build marks these.
  blocked = 3,
};

CLEARWAY_HD inline Occupancy operator|(Occupancy a, Occupancy b) {
  return static_cast<Occupancy>(static_cast<Index>(a) | static_cast<Index>(b));
}

/// The lower bit of each occupancy in a word. It is set unless the voxel is free or interior.
inline constexpr Index low_occupancy_bits = 0x55555555;
inline constexpr Index voxels_per_word = 16;
/// Keeps the number of a voxel within a signed 32-bit lane.
inline constexpr Index most_grid_words = 1U << 26;

/// The word with its interior voxels as plain free ones.
inline Index without_interior(Index word) { return word & (low_occupancy_bits | word << 1); }

/// The voxel may be counted from the start of any word.
CLEARWAY_HD inline Occupancy raw_occupancy_in(Index word, Index voxel) {
  return static_cast<Occupancy>(word >> 2 * (voxel % voxels_per_word) & 3);
}

/// The same, but an interior one is reported as free.
CLEARWAY_HD inline Occupancy occupancy_in(Index word, Index voxel) {
  const Index bits = word >> 2 * (voxel % voxels_per_word);
  return static_cast<Occupancy>(bits & (bits << 1 | 1) & 3);
}

/// The bits of word `word` that belong to `voxels`.
CLEARWAY_HD inline Index bits_of(Range voxels, Index word) {
  const Index start = word * voxels_per_word;
  const Index low = 2 * (greater(voxels.first, start) - start);
  const Index high = 2 * lesser(voxels.end() - start, voxels_per_word);
  return static_cast<Index>((std::uint64_t{1} << high) - (std::uint64_t{1} << low));
}

/// Rows run along x and start on a word.
struct GridShape {
  Vector3<Index> count{1, 1, 1};
  Index words_per_row = 1;
  Vec3 voxel{};
  Vec3 voxels_per_metre{};  ///< Rounded down, so that the far faces fall into the last voxels.

  CLEARWAY_HD Index row_count() const { return count.y * count.z; }
  CLEARWAY_HD Index word_count() const { return row_count() * words_per_row; }
  CLEARWAY_HD Index word_of(Vector3<Index> at) const {
    CLEARWAY_ASSERT(at.x < count.x && at.y < count.y && at.z < count.z);
    return (at.z * count.y + at.y) * words_per_row + at.x / voxels_per_word;
  }

  /// `offset` leads from the least corner of the bounds to a position within them.
  CLEARWAY_HD Vector3<Index> voxel_at(Vec3 offset) const {
    const Vec3 place = scaled(offset, voxels_per_metre);
    return {static_cast<Index>(place.x), static_cast<Index>(place.y), static_cast<Index>(place.z)};
  }
};

/// The occupancies of a built space, which it does not own.
struct OccupancyGrid {
  const Aabb& bounds;
  const GridShape& shape;
  const View<Index>& words;

  /// `position` is in world coordinates. An interior voxel is reported as free. Out of bounds, and
  /// NaN, is blocked.
  CLEARWAY_HD Occupancy at(Vec3 position) const {
    return bounds.holds(position) ? within_bounds_at(position) : Occupancy::blocked;
  }

  CLEARWAY_HD Occupancy within_bounds_at(Vec3 position) const {
    const Vector3<Index> voxel = shape.voxel_at(position - bounds.min);
    return occupancy_in(words[shape.word_of(voxel)], voxel.x);
  }
};

}  // namespace clearway::detail
