#include "cspace/grid/interior_voxels.hpp"

namespace clearway::detail {

void mark_interior_voxels(const GridShape& grid, std::span<Index> occupancies) {
  const std::size_t row = grid.words_per_row;
  const std::size_t layer = row * grid.count.y;
  // Both have a border of zeros. A row's end counts the next one's start as a neighbour, which can
  // only leave a voxel unmarked.
  Vector<Index> across_z(layer + 2 * row);
  Vector<Index> across_y(layer + 2);
  for (Index z = 0; z < grid.count.z; ++z) {
    Index* words = &occupancies[z * layer];
    const Index* below = z > 0 ? words - layer : words;
    const Index* above = z + 1 < grid.count.z ? words + layer : words;
    for (std::size_t i = 0; i < layer; ++i) across_z[row + i] = below[i] | words[i] | above[i];
    for (std::size_t i = 0; i < layer; ++i)
      across_y[i + 1] = across_z[i] | across_z[i + row] | across_z[i + 2 * row];
    for (std::size_t i = 0; i < layer; ++i) {
      const Index own = across_y[i + 1];
      const Index taken = own | own << 2 | own >> 2 | across_y[i] >> 30 | across_y[i + 2] << 30;
      words[i] = without_interior(words[i]) | (~taken & low_occupancy_bits) << 1;
    }
  }
}

void mark_interior_across_slices(const SliceShape& shape, std::span<Index> occupancies) {
  const std::size_t size = shape.grid.word_count();
  const auto words = [&](Index slice) { return occupancies.data() + slice * size; };
  const Vector<Index> first(words(0), words(1));
  Vector<Index> before(words(shape.wraps ? shape.count - 1 : 0),
                       words(shape.wraps ? shape.count : 1));
  for (Index slice = 0; slice < shape.count; ++slice) {
    Index* own = words(slice);
    const Index* beyond = slice + 1 < shape.count ? words(slice + 1)
                          : shape.wraps           ? first.data()
                                                  : own;
    for (std::size_t i = 0; i < size; ++i) {
      const Index word = own[i];
      const Index interior = word & before[i] & beyond[i] & ~((before[i] | beyond[i]) << 1);
      before[i] = word;
      own[i] = without_interior(word) | (interior & ~low_occupancy_bits);
    }
  }
}

}  // namespace clearway::detail
