// Two trees of free motions that grow toward each other, as in RRT-Connect. Their samples come from
// a fixed sequence, so the search repeats. It is quick where there is room, and proves nothing.
#pragma once

#include "planners/search/path.hpp"
#include "planners/turning/pose_sampler.hpp"

namespace clearway::detail {

class WristTrees {
 public:
  /// Samples have angles from `least` to `most`. The space outlives it.
  WristTrees(const PoseSpace<Vec4>& space, const Vec4& start, View<Vec4> goals, double least,
             double most);

  /// A path from the start to one of the goals, or none after so many more samples.
  Vector<Vec4> grow(int samples, const StopTest& stop);

  /// How many samples now take as long as so many did at first. Larger trees are slower to search.
  int samples_worth(Index early_samples) const;

 private:
  struct Tree {
    Vector<Vec4> poses;
    Vector<Index> parents;
    std::array<Vector<float>, 4> places;  ///< Scaled, for the search of the nearest.
  };

  std::array<float, 4> place_of(const Vec4& pose) const;
  Index add(Tree& tree, const Vec4& pose, Index parent);
  Index nearest(const Tree& tree, const Vec4& pose) const;
  /// The new node, or `no_index`.
  Index extend(Tree& tree);
  Vector<Vec4> path_through(Index from_start, Index from_goal) const;

  const PoseSpace<Vec4>& space_;
  Vec4 start_;
  PoseSampler sampler_;
  double reach_;  ///< The longest step.
  std::array<Tree, 2> trees_;
  int sample_count_ = 0;
};

}  // namespace clearway::detail
