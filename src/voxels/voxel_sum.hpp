// The Minkowski sum of a set of voxels and a small structuring element, by shifts and ORs of whole
// layers.
#pragma once

#include "voxels/voxel_set.hpp"

namespace clearway::detail {

/// A voxel of the sum is set if the source has one of `length` voxels in a row, the first of which
/// lies this far on from it.
struct ElementRun {
  Index words;  ///< Across layers, rows and whole words.
  Index bits;   ///< It is below 64.
  Index length;
};

/// Where the words of a sum lie. It has the rows of the obstacles' voxels, and is right wherever
/// the structuring element stays within them. Each layer is followed by a word to spare.
struct SumShape {
  Index row_words;
  Index source_layer_words;
  Index layer_words;
  Index layers;

  SumShape(const VoxelFrame& obstacles, Vector3<Index> count)
      : row_words(obstacles.words_per_row()),
        source_layer_words(row_words * obstacles.count().y),
        layer_words(row_words * count.y),
        layers(count.z) {}

  CLEARWAY_HD std::size_t row_start(Index y, Index z) const {
    return std::size_t{layer_words + 1} * z + std::size_t{row_words} * y;
  }
  std::size_t word_count() const { return row_start(0, layers); }
};

struct VoxelSum {
  View<VoxelBits> source;
  View<ElementRun> element;  ///< The longest runs first.
  SumShape shape;
  VoxelBits* sum;

  /// Computes one word by itself, as a GPU does. They count without those to spare.
  CLEARWAY_HD void operator()(Index number) const {
    const Index z = number / shape.layer_words;
    const Index place = number % shape.layer_words;
    const VoxelBits* first = source.data() + std::size_t{z} * shape.source_layer_words + place;
    VoxelBits all = 0;
    for (const ElementRun& run : element) {
      for (Index done = 0; done < run.length; done += voxels_per_bit_word) {
        const VoxelBits* from = first + run.words + done / voxels_per_bit_word;
        VoxelBits low = shifted(from[0], from[1], run.bits);
        VoxelBits high = shifted(from[1], from[2], run.bits);
        // Each step doubles the length that a bit stands for.
        const Index length = lesser(run.length - done, voxels_per_bit_word);
        for (Index have = 1; have < length; have *= 2) {
          const Index step = lesser(have, length - have);
          low |= shifted(low, high, step);
          high |= high >> step;
        }
        all |= low;
      }
    }
    sum[shape.row_start(0, z) + place] = all;
  }

  /// Computes a whole layer, as a CPU does. The sum is cleared.
  void add_layer(Index z) const {
    VoxelBits* layer = sum + shape.row_start(0, z);
    const VoxelBits* first = source.data() + std::size_t{z} * shape.source_layer_words;
    // As in Horner's rule, each run is added once, and grows with all that was added before it.
    for (Index i = 0; i < element.size(); ++i) {
      add_shifted(layer, first + element[i].words, element[i].bits);
      const Index next = i + 1 < element.size() ? element[i + 1].length : 1;
      for (Index length = element[i].length; length > next; --length) grow(layer);
    }
  }

 private:
  CLEARWAY_HD static VoxelBits shifted(VoxelBits low, VoxelBits high, Index bits) {
    return low >> bits | high << 1 << (voxels_per_bit_word - 1 - bits);
  }

  void add_shifted(VoxelBits* __restrict layer, const VoxelBits* __restrict from,
                   Index bits) const {
    for (std::size_t i = 0, end = shape.layer_words; i < end; ++i)
      layer[i] |= shifted(from[i], from[i + 1], bits);
  }

  void grow(VoxelBits* layer) const {
    for (std::size_t i = 0, end = shape.layer_words; i < end; ++i)
      layer[i] |= shifted(layer[i], layer[i + 1], 1);
  }
};

}  // namespace clearway::detail
