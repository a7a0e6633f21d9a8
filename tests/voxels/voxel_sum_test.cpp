// The grid of a scene with heavy geometry, where its occupancies change.
#include <gtest/gtest.h>

#include <functional>

#include "clearway/scene_edit.hpp"
#include "cspace/build/heavy_geometry.hpp"
#include "cspace/space_state.hpp"
#include "fixtures/scenes.hpp"
#include "math/eigen.hpp"
#include "oracles/oracle.hpp"

namespace clearway::testing {
namespace {

using detail::Occupancy;
using TrueDistance = std::function<double(const Eigen::Vector3d&)>;

/// Asks at the corners that settled voxels share with mixed ones, which is where a sum that is off
/// by a part of a voxel would show. `error` is how much too large a distance may be.
void expect_true_occupancies(const ConfigurationSpace& space, const TrueDistance& distance,
                             double error, int wanted, Random& random) {
  const detail::SpaceView& view = detail::Space::of(space).view;
  ASSERT_TRUE(view.layout.is_heavy);
  const Eigen::Vector3d voxel = to_eigen(view.layout.grid.voxel);
  const Eigen::Vector3d& first = space.bounds().min;
  int free = 0;
  int blocked = 0;
  for (int attempt = 0; attempt < 2000000 && std::min(free, blocked) < wanted; ++attempt) {
    const Eigen::Vector3d place =
        (random.within(space.bounds()) - first).cwiseQuotient(voxel).array().round();
    const Eigen::Vector3d corner = first + place.cwiseProduct(voxel);
    const Eigen::Vector3d inward = 1e-7 * random.vector(-1, 1).cwiseSign();
    const Eigen::Vector3d position = corner + inward;
    if (!view.layout.bounds.holds(detail::from_eigen(position)) ||
        occupancy_at(view, detail::from_eigen(corner - inward)) != Occupancy::mixed)
      continue;
    const Occupancy occupancy = occupancy_at(view, detail::from_eigen(position));
    if (occupancy == Occupancy::free && free++ < wanted) {
      ASSERT_GT(distance(position), space.clearance()) << position.transpose();
    } else if (occupancy == Occupancy::blocked && blocked++ < wanted) {
      ASSERT_LE(distance(position), space.clearance() + space.tolerance() + error)
          << position.transpose();
      ASSERT_TRUE(space.first_contact(position).blocked());
    }
  }
  EXPECT_GE(std::min(free, blocked), wanted);

  // The yes or no of a segment starts from the grid, and its first contact does not.
  for (int i = 0; i < 1000; ++i) {
    const Eigen::Vector3d from = random.within(space.bounds());
    const Eigen::Vector3d to = from + random.vector(-1, 1) * random.between(0, 0.6);
    ASSERT_EQ(space.is_free(from, to), !space.first_contact(from, to).blocked()) << i;
  }
}

class HeavyScene : public ::testing::TestWithParam<int> {
 protected:
  Random random_{static_cast<std::uint64_t>(GetParam())};
};

TEST_P(HeavyScene, MeshesHaveTrueOccupancies) {
  const int seed = GetParam();
  const Mesh fine = dented_ball(0.15, 84);
  const std::array<Shape, 3> grippers{dented_ball(0.07, 16), Cylinder{0.05, 0.2},
                                      Capsule{0.04, 0.1}};
  Scene scene = scene_of(grippers[seed % 3], {});
  scene.bounds = {{-0.5, -0.4, -0.3}, {0.5, 0.4, 0.3}};
  scene.clearance = seed % 2 * 0.013;
  scene.orientation = random_.turn();
  scene.gripper[0].position = random_.vector(-0.05, 0.05);
  const Eigen::Quaterniond turn = random_.turn();
  // The second is a moved copy of the first.
  scene.obstacles = {
      {"first", fine, {-0.25, 0, 0}, turn},
      {"second", fine, {0.3, 0.3, 0.1}, turn},
      {"bin", without_side(cube_mesh(0.2), {0, 0, 1}), {0.2, -0.2, 0}, random_.turn()},
      {"post", Cone{0.03, 0.3}, {0, 0.2, -0.1}, random_.turn()}};
  ConfigurationSpace space(scene);
  if (seed % 4 == 3) {
    scene.obstacles[0].position.y() = 0.1;
    space = space.edited(SceneEdit().move_obstacle("first", scene.obstacles[0].position, turn));
  }
  const Oracle oracle(scene);
  expect_true_occupancies(
      space, [&](const auto& p) { return oracle.distance(p); }, oracle.error(), 100, random_);
}

TEST_P(HeavyScene, CloudsHaveTrueOccupancies) {
  const int seed = GetParam();
  const Eigen::Vector3d half = random_.vector(0.02, 0.1);
  PointCloud cloud{{}, 0.002 + 0.004 * (seed % 3)};
  const Eigen::Quaterniond tilt = random_.turn();
  while (cloud.points.size() < 6000) {
    // A sheet, and lone points, each of which alone decides the voxels around it.
    const Eigen::Vector3d point = random_.vector(-0.6, 0.6);
    cloud.points.push_back(
        cloud.points.size() < 60 ? point : tilt * Eigen::Vector3d(point.x(), point.y(), 0));
  }
  Scene scene = scene_of(Box{2 * half}, {{"scan", cloud}});
  scene.bounds = {{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
  scene.clearance = seed % 2 * 0.009;
  if (seed > 1) scene.orientation = random_.turn();
  const auto distance = [&](const Eigen::Vector3d& position) {
    double least = INFINITY;
    for (const Eigen::Vector3d& point : cloud.points) {
      const Eigen::Vector3d local = scene.orientation.conjugate() * (point - position);
      least = std::min(least, (local.cwiseAbs() - half).cwiseMax(0).norm());
    }
    return least - cloud.radius;
  };
  const ConfigurationSpace space(scene);
  expect_true_occupancies(space, distance, 0, 2000, random_);
  EXPECT_LT(space.statistics().mixed_voxels, space.statistics().voxels / 6);
}

INSTANTIATE_TEST_SUITE_P(Voxels, HeavyScene, ::testing::Range(0, 6));

TEST(ThinWalls, BlockVoxelsThatAreTrulyBlocked) {
  for (const double clearance : {0.0, 0.004}) {
    Scene scene = thin_walled_scene();
    scene.clearance = clearance;
    const ConfigurationSpace space(scene, {.memory_budget = 4 << 20});
    ASSERT_FALSE(detail::Space::of(space).data.sums->silhouettes.empty());
    const Oracle oracle(scene);
    Random random(1);
    expect_true_occupancies(
        space, [&](const auto& p) { return oracle.distance(p); }, oracle.error(), 150, random);
  }
}

TEST(HeavyContact, ThatIsAllowedBlocksNoVoxel) {
  Scene scene = scene_of(Box{{0.1, 0.1, 0.1}}, {{"fine", dented_ball(0.15, 84)}});
  scene.gripper[0].name = "hand";
  const ConfigurationSpace space(scene);
  const ConfigurationSpace allowed = space.edited(SceneEdit().allow_contact("hand", "fine"));
  Random random(1);
  for (int i = 0; i < 200; ++i) {
    const Eigen::Vector3d position = random.vector(-1, 1).normalized() * random.between(0, 0.17);
    ASSERT_FALSE(space.is_free(position));
    ASSERT_TRUE(allowed.is_free(position));
  }
}

/// So little memory leaves cells that span several gripper parts.
TEST(HeavyContact, ThatIsAllowedFreesTheVoxelsUnderASharedCell) {
  Random random(2);
  PointCloud cloud{{}, 0.005};
  while (cloud.points.size() < 6000)
    cloud.points.push_back(random.vector(-0.9, 0.9).cwiseProduct(Eigen::Vector3d(1, 1, 0)));
  Scene scene = scene_of(Box{{0.2, 0.2, 0.2}}, {{"scan", cloud}});
  scene.gripper[0].name = "hand";
  for (int i = 0; i < 60; ++i)
    scene.gripper.push_back(
        {"pin", Sphere{0.001}, random.vector(-0.01, 0.01) + Eigen::Vector3d(0, 0, 0.15)});
  const ConfigurationSpace space(scene, {.memory_budget = 256 << 10});
  const ConfigurationSpace allowed = space.edited(SceneEdit().allow_contact("hand", "scan"));
  for (int i = 0; i < 200; ++i) {
    const Eigen::Vector3d position =
        random.vector(-1, 1).cwiseProduct(Eigen::Vector3d(0.8, 0.8, 0.05));
    ASSERT_FALSE(space.is_free(position));
    ASSERT_TRUE(allowed.is_free(position));
  }
}

}  // namespace
}  // namespace clearway::testing
