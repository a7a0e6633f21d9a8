#include <gtest/gtest.h>

#include "clearway/configuration_space.hpp"
#include "clearway/error.hpp"
#include "clearway/scene_edit.hpp"
#include "fixtures/scenes.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;

/// A wavy sheet, as a camera sees one, with strays.
PointCloud wavy_cloud(Random& random, std::size_t count, double radius) {
  PointCloud cloud{{}, radius};
  while (cloud.points.size() < count) {
    Vector3d point = random.vector(-0.7, 0.7);
    if (random.below(50) != 0) point.z() = 0.1 * std::sin(6 * point.x()) + random.between(0, 0.003);
    cloud.points.push_back(point);
  }
  return cloud;
}

class RandomCloud : public ::testing::TestWithParam<int> {};

TEST_P(RandomCloud, AgreesWithTryingEveryPoint) {
  Random random(GetParam());
  const PointCloud cloud = wavy_cloud(random, 3000, GetParam() % 3 == 0 ? 0 : 0.004);
  const Vector3d half(0.03, 0.05, 0.08);
  const Part seen{"seen", cloud, random.vector(-0.1, 0.1), random.turn()};
  // The two may trade places, with the position reversed.
  const bool is_held = GetParam() % 4 == 3;
  Scene scene = scene_of(Box{2 * half}, {seen});
  if (is_held) std::swap(scene.gripper, scene.obstacles);
  scene.clearance = GetParam() % 2 == 0 ? 0 : 0.02;
  const ConfigurationSpace space(scene);
  std::vector<Vector3d> placed;
  placed.reserve(cloud.points.size());
  for (const Vector3d& point : cloud.points) placed.emplace_back(pose_of(seen) * point);
  const auto truth = [&](const Vector3d& position) {
    double least = INFINITY;
    for (const Vector3d& point : placed)
      least = std::min(
          least, ((point + position * (is_held ? 1 : -1)).cwiseAbs() - half).cwiseMax(0).norm());
    return std::max(least - cloud.radius, 0.0);
  };

  int blocked = 0;
  for (int i = 0; i < 300; ++i) {
    const Vector3d from = random.within(scene.bounds);
    const Vector3d to = random.within(scene.bounds);
    const double distance = truth(from);
    ASSERT_NEAR(space.distance(from), distance - 1e-4, 1e-4 + 1e-12);
    ASSERT_TRUE(space.is_free(from) ? distance > scene.clearance
                                    : distance <= scene.clearance + 2e-4);
    const Contact contact = space.first_contact(from, to);
    ASSERT_EQ(space.is_free(from, to), !contact.blocked());
    blocked += contact.blocked() ? 1 : 0;
    ASSERT_TRUE(!contact.blocked() ||
                truth(from + (to - from) * contact.t) <= scene.clearance + 2e-4);
    for (double t = 0; i % 5 == 0 && t < contact.t;) {
      const double room = truth(from + (to - from) * t) - scene.clearance;
      ASSERT_GT(room, 0);
      t += std::max(room, 2e-5) / (to - from).norm();
    }
  }
  EXPECT_GT(blocked, 50);
}

INSTANTIATE_TEST_SUITE_P(Cloud, RandomCloud, ::testing::Range(0, 8));

TEST(Cloud, AnyOfItsPointsBlocksFromInsideASolid) {
  PointCloud cloud{{}, 0.001};
  for (int i = 0; i < 20; ++i) cloud.points.emplace_back(-0.95 + 0.1 * i, 0.9, 0);
  cloud.points.insert(cloud.points.begin() + 7, Vector3d(0.2, 0, 0));
  const ConfigurationSpace space(scene_of(cup_mesh(0.3, 0.6, 0.2, 8), {{"seen", cloud}}));
  EXPECT_FALSE(space.is_free({0.2, 0, 0.2}));
  EXPECT_EQ(space.obstacle_name(space.first_contact({0.2, 0, 0.2})), "seen");
  EXPECT_EQ(space.distance({0.2, 0, 0.2}), 0);
  EXPECT_TRUE(space.is_free({0.2, 0, -0.1}));
  EXPECT_NEAR(space.penetration({0.2, 0, 0.25}).depth, 0.051, 2e-4);
}

TEST(Cloud, DropsAndCountsPointsThatAreNotFinite) {
  const PointCloud blind{{{NAN, NAN, NAN}, {0, INFINITY, 0}}, 0.01};
  PointCloud cloud = blind;
  cloud.points.emplace_back(0.5, 0, 0);
  const ConfigurationSpace space(scene_of(Sphere{0.1}, {{"blind", blind}, {"seen", cloud}}));
  EXPECT_EQ(space.statistics().dropped_points, 4U);
  EXPECT_EQ(space.statistics().obstacle_pieces, 1U);
  EXPECT_EQ(space.obstacle_name(space.first_contact({0.4, 0, 0})), "seen");
  EXPECT_TRUE(space.edited(SceneEdit().remove_obstacle("seen")).is_free({0.4, 0, 0}));
  EXPECT_FALSE(space.edited(SceneEdit().remove_obstacle("blind")).is_free({0.4, 0, 0}));
  EXPECT_THROW(ConfigurationSpace(scene_of(blind, {})), Error);
  EXPECT_THROW(ConfigurationSpace(scene_of(Sphere{1}, {{"", PointCloud{{}, -1}}})), Error);
}

/// From `p` to what a ball hides from the origin, by plane geometry in the half plane through both.
double distance_to_shadow(const Vector3d& p, const Vector3d& centre, double radius) {
  const double range = centre.norm();
  const double tangent = std::sqrt(range * range - radius * radius);
  const double axial = p.dot(centre) / range;
  const double lateral = p.cross(centre).norm() / range;
  const double past_edge = (lateral * tangent - axial * radius) / range;
  const double along_edge = past_edge > 0 ? (axial * tangent + lateral * radius) / range : p.norm();
  return std::max(along_edge < tangent ? (p - centre).norm() - radius : past_edge, 0.0);
}

TEST_P(RandomCloud, WithAViewpointBlocksAllThatItHides) {
  Random random(GetParam());
  // With more points than cells, a cell stands for several shadows.
  // From 4,000 on, they lie in clusters.
  const std::size_t count = GetParam() < 2 ? 200 : GetParam() < 6 ? 1500 : 4001;
  PointCloud cloud = wavy_cloud(random, count, GetParam() % 3 == 0 ? 0 : 0.02);
  const Vector3d eye(0.1, -0.2, GetParam() % 2 == 0 ? 0.85 : 3);
  cloud.viewpoint = eye;
  const Part seen{"seen", cloud, random.vector(-0.1, 0.1), random.turn()};
  constexpr double gripper = 0.03;
  ConfigurationSpace space(
      scene_of(Sphere{gripper}, {GetParam() < 3 ? seen : Part{"seen", cloud, {0, 0, 0.5}}}));
  if (GetParam() >= 3)
    space = space.edited(SceneEdit().move_obstacle("seen", seen.position, seen.orientation));
  const auto truth = [&](const Vector3d& position) {
    const Vector3d from_eye = pose_of(seen).inverse() * position - eye;
    double least = INFINITY;
    for (const Vector3d& point : cloud.points)
      least = std::min(least, distance_to_shadow(from_eye, point - eye, cloud.radius));
    return std::max(least - gripper, 0.0);
  };

  int blocked = 0;
  for (int i = 0; i < 400; ++i) {
    const Vector3d from = random.vector(-1, 1);
    const Vector3d to = random.vector(-1, 1);
    const double distance = truth(from);
    blocked += distance == 0 ? 1 : 0;
    ASSERT_TRUE(space.is_free(from) ? distance > 0 : distance <= 2e-4);
    ASSERT_NEAR(space.distance(from), distance - 1e-4, 1e-4 + 1e-12);
    const Contact contact = space.first_contact(from, to);
    ASSERT_TRUE(!contact.blocked() || truth(from + (to - from) * contact.t) <= 2e-4);
    for (double t = 0; i % 10 == 0 && t < contact.t;) {
      const double room = truth(from + (to - from) * t);
      ASSERT_GT(room, 0);
      t += std::max(room, 2e-5) / (to - from).norm();
    }
  }
  EXPECT_GT(blocked, 8);
}

TEST(Cloud, AViewpointAddsLittleMemory) {
  Random random(1);
  PointCloud cloud = wavy_cloud(random, 20000, 0.005);
  const auto bytes = [&] {
    const SpaceStatistics built =
        ConfigurationSpace(scene_of(Box{{0.1, 0.1, 0.1}}, {{"seen", cloud}})).statistics();
    return built.cell_bytes + built.tree_bytes;
  };
  const std::size_t without = bytes();
  cloud.viewpoint = Vector3d(0, 0, 2);
  EXPECT_LT(bytes(), 2 * without);
}

TEST(Cloud, ShadowsGrowWithTheGrippersReach) {
  const PointCloud seen{{{0, 0, 0}}, 0.001, Vector3d(0, 0, 1)};
  const ConfigurationSpace space(scene_of(Sphere{0.01}, {{"seen", seen, {0, 0, 0}}}));
  const ConfigurationSpace longer =
      space.edited(SceneEdit().attach({"probe", Sphere{0.01}, {0.5, 0, -20}}));
  EXPECT_TRUE(space.is_free({-0.5, 0, 0}));
  EXPECT_FALSE(longer.is_free({-0.5, 0, 0}));
  EXPECT_THROW(std::ignore = space.edited(SceneEdit().attach("seen", {0.5, 0, 0})), Error);
}

TEST(Cloud, APlatePassesBetweenShadowsHoweverFewCellsThereAre) {
  const PointCloud seen{{{-0.02, 0, 0}, {0.02, 0, 0}}, 0.002, Vector3d(0, 0, 9)};
  Scene scene = scene_of(Box{{0.01, 0.2, 0.2}}, {{"seen", seen}});
  for (int i = 0; i < 100; ++i) scene.obstacles.push_back({"", Sphere{0.3}, {0.7, 0, 0.01 * i}});
  for (std::size_t budget = 16 << 10; budget < 1 << 20; budget *= 2)
    EXPECT_TRUE(ConfigurationSpace(scene, {.memory_budget = budget}).is_free({0, 0, -0.5}))
        << budget;
}

}  // namespace
}  // namespace clearway::testing
