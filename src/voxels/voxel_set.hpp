// A set of equal boxes, as one bit each.
#pragma once

#include <bit>

#include "math/vec3.hpp"

namespace clearway::detail {

using VoxelBits = std::uint64_t;
inline constexpr Index voxels_per_bit_word = 64;

/// Calls `visit(run)` for each longest run of set bits in `span`, where `word(i)` has the bits of
/// the `Width` voxels from `Width * i` on.
template <Index Width, class Word, class Visit>
void for_each_bit_run(Range span, const Word& word, const Visit& visit) {
  const auto next = [&](Index x, VoxelBits flip) {
    constexpr VoxelBits all = ~VoxelBits{0} >> (voxels_per_bit_word - Width);
    for (; x < span.end(); x += Width - x % Width) {
      const VoxelBits bits = ((word(x / Width) ^ flip) & all) >> x % Width;
      if (bits != 0) return lesser<Index>(x + std::countr_zero(bits), span.end());
    }
    return span.end();
  };
  for (Index x = next(span.first, 0); x < span.end();) {
    const Index end = next(x, ~VoxelBits{0});
    visit(Range{x, end - x});
    x = next(end, 0);
  }
}

/// Where the voxels of a set lie. Rows run along x and start on a word.
class VoxelFrame {
 public:
  VoxelFrame() = default;
  /// `origin` is the centre of the first voxel.
  VoxelFrame(Vec3 origin, Vec3 voxel, Vector3<Index> count)
      : origin_(origin),
        voxel_(voxel),
        density_{1 / voxel.x, 1 / voxel.y, 1 / voxel.z},
        count_(count),
        words_per_row_(divide_up(count.x, voxels_per_bit_word)) {}

  CLEARWAY_HD Vec3 voxel() const { return voxel_; }
  CLEARWAY_HD Vector3<Index> count() const { return count_; }
  CLEARWAY_HD Index words_per_row() const { return words_per_row_; }
  CLEARWAY_HD double centre(int axis, Index number) const {
    return origin_[axis] + voxel_[axis] * number;
  }
  /// The box of all voxels' centres.
  CLEARWAY_HD Aabb centres() const {
    return {origin_, {centre(0, count_.x - 1), centre(1, count_.y - 1), centre(2, count_.z - 1)}};
  }
  CLEARWAY_HD std::size_t row_start(Index y, Index z) const {
    return (std::size_t{z} * count_.y + y) * words_per_row_;
  }
  /// A sum reads up to a row and a few words past the last one that it needs.
  CLEARWAY_HD std::size_t word_count() const { return row_start(1, count_.z) + 3; }

  /// The voxels along one axis whose centres lie from `low` to `high`.
  CLEARWAY_HD Range between(int axis, double low, double high) const {
    const auto clamped = [&](double place) {
      return static_cast<Index>(lesser<double>(greater(place, 0.0), count_[axis]));
    };
    const Index end = clamped((high - origin_[axis]) * density_[axis] + 1);
    const Index first =
        count_[axis] - clamped(count_[axis] - (low - origin_[axis]) * density_[axis]);
    return {first, end - lesser(first, end)};
  }

  /// Calls `visit(y, z)` for each row that has voxel centres in the box.
  template <class Visit>
  CLEARWAY_HD void for_each_row(const Aabb& box, const Visit& visit) const {
    const Range rows = between(1, box.min.y, box.max.y);
    const Range layers = between(2, box.min.z, box.max.z);
    for (Index z = layers.first; z < layers.end(); ++z) {
      for (Index y = rows.first; y < rows.end(); ++y) visit(y, z);
    }
  }

  /// Calls `visit(word, bits)` for each word that has voxels of the run.
  template <class Visit>
  CLEARWAY_HD void for_each_word(Range run, Index y, Index z, const Visit& visit) const {
    CLEARWAY_ASSERT(run.end() <= count_.x && y < count_.y && z < count_.z);
    const std::size_t row = row_start(y, z);
    for (Index x = run.first; x < run.end();) {
      const Index place = x % voxels_per_bit_word;
      const Index length = lesser(run.end() - x, voxels_per_bit_word - place);
      visit(row + x / voxels_per_bit_word, ~VoxelBits{0} >> (voxels_per_bit_word - length)
                                                                << place);
      x += length;
    }
  }

 private:
  Vec3 origin_{};
  Vec3 voxel_{};
  Vec3 density_{};
  Vector3<Index> count_{};
  Index words_per_row_ = 0;
};

/// Adds voxels to words that it does not own, by `Writes::add(word, bits)`. Without any, it does
/// nothing.
template <class Writes>
struct VoxelWriter {
  VoxelFrame frame;
  VoxelBits* words;

  CLEARWAY_HD void add(Range run, Index y, Index z) const {
    if (words == nullptr) return;
    frame.for_each_word(run, y, z,
                        [&](std::size_t word, VoxelBits bits) { Writes::add(words + word, bits); });
  }

  /// Adds the voxels whose centres lie in the box.
  CLEARWAY_HD void add(const Aabb& box) const {
    if (words == nullptr) return;
    const Range run = frame.between(0, box.min.x, box.max.x);
    frame.for_each_row(box, [&](Index y, Index z) { add(run, y, z); });
  }
};

class VoxelSet : public VoxelFrame {
 public:
  /// An empty set.
  explicit VoxelSet(const VoxelFrame& frame) : VoxelFrame(frame), words_(word_count()) {}
  VoxelSet(const VoxelFrame& frame, Vector<VoxelBits> words)
      : VoxelFrame(frame), words_(std::move(words)) {}

  View<VoxelBits> words() const { return words_; }

  void add(Range run, Index y, Index z) {
    for_each_word(run, y, z, [&](std::size_t word, VoxelBits bits) { words_[word] |= bits; });
  }

  /// Adds the voxels that have a bit in `bits`, counted from `first`. They lie in one word.
  void add_bits(VoxelBits bits, Vector3<Index> first) {
    words_[row_start(first.y, first.z) + first.x / voxels_per_bit_word] |=
        bits << first.x % voxels_per_bit_word;
  }

  /// Calls `visit(run, y, z)` for each longest run of voxels that are in the set, or that are not.
  template <class Visit>
  void for_each_run(bool in_set, const Visit& visit) const {
    for_each_row({splat(-infinity), splat(infinity)}, [&](Index y, Index z) {
      const VoxelBits* row = &words_[row_start(y, z)];
      for_each_bit_run<voxels_per_bit_word>(
          {0, count().x}, [&](Index i) { return in_set ? row[i] : ~row[i]; },
          [&](Range run) { visit(run, y, z); });
    });
  }

 private:
  Vector<VoxelBits> words_;
};

}  // namespace clearway::detail
