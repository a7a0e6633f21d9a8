// One tree of a search: free points, each joined to its parent by a free segment.
#pragma once

#include <algorithm>

#include "math/rotation.hpp"
#include "planners/sampling/coordinates.hpp"

namespace clearway::detail {

/// How many samples take as long, among so many nodes, as `early_samples` did at first.
inline Index samples_worth(Index early_samples, Index nodes) {
  // With this many nodes, finding the nearest takes as long as the rest of a sample.
  constexpr double even_nodes = 1000;
  return static_cast<Index>(early_samples * even_nodes / (even_nodes + nodes));
}

template <class Point>
class SearchTree {
 public:
  /// A coordinate with a period that is not 0 is an angle, and is measured the shorter way round.
  SearchTree(View<Point> roots, const Point& periods)
      : origin_(roots[0]), periods_(periods), root_count_(size_of(roots)) {
    for (const Point& root : roots) add(root, no_index);
  }

  Index size() const { return size_of(points_); }
  /// The first nodes are the roots.
  Index root_count() const { return root_count_; }
  Index grown_count() const { return size() - root_count_; }
  const Point& operator[](Index node) const { return points_[node]; }
  std::size_t bytes() const { return points_.capacity() * sizeof(Point) * 2; }

  Index add(const Point& point, Index parent) {
    const Index node = size();
    const auto count = static_cast<std::size_t>(point.size());
    if (node % block_size == 0) blocks_.resize(blocks_.size() + count, Block::Constant(INFINITY));
    for (std::size_t axis = 0; axis < count; ++axis)
      blocks_[node / block_size * count + axis][node % block_size] = offset_of(point, axis);
    points_.push_back(point);
    parents_.push_back(parent);
    return node;
  }

  /// It compares in float, a block of nodes at a time.
  Index nearest(const Point& point) const {
    const auto count = static_cast<std::size_t>(point.size());
    std::array<float, max_planned_joints> offsets;
    for (std::size_t axis = 0; axis < count; ++axis) offsets[axis] = offset_of(point, axis);
    Index best = 0;
    float least = INFINITY;
    for (Index first = 0; first < size(); first += block_size) {
      const Block* block = &blocks_[first / block_size * count];
      Block squares = Block::Zero();
      for (std::size_t axis = 0; axis < count; ++axis) {
        Block gaps = (block[axis] - offsets[axis]).abs();
        if (const auto period = static_cast<float>(periods_.data()[axis]); period > 0)
          gaps = gaps.min(period - gaps);
        squares += gaps.square();
      }
      if (!(squares.minCoeff() < least)) continue;
      Eigen::Index lane = 0;
      least = squares.minCoeff(&lane);
      best = first + static_cast<Index>(lane);
    }
    return best;
  }

  /// The path from this tree's root through `node`, and on from the other's node to its root.
  Vector<Point> path_into(Index node, const SearchTree& other, Index other_node) const {
    Vector<Point> path;
    for (; node != no_index; node = parents_[node]) path.push_back(points_[node]);
    std::ranges::reverse(path);
    for (; other_node != no_index; other_node = other.parents_[other_node])
      path.push_back(other[other_node]);
    return path;
  }

 private:
  static constexpr Index block_size = 8;
  using Block = Eigen::Array<float, block_size, 1>;

  float offset_of(const Point& point, std::size_t axis) const {
    const double offset = point.data()[axis] - origin_.data()[axis];
    return static_cast<float>(periods_.data()[axis] > 0 ? nearest_alike(offset, 0) : offset);
  }

  Point origin_;
  Point periods_;
  Index root_count_;
  Vector<Point> points_;
  Vector<Index> parents_;
  Vector<Block> blocks_;  ///< For each few nodes, it has one for each coordinate.
};

}  // namespace clearway::detail
