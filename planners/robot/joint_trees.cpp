#include "planners/robot/joint_trees.hpp"

namespace clearway::detail {
namespace {

// These are lengths in joint space.
constexpr double longest_joint_step = 2;
constexpr double longest_slide = 0.7;
/// The first samples lie up to this far beyond the box of the two ends, which gives short paths.
constexpr double first_sample_margin = 0.8;
/// That margin grows by as much again in so many samples.
constexpr double samples_per_margin = 200;

}  // namespace

JointTrees::JointTrees(const JointCoordinates& space, const Joints& start, View<Joints> goals,
                       const Joints& periods, std::uint32_t seed)
    : space_(space),
      tips_(space.space()),
      periods_(periods),
      trees_{Tree({&start, 1}, periods), Tree(goals, periods)},
      random_(seed) {}

Vector<Joints> JointTrees::grow(Index samples, const StopTest& stop) {
  constexpr Index most_backed_off = 4;
  for (std::size_t side = 2; sample_count_ == 0 && side-- > 0;) {
    for (Index root = 0; root < lesser(trees_[side].root_count(), most_backed_off); ++root) {
      if (Vector<Joints> path = join(side, back_off(trees_[side], root)); !path.empty())
        return path;
    }
  }
  for (; samples > 0 && (sample_count_ % 8 != 7 || !stop()); --samples) {
    ++sample_count_;
    // The smaller tree is the one that is hemmed in.
    const std::size_t side =
        (trees_[0].grown_count() <= trees_[1].grown_count()) != (sample_count_ % 7 == 0) ? 0 : 1;
    if (Vector<Joints> path = join(side, extend(trees_[side])); !path.empty()) return path;
  }
  return {};
}

Joints JointTrees::sample() {
  const double margin = first_sample_margin * (1 + sample_count_ / samples_per_margin);
  const Joints& start = trees_[0][0];
  const Index goal_count = trees_[1].root_count();
  const Joints& goal = trees_[1][goal_count > 1 ? any_below(goal_count) : 0];
  Joints state = start;
  for (Eigen::Index j = 0; j < state.size(); ++j) {
    const double own = std::isinf(space_.least()[j]) ? lesser(margin, full_turn) : margin;
    const double least = greater(lesser(start[j], goal[j]) - own, space_.least()[j]);
    const double most = lesser(greater(start[j], goal[j]) + own, space_.most()[j]);
    state[j] = lesser(least + (most - least) * uniform(), most);
  }
  return state;
}

// A quarter of the steps lead toward a sample, a fifth to a state nearby, and the rest slide a tip.
Index JointTrees::extend(Tree& tree) {
  const Joints target = sample();
  const double kind = uniform();
  if (kind < 0.25) return step_toward(tree, target);
  // The node that is nearest to a sample lies on the tree's rim, and any other may be the one that
  // faces the way out.
  const Index from = uniform() < 0.8 ? tree.nearest(target) : any_below(tree.size());
  if (kind < 0.45 || tips_.count() == 0) return step_nearby(tree, from);
  const Index tip = any_below(tips_.count());
  const Vec3 direction = uniform() < 0.3
                             ? tips_.backward(tip, tree[from])
                             : tips_.position(tip, target) - tips_.position(tip, tree[from]);
  const double share = std::exp2(1 - 2 * uniform());
  // With joints to spare, an arm may have to swing its elbow before its hand can go on.
  if (target.size() > 6 && uniform() < 0.5)
    return slide_tip(tree, from, tip, direction, share * uniform(),
                     (target - tree[from]).normalized() * share);
  return slide_tip(tree, from, tip, direction, share, zero_like(target));
}

// The longer a search takes, the more of the limit on the tilt it uses.
Joints JointTrees::levelled(const Joints& state) const {
  return space_.levelled(state, 0.5 / (1 + sample_count_ / 1000.0));
}

Index JointTrees::add_if_free(Tree& tree, Index from, Joints to) const {
  if (space_.space().tilt() != nullptr) to = levelled(to);
  return to != tree[from] && space_.is_free(to) && space_.can_join(tree[from], to)
             ? tree.add(to, from)
             : no_index;
}

Index JointTrees::step_toward(Tree& tree, const Joints& target) const {
  const Index from = tree.nearest(target);
  Joints step = nearest_alike(target, tree[from], periods_) - tree[from];
  step *= lesser(longest_joint_step / step.norm(), 1.0);
  const Joints to = levelled(clamped_to(space_, tree[from] + step));
  if (!space_.is_free(to))
    return add_if_free(tree, from, clamped_to(space_, tree[from] + step * 0.3));
  return space_.can_join(tree[from], to) ? tree.add(to, from) : no_index;
}

// The longer a search takes, the narrower its passage is likely to be.
Index JointTrees::step_nearby(Tree& tree, Index from) {
  const double octaves = lesser(5 + sample_count_ / 1000.0, 11.0);
  const double length = longest_joint_step * std::exp2(-octaves * uniform());
  Joints to = tree[from];
  for (double& value : to) value += uniform() < 0.5 ? 0 : length * (2 * uniform() - 1);
  return add_if_free(tree, from, clamped_to(space_, to));
}

Index JointTrees::slide_tip(Tree& tree, Index from, Index tip, Vec3 direction, double share,
                            const Joints& preferred) const {
  constexpr int most_steps = 3;
  if (!(norm(direction) > 0)) return no_index;
  const Vec3 stride = normalized(direction) * (space_.space().reach() / 5 * share);
  Index last = no_index;
  for (int count = 0; count < most_steps; ++count) {
    Joints step = tips_.rates(tip, tree[from], stride, preferred);
    step *= lesser(longest_slide / step.norm(), 1.0);
    from = step.allFinite() ? add_if_free(tree, from, clamped_to(space_, tree[from] + step))
                            : no_index;
    if (from == no_index) break;
    last = from;
  }
  return last;
}

// A grasp is mostly reached along the last joint's axis.
Index JointTrees::back_off(Tree& tree, Index root) const {
  Index node = root;
  for (Index tip = 0; tip < tips_.count(); ++tip) {
    const Index reached =
        slide_tip(tree, node, tip, tips_.backward(tip, tree[node]), 1, zero_like(periods_));
    if (reached != no_index) node = reached;
  }
  return node != root ? node : no_index;
}

Vector<Joints> JointTrees::join(std::size_t side, Index node) const {
  if (node == no_index) return {};
  const Joints& own = trees_[side][node];
  const Tree& other = trees_[1 - side];
  const Index across = other.nearest(own);
  if (!space_.can_join(own, nearest_alike(other[across], own, periods_))) return {};
  return side == 0 ? trees_[0].path_into(node, other, across)
                   : other.path_into(across, trees_[1], node);
}

}  // namespace clearway::detail
