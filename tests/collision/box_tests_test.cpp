#include "collision/box_tests.hpp"

#include <gtest/gtest.h>

#include "cspace/space_state.hpp"
#include "fixtures/scenes.hpp"
#include "math/eigen.hpp"

namespace clearway::testing {
namespace {

using detail::from_eigen;
using detail::Index;
using detail::OrientedBox;

/// Often flat or thin, and by `kind` along the axes, along diagonals or turned at random.
OrientedBox some_box(Random& random, int kind, double distance) {
  const Eigen::Matrix3d axes = (kind == 0   ? Eigen::Quaterniond::Identity()
                                : kind == 1 ? diagonal_turn(random)
                                            : random.turn())
                                   .toRotationMatrix();
  const auto half = [&] { return random.below(4) == 0 ? 0 : std::pow(10, random.between(-4, 0)); };
  return {from_eigen(random.vector(-distance, distance)),
          {from_eigen(axes.col(0)), from_eigen(axes.col(1)), from_eigen(axes.col(2))},
          {half(), half(), half()}};
}

detail::Vec3 corner_along(const OrientedBox& box, detail::Vec3 direction) {
  detail::Vec3 corner = box.centre;
  for (int i = 0; i < 3; ++i)
    corner = corner + box.axes[i] * (dot(box.axes[i], direction) > 0 ? box.half[i] : -box.half[i]);
  return corner;
}

// A box whose nearest corner lies along a direction from the other's farthest has a known distance.
TEST(BoxTests, NeverPutABoxFartherThanItIs) {
  Random random(2);
  double found = 0;
  double total = 0;
  for (int round = 0; round < 20000; ++round) {
    const double scale = round % 5 == 0 ? 100 : 1;
    const OrientedBox single = some_box(random, round % 3, scale);
    const OrientedBox other = some_box(random, round / 3 % 3, scale);
    const Index lane = round % detail::block_width;
    detail::NodeBlock block{};
    for (int i = 0; i < 3; ++i) {
      block.centre[i][lane] = static_cast<float>(other.centre[i]);
      block.half[i][lane] = static_cast<float>(other.half[i]);
      block.first_axis[i][lane] = static_cast<float>(other.axes[0][i]);
      block.second_axis[i][lane] = static_cast<float>(other.axes[1][i]);
    }
    const detail::Vec3 way =
        round % 7 == 0 ? other.axes[0] : from_eigen(random.vector(-1, 1).normalized());
    const double distance = round % 2 == 0 ? 0 : random.between(0, 0.5);
    OrientedBox placed = single;
    placed.centre =
        corner_along(other, way) + way * distance + single.centre - corner_along(single, -way);

    detail::Lanes keys;
    detail::BoxTests<false>(placed, block, 0, 1U << lane).gaps(keys);
    ASSERT_LE(keys[lane], distance) << round;
    const detail::BoxTests<true> tests(placed, block, 0, 1U << lane);
    tests.gaps(keys);
    ASSERT_LE(keys[lane], distance) << round;
    const double height = dot(corner_along(single, way) - single.centre, way);
    tests.distances(to_float(way), static_cast<float>(height), keys);
    ASSERT_LE(keys[lane], distance) << round;
    found += keys[lane];
    total += distance;

    const detail::Vec3 step = from_eigen(random.vector(-1, 1));
    const double t = random.between(0, 1);
    placed.centre = placed.centre - step * t;
    detail::BoxTests<true>(placed, block, detail::sum_of_absolutes(step) + distance, 1U << lane)
        .entries(to_float(step), static_cast<float>(distance), 1, keys);
    ASSERT_LE(keys[lane], t) << round;
  }
  EXPECT_GT(found, 0.99 * total);
}

TEST(NodeBlocks, HoldEachLeafBelowANodeOnce) {
  for (int seed = 0; seed < 8; ++seed) {
    Scene scene = random_scene(seed);
    scene.obstacles.push_back({"fine", cup_mesh(0.1, 0.1, 0.01, 20 + 70 * seed)});
    const ConfigurationSpace space(scene, {.effort = Effort::quick});
    const detail::BodyView& body = detail::Space::of(space).view.bodies.fixed;
    for (Index i = 0; i < body.nodes.size(); ++i) {
      const detail::BvhNode& node = body.nodes[i];
      if (node.is_leaf()) continue;
      Index leaves = 0;
      Index next = i + 1;
      for (Index lane = 0; lane < detail::block_width; ++lane) {
        if ((node.lanes >> lane & 1) == 0) continue;
        const Index member = body.node_blocks[node.block].nodes[lane];
        ASSERT_GE(member, next);
        next = member + body.nodes[member].subtree_size();
        leaves += body.nodes[member].terminal_count;
      }
      ASSERT_EQ(next, i + node.subtree_size());
      ASSERT_EQ(leaves, node.terminal_count);
    }
  }
}

}  // namespace
}  // namespace clearway::testing
