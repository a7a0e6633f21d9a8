#include "planners/turning/wrist_trees.hpp"

#include <algorithm>

namespace clearway::detail {
namespace {

/// As a share of the bounds' diagonal.
constexpr double longest_tree_step = 0.25;
/// After so many samples the way is taken to be narrow, and most steps feel their way near a node.
constexpr int samples_before_feeling = 200;
/// Such a step is up to this many halvings shorter than the longest.
constexpr double feeling_octaves = 9;

}  // namespace

WristTrees::WristTrees(const PoseSpace<Vec4>& space, const Vec4& start, View<Vec4> goals,
                       double least, double most)
    : space_(space),
      start_(start),
      sampler_(space, start, goals[0], least, most),
      reach_(longest_tree_step * norm(space.whole().bounds().size())) {
  add(trees_[0], start_, no_index);
  for (const Vec4& goal : goals) add(trees_[1], goal, no_index);
}

std::array<float, 4> WristTrees::place_of(const Vec4& pose) const {
  const Vec3f offset = to_float(pose.position - start_.position);
  return {offset.x, offset.y, offset.z,
          static_cast<float>((pose.angle - start_.angle) * space_.lever())};
}

Index WristTrees::add(Tree& tree, const Vec4& pose, Index parent) {
  tree.poses.push_back(pose);
  tree.parents.push_back(parent);
  const std::array place = place_of(pose);
  for (int i = 0; i < 4; ++i) tree.places[i].push_back(place[i]);
  return size_of(tree.poses) - 1;
}

Index WristTrees::nearest(const Tree& tree, const Vec4& pose) const {
  const std::array place = place_of(pose);
  Index best = 0;
  float least = std::numeric_limits<float>::max();
  for (Index node = 0; node < tree.poses.size(); ++node) {
    float square = 0;
    for (int i = 0; i < 4; ++i)
      square += (tree.places[i][node] - place[i]) * (tree.places[i][node] - place[i]);
    best = square < least ? node : best;
    least = lesser(least, square);
  }
  return best;
}

Index WristTrees::extend(Tree& tree) {
  Index from = 0;
  Vec4 to = sampler_.draw();
  if (sample_count_ > samples_before_feeling && sample_count_ % 4 != 0) {
    // The node that is nearest to a sample lies on the tree's rim, and any other may be the one
    // that faces the way out.
    const auto any = static_cast<Index>(sampler_.uniform() * size_of(tree.poses));
    from = sample_count_ % 4 == 1 ? any : nearest(tree, to);
    to = sampler_.draw_near(tree.poses[from],
                            reach_ * std::exp2(-feeling_octaves * sampler_.uniform()));
    if (!space_.whole().is_free(to) || to == tree.poses[from]) return no_index;
    // A pose among others that it is nearer to adds little but time.
    if (2 * space_.gap(tree.poses[nearest(tree, to)], to) < space_.gap(tree.poses[from], to))
      return no_index;
  } else {
    from = nearest(tree, to);
    const double gap = space_.gap(tree.poses[from], to);
    if (gap > reach_) to = lerp(tree.poses[from], to, reach_ / gap);
    if (!space_.whole().is_free(to)) to = lerp(tree.poses[from], to, 0.3);
  }
  return space_.is_free(tree.poses[from], to) ? add(tree, to, from) : no_index;
}

Vector<Vec4> WristTrees::path_through(Index from_start, Index from_goal) const {
  Vector<Vec4> path;
  for (Index node = from_start; node != no_index; node = trees_[0].parents[node])
    path.push_back(trees_[0].poses[node]);
  std::ranges::reverse(path);
  for (Index node = from_goal; node != no_index; node = trees_[1].parents[node])
    path.push_back(trees_[1].poses[node]);
  return path;
}

int WristTrees::samples_worth(Index early_samples) const {
  // With this many nodes, finding the nearest takes as long as the rest of a sample.
  constexpr double even_nodes = 1000;
  const double nodes = size_of(trees_[0].poses) + size_of(trees_[1].poses);
  return static_cast<int>(early_samples * even_nodes / (even_nodes + nodes));
}

Vector<Vec4> WristTrees::grow(int samples, const StopTest& stop) {
  for (; samples > 0 && (samples % 64 != 0 || !stop()); --samples) {
    ++sample_count_;
    // The smaller tree is the one that is hemmed in.
    const bool is_starts =
        (trees_[0].poses.size() <= trees_[1].poses.size()) != (sample_count_ % 7 == 0);
    Tree& own = trees_[is_starts ? 0 : 1];
    const Tree& other = trees_[is_starts ? 1 : 0];
    const Index node = extend(own);
    if (node == no_index) continue;
    const Index across = nearest(other, own.poses[node]);
    if (space_.is_free(own.poses[node], other.poses[across]))
      return is_starts ? path_through(node, across) : path_through(across, node);
  }
  return {};
}

}  // namespace clearway::detail
