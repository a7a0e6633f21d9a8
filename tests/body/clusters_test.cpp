// Meshes and clouds that are large enough for clusters, and moved copies that share them.
#include "clearway/scene_edit.hpp"
#include "cspace/space_state.hpp"
#include "fixtures/files.hpp"
#include "fixtures/scenes.hpp"
#include "oracles/oracle.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;

const Mesh& bunched_ball() {
  static const Mesh mesh = dented_ball(0.15, 84);
  return mesh;
}

/// Copies of one mesh in a row along x, half a metre apart. The first is the one that is built.
Scene row_of_copies(Shape gripper, int count, const Eigen::Quaterniond& turn) {
  Scene scene = scene_of(std::move(gripper), {});
  scene.bounds = {{-1, -0.3, -0.3}, {1, 0.3, 0.3}};
  for (int i = 0; i < count; ++i)
    scene.obstacles.push_back(
        {"copy " + std::to_string(i), bunched_ball(), {0.5 * i - 0.75, 0.01 * i, 0}, turn});
  return scene;
}

/// At positions within 0.3 mm of a contact, on either side.
void expect_true_answers_near_contact(const ConfigurationSpace& space, const Scene& scene,
                                      int wanted, Random& random) {
  const Oracle oracle(scene);
  const double band = scene.tolerance + oracle.error();
  int free = 0;
  int blocked = 0;
  for (int attempt = 0; attempt < 100 * wanted && std::min(free, blocked) < wanted; ++attempt) {
    const Vector3d from = random.within(scene.bounds);
    const Vector3d to = random.within(scene.bounds);
    const Contact contact = space.first_contact(from, to);
    if (!contact.blocked() || contact.t == 0) continue;
    const Vector3d position = from + (to - from) * contact.t + random.vector(-1, 1) * 1.7e-4;
    const double truth = oracle.distance(position);
    const bool is_free = space.is_free(position);
    ++(is_free ? free : blocked);
    ASSERT_TRUE(is_free ? truth > scene.clearance : truth <= scene.clearance + band) << truth;
    const Proximity near = space.nearest(position);
    ASSERT_LE(near.distance, truth);
    ASSERT_GE(near.distance, truth - band);
    if (near.distance > 0) {
      ASSERT_NEAR((near.on_gripper - near.on_obstacle).norm(), truth, 2 * band);
      ASSERT_LT((near.on_obstacle - scene.obstacles[near.obstacle].position).norm(), 0.18);
    }
  }
  EXPECT_GE(std::min(free, blocked), wanted);
}

class Clusters : public ::testing::TestWithParam<int> {
 protected:
  Random random_{static_cast<std::uint64_t>(GetParam())};
};

TEST_P(Clusters, OfMovedCopiesAgreeWithTheOracle) {
  const std::array<Shape, 3> grippers{dented_ball(0.06, 84), Box{{0.03, 0.1, 0.05}},
                                      cup_mesh(0.05, 0.08, 0.01, 12)};
  Scene scene = row_of_copies(grippers[GetParam() % 3], 3, random_.turn());
  scene.orientation = random_.turn();
  scene.clearance = GetParam() % 2 * 0.004;
  if (GetParam() == 0) scene.gripper.push_back({"twin", grippers[0], {0.05, 0.1, 0}});
  const ConfigurationSpace space(scene);
  ASSERT_FALSE(detail::Space::of(space).view.bodies.fixed.clusters.empty());
  expect_true_answers_near_contact(space, scene, 25, random_);
}

TEST_P(Clusters, OfACloudAgreeWithTryingEveryPoint) {
  PointCloud cloud{{}, GetParam() % 2 * 0.003};
  while (cloud.points.size() < 4001 + 7 * static_cast<std::size_t>(GetParam()))
    cloud.points.push_back(random_.vector(-1, 1).cwiseProduct(Vector3d(0.9, 0.9, 0.1)));
  const double radius = 0.015;
  const ConfigurationSpace space(scene_of(Sphere{radius}, {{"scan", cloud}}));
  ASSERT_FALSE(detail::Space::of(space).view.bodies.fixed.clusters.empty());
  const double reach = radius + cloud.radius;
  for (const Vector3d& point : cloud.points) {
    const Vector3d away = random_.vector(-1, 1).normalized();
    ASSERT_FALSE(space.is_free(point + away * (reach - 1e-9)));
  }
  for (int i = 0; i < 200; ++i) {
    const Vector3d position = random_.vector(-1, 1).cwiseProduct(Vector3d(1, 1, 0.2));
    double truth = INFINITY;
    for (const Vector3d& point : cloud.points)
      truth = std::min(truth, std::max((point - position).norm() - reach, 0.0));
    ASSERT_LE(space.distance(position), truth);
    ASSERT_GE(space.distance(position), truth - space.tolerance());
  }
}

INSTANTIATE_TEST_SUITE_P(Body, Clusters, ::testing::Range(0, 4));

TEST(MovedCopies, TakeLittleMoreMemoryThanOne) {
  const ScratchFolder folder;
  // So fine that the cells, whose count is bounded, take little beside it.
  const Mesh fine = dented_ball(0.15, 200);
  const auto bytes_of = [&](int count) {
    Scene scene = row_of_copies(Sphere{0.01}, count, {1, 0, 0, 0});
    for (Part& copy : scene.obstacles) copy.shape = fine;
    const ConfigurationSpace space(scene, {.effort = Effort::quick});
    space.save(folder / "a.cws");
    return std::pair(space.statistics().tree_bytes, std::filesystem::file_size(folder / "a.cws"));
  };
  const auto [one, one_saved] = bytes_of(1);
  const auto [four, four_saved] = bytes_of(4);
  EXPECT_LT(four, 2 * one);
  EXPECT_LT(four_saved, 2 * one_saved);
}

TEST(MovedCopies, OutliveTheirOriginalAndASavedSpace) {
  Random random(1);
  const Eigen::Quaterniond turn = random.turn();
  Scene scene = row_of_copies(Sphere{0.01}, 4, turn);
  scene.obstacles[2].position.z() = 0.07;
  const ScratchFolder folder;
  ConfigurationSpace(row_of_copies(Sphere{0.01}, 4, turn))
      .edited(SceneEdit().remove_obstacle("copy 0"))
      .save(folder / "a.cws");
  const ConfigurationSpace space =
      ConfigurationSpace::load(folder / "a.cws")
          .edited(SceneEdit().move_obstacle("copy 2", scene.obstacles[2].position, turn));
  EXPECT_TRUE(space.is_free(scene.obstacles[0].position));
  scene.obstacles.erase(scene.obstacles.begin());
  // The gripper touches no surface there, so that only the inside of the copy can block it.
  for (const Part& copy : scene.obstacles) {
    EXPECT_EQ(space.obstacle_name(space.first_contact(copy.position)), copy.name);
    EXPECT_EQ(space.distance(copy.position), 0);
  }
  expect_true_answers_near_contact(space, scene, 25, random);
}

}  // namespace
}  // namespace clearway::testing
