#include "planners/search/voxel_lattice.hpp"

namespace clearway::detail {
namespace {

/// A finer lattice finds paths that are hardly shorter, and takes longer.
constexpr double node_limit = 16000;

/// The voxels of the nodes along one axis.
struct AxisNodes {
  AxisNodes() = default;
  AxisNodes(Index voxels, Index stride)
      : first((voxels - 1) % stride / 2), count((voxels - 1) / stride + 1) {}

  Index first = 0;
  Index count = 0;
};

/// Turns rows of the grid into rows of links.
class RowLinker {
 public:
  RowLinker(const OccupancyGrid& grid, Occupancy passable, AxisNodes x, Index stride)
      : occupancies_(grid.words),
        shift_(passable == Occupancy::free ? 0 : 1),
        x_(x),
        stride_(stride),
        words_(grid.shape.words_per_row),
        taken_(words_ + 1) {}

  void link_along_row(Index row, NodeBits* links) {
    merge(row, 0, 0);
    for (Index k = 0; k < stride_; ++k) {
      for (Index i = 0; i < words_; ++i) taken_[i] |= taken_[i] >> 2 | taken_[i + 1] << 30;
    }
    link(x_.count - 1, links);
  }

  /// Toward the row that is `stride` times `step` further on.
  void link_across_rows(Index row, Index step, NodeBits* links) {
    merge(row, step, stride_);
    link(x_.count, links);
  }

 private:
  void merge(Index row, Index step, Index more_rows) {
    for (Index i = 0; i < words_; ++i) {
      Index word = 0;
      for (Index k = 0; k <= more_rows; ++k)
        word |= without_interior(occupancies_[(row + k * step) * words_ + i]);
      taken_[i] = word >> shift_;
    }
  }

  void link(Index count, NodeBits* links) const {
    for (Index first = 0; first < count; first += nodes_per_word) {
      Index word = 0;
      for (Index node = lesser(first + nodes_per_word, count); node-- > first;) {
        const Index x = x_.first + node * stride_;
        word = word << 1 | (~taken_[x / voxels_per_word] >> 2 * (x % voxels_per_word) & 1);
      }
      links[first / nodes_per_word] = static_cast<NodeBits>(word);
    }
  }

  View<Index> occupancies_;
  Index shift_;
  AxisNodes x_;
  Index stride_;
  Index words_;
  Vector<Index> taken_;  ///< A voxel's lower bit is set if the link from it is barred.
};

}  // namespace

VoxelLattice::VoxelLattice(const OccupancyGrid& grid, Occupancy passable) {
  std::array<AxisNodes, 3> nodes{};
  for (;; ++stride) {
    for (int axis = 0; axis < 3; ++axis) nodes[axis] = {grid.shape.count[axis], stride};
    count = {nodes[0].count, nodes[1].count, nodes[2].count};
    if (1.0 * count.x * count.y * count.z <= node_limit) break;
  }
  const Index row = divide_up(count.x, nodes_per_word) * nodes_per_word;
  offsets = {1, row, row * count.y};
  spacing = grid.shape.voxel * stride;
  origin =
      grid.bounds.min +
      scaled({nodes[0].first + 0.5, nodes[1].first + 0.5, nodes[2].first + 0.5}, grid.shape.voxel);
  for (Vector<NodeBits>& bits : links)
    bits.resize(std::size_t{offsets[2]} * (count.z + 2) / nodes_per_word);

  RowLinker linker(grid, passable, nodes[0], stride);
  const Index layer = grid.shape.count.y;
  for (Index z = 0; z < count.z; ++z) {
    for (Index y = 0; y < count.y; ++y) {
      const Index grid_row = (nodes[2].first + z * stride) * layer + nodes[1].first + y * stride;
      const Index word = node_at({0, y, z}) / nodes_per_word;
      linker.link_along_row(grid_row, &links[0][word]);
      if (y + 1 < count.y) linker.link_across_rows(grid_row, 1, &links[1][word]);
      if (z + 1 < count.z) linker.link_across_rows(grid_row, layer, &links[2][word]);
    }
  }
}

Vec3 VoxelLattice::position(Index node) const {
  const Index y = node % offsets[2] / offsets[1];
  const Index z = node / offsets[2] - 1;
  return origin + scaled({1.0 * (node % offsets[1]), 1.0 * y, 1.0 * z}, spacing);
}

}  // namespace clearway::detail
