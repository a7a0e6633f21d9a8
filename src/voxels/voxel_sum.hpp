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

/// Computes one layer of the sum. It has the source's rows, and is right wherever the structuring
/// element stays within them.
struct SumLayer {
  View<VoxelBits> source;
  View<ElementRun> element;  ///< The longest runs first.
  Index source_layer_words;
  Index layer_words;  ///< Each layer of the sum has so many words, and then one to spare.
  VoxelBits* sum;     ///< Cleared.

  CLEARWAY_HD void operator()(Index z) const {
    VoxelBits* layer = sum + std::size_t{z} * (layer_words + 1);
    const VoxelBits* first = source.data() + std::size_t{z} * source_layer_words;
    // As in Horner's rule, each run is added once, and grows with all that was added before it.
    for (Index i = 0; i < element.size(); ++i) {
      add_shifted(layer, first + element[i].words, element[i].bits);
      const Index next = i + 1 < element.size() ? element[i + 1].length : 1;
      for (Index length = element[i].length; length > next; --length) grow(layer);
    }
  }

 private:
  CLEARWAY_HD void add_shifted(VoxelBits* __restrict layer, const VoxelBits* __restrict from,
                               Index bits) const {
    for (std::size_t i = 0, end = layer_words; i < end; ++i)
      layer[i] |= from[i] >> bits | from[i + 1] << 1 << (voxels_per_bit_word - 1 - bits);
  }

  CLEARWAY_HD void grow(VoxelBits* layer) const {
    for (std::size_t i = 0, end = layer_words; i < end; ++i)
      layer[i] |= layer[i] >> 1 | layer[i + 1] << (voxels_per_bit_word - 1);
  }
};

}  // namespace clearway::detail
