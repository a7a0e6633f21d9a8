// RRT-Connect for a robot. A hand in a shelf can leave it only along a few lines, which are narrow
// curves in joint space. So many steps move a tip straight, without turning it.
#pragma once

#include <random>

#include "planners/robot/joint_coordinates.hpp"
#include "planners/sampling/search_tree.hpp"
#include "robot/planning/tips.hpp"
#include "util/interruption.hpp"

namespace clearway::detail {

class JointTrees {
 public:
  /// The space outlives it. The path may end at any goal, plus full turns of the joints that have a
  /// period.
  JointTrees(const JointCoordinates& space, const Joints& start, View<Joints> goals,
             const Joints& periods, std::uint32_t seed);

  /// A path, or none after so many more samples. Each of its corners is free, and so is the way
  /// to `nearest_alike` of the next.
  Vector<Joints> grow(Index samples, const StopTest& stop);

  Index size() const { return trees_[0].size() + trees_[1].size(); }
  std::size_t bytes() const { return trees_[0].bytes() + trees_[1].bytes(); }

 private:
  using Tree = SearchTree<Joints>;

  double uniform() { return static_cast<double>(random_() >> 11) * 0x1p-53; }
  Index any_below(Index count) { return static_cast<Index>(uniform() * count); }
  Joints sample();

  // These return the last new node, or `no_index`.
  Index extend(Tree& tree);
  Index add_if_free(Tree& tree, Index from, Joints to) const;
  Index step_toward(Tree& tree, const Joints& target) const;
  Index step_nearby(Tree& tree, Index from);
  Index slide_tip(Tree& tree, Index from, Index tip, Vec3 direction, double share,
                  const Joints& preferred) const;
  Index back_off(Tree& tree, Index root) const;
  Joints levelled(const Joints& state) const;

  /// The path through a node of one tree, if the nearest node of the other is in view.
  Vector<Joints> join(std::size_t side, Index node) const;

  const JointCoordinates& space_;
  Tips tips_;
  Joints periods_;
  std::array<Tree, 2> trees_;
  std::mt19937_64 random_;
  Index sample_count_ = 0;
};

}  // namespace clearway::detail
