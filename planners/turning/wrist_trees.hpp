// Two trees of free motions that grow toward each other, as in RRT-Connect. Their samples come from
// a fixed sequence, so the search repeats. It is quick where there is room, and proves nothing.
#pragma once

#include <random>

#include "planners/search/path.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

class WristTrees {
 public:
  /// Samples have angles from `least` to `most`. The space outlives it.
  WristTrees(const PoseSpace<Vec4>& space, const Vec4& start, View<Vec4> goals, double least,
             double most);

  /// A path from the start to one of the goals, or none after so many more samples.
  Vector<Vec4> grow(int samples, const StopTest& stop);

  /// Begins again, and takes only poses that could lie on a path that is shorter than this.
  void restart_below(double length);

 private:
  struct Tree {
    Vector<Vec4> poses;
    Vector<Index> parents;
    std::array<Vector<float>, 4> places;  ///< Scaled, for the search of the nearest.
  };

  double uniform() { return static_cast<double>(random_() - 1) / std::minstd_rand::max(); }
  std::array<float, 4> place_of(const Vec4& pose) const;
  Index add(Tree& tree, const Vec4& pose, Index parent);
  Index nearest(const Tree& tree, const Vec4& pose) const;
  Vec4 sample();
  Vec4 sample_near(const Vec4& pose);
  bool is_promising(const Vec4& pose) const;
  /// The new node, or `no_index`.
  Index extend(Tree& tree);
  Vector<Vec4> path_through(Index from_start, Index from_goal) const;

  const PoseSpace<Vec4>& space_;
  Vec4 start_;
  Vector<Vec4> goals_;
  double least_;
  double most_;
  double reach_;  ///< The longest step.
  double length_limit_ = infinity;
  std::array<Tree, 2> trees_;
  int sample_count_ = 0;
  std::minstd_rand random_;  // NOLINT(bugprone-random-generator-seed): the search must repeat.
};

}  // namespace clearway::detail
