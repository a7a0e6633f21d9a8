// The shape of the grid of verdicts, and how its words are packed.
#pragma once

#include "math/vec3.hpp"

namespace clearway::detail {

/// What is known of a whole voxel, in two bits. Blocked includes the bit of mixed, so the verdicts
/// of several cells combine by OR.
enum class Verdict : Index {
  free = 0,
  mixed = 1,  ///< The cells must be asked.
  roomy = 2,  ///< Free, and so are its 26 neighbours. The last step of a build marks these.
  blocked = 3,
};

CLEARWAY_HD inline Verdict operator|(Verdict a, Verdict b) {
  return static_cast<Verdict>(static_cast<Index>(a) | static_cast<Index>(b));
}

/// The lower bit of each verdict in a word. It is set unless the voxel is free or roomy.
inline constexpr Index low_verdict_bits = 0x55555555;
inline constexpr Index voxels_per_word = 16;
/// Keeps the number of a voxel within a signed 32-bit lane.
inline constexpr Index most_grid_words = 1U << 26;

/// The word with its roomy voxels as plain free ones.
inline Index without_roomy(Index word) { return word & (low_verdict_bits | word << 1); }

/// The voxel may be counted from the start of any word.
CLEARWAY_HD inline Verdict raw_verdict_in(Index word, Index voxel) {
  return static_cast<Verdict>(word >> 2 * (voxel % voxels_per_word) & 3);
}

/// The same, but a roomy one is reported as free.
CLEARWAY_HD inline Verdict verdict_in(Index word, Index voxel) {
  const Index bits = word >> 2 * (voxel % voxels_per_word);
  return static_cast<Verdict>(bits & (bits << 1 | 1) & 3);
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

/// The verdicts of a built space, which it does not own.
struct VerdictGrid {
  const Aabb& bounds;
  const GridShape& shape;
  const View<Index>& words;

  /// `position` is in world coordinates. A roomy voxel is reported as free. Out of bounds, and NaN,
  /// is blocked.
  CLEARWAY_HD Verdict at(Vec3 position) const {
    return bounds.holds(position) ? within_bounds_at(position) : Verdict::blocked;
  }

  CLEARWAY_HD Verdict within_bounds_at(Vec3 position) const {
    const Vector3<Index> voxel = shape.voxel_at(position - bounds.min);
    return verdict_in(words[shape.word_of(voxel)], voxel.x);
  }
};

}  // namespace clearway::detail
