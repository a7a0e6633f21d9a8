#include "planners/search/wave_search.hpp"

#include <gtest/gtest.h>

#include <queue>

#include "fixtures/plan_checks.hpp"
#include "fixtures/scenes.hpp"
#include "math/eigen.hpp"
#include "planners/search/voxel_lattice.hpp"

namespace clearway::testing {
namespace {

using detail::Index;
using detail::VoxelLattice;

Index node_count(const VoxelLattice& lattice) {
  return lattice.word_count() * detail::nodes_per_word;
}

/// Node by node.
std::vector<bool> nodes_joined_to(const VoxelLattice& lattice, Index source) {
  std::vector<bool> joined(node_count(lattice));
  std::queue<Index> pending({source});
  for (; !pending.empty(); pending.pop()) {
    const Index node = pending.front();
    if (joined[node]) continue;
    joined[node] = true;
    for (int axis = 0; axis < 3; ++axis) {
      const Index offset = lattice.offsets[axis];
      if (lattice.is_linked(node, axis)) pending.push(node + offset);
      if (lattice.is_linked(node - offset, axis)) pending.push(node - offset);
    }
  }
  return joined;
}

class WaveScene : public ::testing::TestWithParam<int> {};

TEST_P(WaveScene, LinksAreFreeAndLinkedNodesAreRouted) {
  Scene scene = random_scene(GetParam());
  if (GetParam() % 3 == 0)
    scene.bounds.min[GetParam() / 3] = scene.bounds.max[GetParam() / 3] -= 0.4;
  const ConfigurationSpace space(scene);
  const VoxelLattice lattice(detail::PlanningSpace(space).grid(), detail::Occupancy::free);
  std::vector<Index> linked;
  for (Index node = 0; node < node_count(lattice); ++node) {
    for (int axis = 0; axis < 3; ++axis) {
      if (!lattice.is_linked(node, axis)) continue;
      linked.push_back(node);
      ASSERT_TRUE(space.is_free(to_eigen(lattice.position(node)),
                                to_eigen(lattice.position(node + lattice.offsets[axis]))));
    }
  }
  ASSERT_GT(linked.size(), 1000U);

  Random random(GetParam());
  const auto pick = [&] { return linked[random.below(static_cast<int>(linked.size()))]; };
  for (int round = 0; round < 20; ++round) {
    const Index from = pick();
    const Index to = pick();
    if (!nodes_joined_to(lattice, from)[to]) continue;
    const detail::Vec3 start = lattice.position(from);
    const detail::Vec3 goal = lattice.position(to);
    const detail::FreeSpace free(detail::PlanningSpace(space), start, goal);
    const detail::Path path = search_by_wave(free, start, {&goal, 1}, [] { return false; }).path;
    ASSERT_FALSE(path.empty());
    EXPECT_TRUE(path.front() == start && path.back() == goal);
    for (std::size_t i = 1; i < path.size(); ++i)
      EXPECT_TRUE(space.is_free(to_eigen(path[i - 1]), to_eigen(path[i])));
  }
}

INSTANTIATE_TEST_SUITE_P(Wave, WaveScene, ::testing::Range(0, 8));

TEST(Wave, ALongWayRoundYieldsToAGapThatItsLatticeMisses) {
  for (int shift = 0; shift < 8; ++shift) {
    // A slit that leaves 9 cm, and a wide opening 1.6 m from it.
    const double slit = -0.8 + 0.0125 * shift;
    const Scene scene =
        scene_of(Box{{0.1, 0.1, 0.1}}, {{"low", Box{{0.05, 4, 1}}, {0, 0, slit - 0.595}},
                                        {"high", Box{{0.05, 4, 1.3}}, {0, 0, slit + 0.745}}});
    const Plan result = plan(ConfigurationSpace(scene), {-0.3, 0, -0.5}, {0.3, 0, -0.5});
    expect_sound_plan(scene, {-0.3, 0, -0.5}, {0.3, 0, -0.5}, {}, result);
    EXPECT_LT(result.length, 1) << shift;
  }
}

}  // namespace
}  // namespace clearway::testing
