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

}  // namespace clearway::detail
