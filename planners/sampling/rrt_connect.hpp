// Two trees of free segments that grow toward each other, as in RRT-Connect. The search is quick
// where there is room, and proves nothing where it finds no path.
#pragma once

#include "planners/sampling/sampler.hpp"
#include "planners/sampling/search_tree.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {

template <class Space>
class RrtConnect {
 public:
  using Point = typename Space::Point;

  /// The space outlives it. No step of a tree is longer than `longest_step`.
  RrtConnect(const Space& space, const Point& start, View<Point> goals, Sampler<Space> sampler,
             double longest_step)
      : space_(space),
        sampler_(std::move(sampler)),
        longest_step_(longest_step),
        trees_{Tree({&start, 1}, zero_like(start)), Tree(goals, zero_like(start))} {}

  /// A path from the start to one of the goals, or none after so many more samples.
  Vector<Point> grow(int samples, const StopTest& stop) {
    for (; samples > 0 && (samples % 64 != 0 || !stop()); --samples) {
      ++sample_count_;
      // The smaller tree is the one that is hemmed in.
      const bool is_starts =
          (trees_[0].grown_count() <= trees_[1].grown_count()) != (sample_count_ % 7 == 0);
      Tree& own = trees_[is_starts ? 0 : 1];
      const Tree& other = trees_[is_starts ? 1 : 0];
      const Index node = extend(own);
      if (node == no_index) continue;
      const Index across = other.nearest(own[node]);
      if (space_.is_free(own[node], other[across]))
        return is_starts ? own.path_into(node, other, across) : other.path_into(across, own, node);
    }
    return {};
  }

  Index size() const { return trees_[0].size() + trees_[1].size(); }
  std::size_t bytes() const { return trees_[0].bytes() + trees_[1].bytes(); }

 private:
  /// After so many samples the way is taken to be narrow, and most samples lie near a node.
  static constexpr int samples_before_narrow = 200;
  /// Such a step is up to this many halvings shorter than the longest.
  static constexpr double narrow_octaves = 9;

  using Tree = SearchTree<Point>;

  /// Returns the new node, or `no_index`.
  Index extend(Tree& tree) {
    Index from = 0;
    Point to = sampler_.draw();
    const auto gap = [&](Index node) { return (to - tree[node]).norm(); };
    const auto keep = [&](double share) { to = tree[from] + (to - tree[from]) * share; };
    if (sample_count_ > samples_before_narrow && sample_count_ % 4 != 0) {
      // The node that is nearest to a sample lies on the tree's rim, and any other may be the one
      // that faces the way out.
      const auto any = static_cast<Index>(sampler_.uniform() * tree.size());
      from = sample_count_ % 4 == 1 ? any : tree.nearest(to);
      to = sampler_.draw_near(tree[from],
                              longest_step_ * std::exp2(-narrow_octaves * sampler_.uniform()));
      if (!space_.is_free(to) || to == tree[from]) return no_index;
      // A point among others that it is nearer to adds little but time.
      if (2 * gap(tree.nearest(to)) < gap(from)) return no_index;
    } else {
      from = tree.nearest(to);
      if (gap(from) > longest_step_) keep(longest_step_ / gap(from));
      if (!space_.is_free(to)) keep(0.3);
    }
    return space_.is_free(tree[from], to) ? tree.add(to, from) : no_index;
  }

  const Space& space_;
  Sampler<Space> sampler_;
  double longest_step_;
  std::array<Tree, 2> trees_;
  int sample_count_ = 0;
};

}  // namespace clearway::detail
