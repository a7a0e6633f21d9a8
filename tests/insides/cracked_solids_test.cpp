// No solid is hollow for its cracks. The right answers are the winding numbers of the whole solid.
#include <gtest/gtest.h>

#include <numeric>

#include "clearway/configuration_space.hpp"
#include "fixtures/damage.hpp"
#include "insides/flood.hpp"
#include "math/eigen.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;

Mesh random_solid(Random& random) {
  const double size = random.between(0.05, 0.4);
  const int sides = 3 + random.below(8);
  Mesh cloud = dented_ball(size, 3 + random.below(2));
  for (Vector3d& vertex : cloud.vertices) vertex = random.vector(-size, size);
  const std::array solids{
      convex_hull_of(cloud),
      dented_ball(size, 3),
      tessellate(Cone{size, random.between(0.05, 0.5)}, 3 * sides),
      cup_mesh(size, size, size / 3, sides),
      revolve({{size / 3, 0}, {size, 0}, {size, size}, {size / 3, size}, {size / 3, 0}}, sides),
      joined(cube_mesh(size), cube_mesh(size, random.vector(-size, size) / 2))};
  return transformed(solids.at(random.below(solids.size())), Eigen::Affine3d(random.turn()));
}

Mesh damaged(const Mesh& whole, Random& random) {
  const double width = random.below(3) == 0 ? 1e-3 : random.between(2e-5, 1e-3);
  const Mesh split = random.below(2) == 0 ? with_t_junctions(whole, random) : whole;
  const Mesh cracked = (random.below(3) == 0 ? with_steps : with_cracks)(split, width, random);
  return random.below(2) == 0 ? with_mixed_winding(cracked, random) : cracked;
}

bool winds_around(const Mesh& mesh, const Vector3d& point) {
  double angle = 0;
  for (const auto& [a, b, c] : mesh.triangles)
    angle +=
        solid_angle(mesh.vertices[a] - point, mesh.vertices[b] - point, mesh.vertices[c] - point);
  return std::abs(angle) > 6;
}

/// Calls `check(point, is_inside)` for points that are a few millimetres or more from the surface.
template <class Check>
int for_clear_points(const Mesh& whole, Random& random, const Check& check) {
  int inside = 0;
  for (int i = 0; i < 12; ++i) {
    const auto& [a, b, c] = whole.triangles[random.below(static_cast<int>(whole.triangles.size()))];
    const Vector3d point = (whole.vertices[a] + whole.vertices[b] + whole.vertices[c]) / 3 +
                           random.vector(-0.03, 0.03);
    const bool is_inside = winds_around(whole, point);
    bool is_clear = true;
    for (int k = 0; k < 27 && is_clear; ++k) {
      const Eigen::Vector3i step(k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1);
      is_clear = winds_around(whole, point + 0.004 * step.cast<double>()) == is_inside;
    }
    if (is_clear) check(point, is_inside);
    inside += is_clear && is_inside ? 1 : 0;
  }
  return inside;
}

class CrackedSolids : public ::testing::TestWithParam<int> {};

TEST_P(CrackedSolids, AreNeverHollow) {
  constexpr int count = 250;
  int inside = 0;
  for (int seed = count * GetParam(); seed < count * (GetParam() + 1); ++seed) {
    Random random(seed);
    const Mesh whole = random_solid(random);
    Mesh mesh = damaged(whole, random);
    mesh.may_be_open = true;
    const ConfigurationSpace space(
        scene_of(Sphere{1e-4}, {{"part", mesh}}),
        {.memory_budget = 16 << 10, .threads = 1, .effort = Effort::quick});
    inside += for_clear_points(whole, random, [&](const Vector3d& point, bool is_inside) {
      EXPECT_EQ(space.is_free(point), !is_inside) << "seed " << seed << " at " << point.transpose();
    });
  }
  EXPECT_GT(inside, count);
}

INSTANTIATE_TEST_SUITE_P(Seeds, CrackedSolids, ::testing::Range(0, 20));

/// The shell that the flood alone puts around a soup, which has no triangles if there is none.
Mesh flooded(const Mesh& soup) {
  detail::ShellSet set;
  for (const Vector3d& vertex : soup.vertices) set.vertices.push_back(detail::from_eigen(vertex));
  std::vector<detail::Index> all(soup.triangles.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<detail::Triangle> caps;
  detail::flood_from_outside(soup.triangles, {&all, 1}, set, caps);
  return set.shells.empty() ? Mesh{}
                            : Mesh{detail::to_eigen(set.vertices), set.shells[0].triangles};
}

TEST(FloodFromOutside, FindsTheInsideWithNoRimsMatched) {
  int inside = 0;
  for (int seed = 0; seed < 24; ++seed) {
    Random random(seed);
    const Mesh whole = random_solid(random);
    const Mesh shell = flooded(damaged(whole, random));
    inside += for_clear_points(whole, random, [&](const Vector3d& point, bool is_inside) {
      EXPECT_EQ(winds_around(shell, point), is_inside) << "seed " << seed;
    });
  }
  EXPECT_GT(inside, 24);
}

TEST(FloodFromOutside, RunsIntoABinAndThroughANarrowNeck) {
  Random random(1);
  const Mesh bottle = revolve({{0, 0}, {0.2, 0}, {0.2, 0.2}, {0.008, 0.25}, {0.008, 0.4}}, 6);
  for (const Mesh& open : {without_side(cube_mesh(1), {0, 0, 1}), bottle})
    EXPECT_TRUE(flooded(with_cracks(open, 1e-3, random)).triangles.empty());
}

}  // namespace
}  // namespace clearway::testing
