// Two trees for a space whose tests are slow. Each step slides along one axis for as long as points
// are free, and then proves one segment. So it leaves a bin in a few dozen tests of segments, where
// steps toward samples would take hundreds.
#pragma once

#include <random>

#include "planners/sampling/search_tree.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {

/// The first three coordinates are a position, and the others are angles.
template <class Space>
class SlidingTrees {
 public:
  using Point = typename Space::Point;

  /// The space outlives it. `size` is about that of the gripper. Besides the world's axes, each
  /// tree slides along those that the gripper has at its end.
  SlidingTrees(const Space& space, const Point& start, View<Point> goals, double size,
               const std::array<Eigen::Matrix3d, 2>& axes)
      : space_(space),
        size_(size),
        axes_(axes),
        trees_{Tree({&start, 1}, zero_like(start)), Tree(goals, zero_like(start))} {}

  /// A path from the start to one of the goals, or none after so many steps.
  Vector<Point> grow(int steps, const StopTest& stop) {
    for (int step = 0; step < steps && (step % 16 != 15 || !stop()); ++step) {
      const std::size_t side = tighter_side() ^ static_cast<std::size_t>(step % 7 == 6);
      // It turns only once sliding has failed, and by the last angle long before the others.
      const Index node = slide(side, step < 12 ? 0 : step < 100 ? 1 : Point::RowsAtCompileTime - 3);
      if (node == no_index) continue;
      const Tree& own = trees_[side];
      const Tree& other = trees_[1 - side];
      const Index across = other.nearest(own[node]);
      if (side == tighter_side() ? can_join(own[node], other[across])
                                 : can_join(other[across], own[node]))
        return side == 0 ? own.path_into(node, other, across) : other.path_into(across, own, node);
    }
    return {};
  }

 private:
  using Tree = SearchTree<Point>;

  double uniform() { return static_cast<double>(random_() - 1) / std::minstd_rand::max(); }
  std::size_t tighter_side() const { return spreads_[0] <= spreads_[1] ? 0 : 1; }

  /// A segment is mostly blocked at one of a few points near the end that is hemmed in.
  bool can_join(const Point& tight, const Point& other) const {
    const double length = (other - tight).norm();
    for (int doublings = -2; std::ldexp(size_, doublings) < length; ++doublings) {
      const double share = std::ldexp(size_, doublings) / length;
      if (!space_.is_free(Point(tight + (other - tight) * share))) return false;
    }
    return space_.is_free(tight, other);
  }

  /// A slide mostly leads toward the other end, and a turn goes either way.
  Point any_direction(std::size_t side, const Point& ahead, int angle_count) {
    const auto axis = static_cast<int>(uniform() * (3 + angle_count));
    Point direction = Point::Unit(axis < 3 ? axis : Point::RowsAtCompileTime + 2 - axis);
    if (axis < 3 && uniform() < 0.5) direction.template head<3>() = axes_[side].col(axis);
    return (direction.dot(ahead) >= 0) == (uniform() < (axis < 3 ? 0.7 : 0.5)) ? direction
                                                                               : Point(-direction);
  }

  /// Returns the new node, or `no_index`.
  Index slide(std::size_t side, int angle_count) {
    Tree& tree = trees_[side];
    const Index from =
        uniform() < 0.5 ? tree.size() - 1 : static_cast<Index>(uniform() * tree.size());
    const Point origin = tree[from];
    const Point direction = any_direction(side, trees_[1 - side][0] - origin, angle_count);
    const double first = size_ * std::exp2(-1 - 3 * uniform());
    const double longest = direction.template head<3>().isZero(0) ? size_ : 8 * size_;
    Point reached = origin;
    for (int doublings = 0; std::ldexp(first, doublings) <= longest; ++doublings) {
      const Point next = clamped_to(space_, origin + direction * std::ldexp(first, doublings));
      if (next == reached || !space_.is_free(next)) break;
      reached = next;
    }
    if (reached == origin || !space_.is_free(origin, reached)) return no_index;
    spreads_[side] = greater(spreads_[side], (reached - tree[0]).template head<3>().norm());
    return tree.add(reached, from);
  }

  const Space& space_;
  double size_;
  std::array<Eigen::Matrix3d, 2> axes_;
  std::array<Tree, 2> trees_;
  std::array<double, 2> spreads_{};  ///< Each tree has got this far from its first root.
  std::minstd_rand random_;  // NOLINT(bugprone-random-generator-seed): the search must repeat.
};

}  // namespace clearway::detail
