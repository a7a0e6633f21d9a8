// Two trees of free segments that grow toward each other, as in RRT-Connect. The search is quick
// where there is room, and proves nothing where it finds no path.
#pragma once

#include "planners/sampling/sampler.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {

template <class Space>
class RrtConnect {
 public:
  using Point = typename Space::Point;

  /// The space outlives it. No step of a tree is longer than `longest_step`.
  RrtConnect(const Space& space, const Point& start, View<Point> goals, Sampler<Space> sampler,
             double longest_step)
      : space_(space), sampler_(std::move(sampler)), longest_step_(longest_step) {
    trees_[0].add(start, no_index);
    for (const Point& goal : goals) trees_[1].add(goal, no_index);
  }

  /// A path from the start to one of the goals, or none after so many more samples.
  Vector<Point> grow(int samples, const StopTest& stop) {
    for (; samples > 0 && (samples % 64 != 0 || !stop()); --samples) {
      ++sample_count_;
      // The smaller tree is the one that is hemmed in.
      const bool is_starts =
          (trees_[0].points.size() <= trees_[1].points.size()) != (sample_count_ % 7 == 0);
      Tree& own = trees_[is_starts ? 0 : 1];
      const Tree& other = trees_[is_starts ? 1 : 0];
      const Index node = extend(own);
      if (node == no_index) continue;
      const Index across = other.nearest(own.points[node]);
      if (space_.is_free(own.points[node], other.points[across]))
        return is_starts ? path_through(node, across) : path_through(across, node);
    }
    return {};
  }

  /// How many samples now take as long as so many did at first. Larger trees are slower to search.
  int samples_worth(Index early_samples) const {
    // With this many nodes, finding the nearest takes as long as the rest of a sample.
    constexpr double even_nodes = 1000;
    const double nodes = size_of(trees_[0].points) + size_of(trees_[1].points);
    return static_cast<int>(early_samples * even_nodes / (even_nodes + nodes));
  }

 private:
  /// After so many samples the way is taken to be narrow, and most samples lie near a node.
  static constexpr int samples_before_narrow = 200;
  /// Such a step is up to this many halvings shorter than the longest.
  static constexpr double narrow_octaves = 9;

  struct Tree {
    Vector<Point> points;
    Vector<Index> parents;

    Index add(const Point& point, Index parent) {
      points.push_back(point);
      parents.push_back(parent);
      return size_of(points) - 1;
    }

    Index nearest(const Point& point) const {
      Index best = 0;
      double least = infinity;
      for (Index node = 0; node < points.size(); ++node) {
        const double square = (points[node] - point).squaredNorm();
        best = square < least ? node : best;
        least = lesser(least, square);
      }
      return best;
    }
  };

  /// Returns the new node, or `no_index`.
  Index extend(Tree& tree) {
    Index from = 0;
    Point to = sampler_.draw();
    const auto gap = [&](Index node) { return (to - tree.points[node]).norm(); };
    const auto keep = [&](double share) {
      to = tree.points[from] + (to - tree.points[from]) * share;
    };
    if (sample_count_ > samples_before_narrow && sample_count_ % 4 != 0) {
      // The node that is nearest to a sample lies on the tree's rim, and any other may be the one
      // that faces the way out.
      const auto any = static_cast<Index>(sampler_.uniform() * size_of(tree.points));
      from = sample_count_ % 4 == 1 ? any : tree.nearest(to);
      to = sampler_.draw_near(tree.points[from],
                              longest_step_ * std::exp2(-narrow_octaves * sampler_.uniform()));
      if (!space_.is_free(to) || to == tree.points[from]) return no_index;
      // A point among others that it is nearer to adds little but time.
      if (2 * gap(tree.nearest(to)) < gap(from)) return no_index;
    } else {
      from = tree.nearest(to);
      if (gap(from) > longest_step_) keep(longest_step_ / gap(from));
      if (!space_.is_free(to)) keep(0.3);
    }
    return space_.is_free(tree.points[from], to) ? tree.add(to, from) : no_index;
  }

  Vector<Point> path_through(Index from_start, Index from_goal) const {
    Vector<Point> path;
    for (Index node = from_start; node != no_index; node = trees_[0].parents[node])
      path.push_back(trees_[0].points[node]);
    std::ranges::reverse(path);
    for (Index node = from_goal; node != no_index; node = trees_[1].parents[node])
      path.push_back(trees_[1].points[node]);
    return path;
  }

  const Space& space_;
  Sampler<Space> sampler_;
  double longest_step_;
  std::array<Tree, 2> trees_;
  int sample_count_ = 0;
};

}  // namespace clearway::detail
