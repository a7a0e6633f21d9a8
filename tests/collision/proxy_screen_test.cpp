// What the proxy settles alone, against FCL and against cases whose answers are plain to see.
#include "collision/proxy_screen.hpp"

#include <gtest/gtest.h>

#include "cspace/space_state.hpp"
#include "fixtures/scenes.hpp"
#include "math/eigen.hpp"
#include "oracles/oracle.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;

ConfigurationSpace freely_turning(Scene scene) {
  scene.turn = {Turn::Kind::free};
  return ConfigurationSpace(scene, {.effort = Effort::quick});
}

class ProxyOfScene : public ::testing::TestWithParam<int> {
 protected:
  /// Near an obstacle. Every other orientation is along an axis or a diagonal.
  GripperPose some_pose() {
    const Part& part = scene_.obstacles[random_.below(static_cast<int>(scene_.obstacles.size()))];
    return {(part.position + random_.vector(-0.3, 0.3))
                .cwiseMax(scene_.bounds.min)
                .cwiseMin(scene_.bounds.max),
            random_.below(2) == 0 ? random_.turn() : diagonal_turn(random_)};
  }

  /// With more boxes, of which some are sheets, since only those can be proved to block.
  Scene boxy_scene() {
    Scene scene = GetParam() % 3 == 0 ? diagonal_scene(GetParam()) : random_scene(GetParam());
    for (int i = 0; i < 6; ++i) {
      Vector3d size = random_.vector(0.02, 0.4);
      if (i % 2 == 0) size.z() = 1e-6;
      scene.obstacles.push_back({"", Box{size}, random_.within(scene.bounds), random_.turn()});
    }
    return scene;
  }

  Random random_{static_cast<std::uint64_t>(GetParam())};
  Scene scene_ = boxy_scene();
  ConfigurationSpace screened_ = freely_turning(scene_);
  /// A space for translation has no proxy. It picks out what is worth the oracle's time.
  ConfigurationSpace plain_{scene_, {.effort = Effort::quick}};
  Oracle oracle_{scene_};
  double free_distance_ = scene_.clearance + scene_.tolerance + oracle_.error();
};

TEST_P(ProxyOfScene, HasCornersAroundEveryPiece) {
  const detail::Space& space = detail::Space::of(screened_);
  const detail::BodyView& gripper = space.view.bodies.moving;
  const detail::Proxy& proxy = *space.proxy;
  for (int i = 0; i < 2000; ++i) {
    const detail::Vec3 direction = detail::from_eigen(random_.vector(-1, 1).normalized());
    double height = -detail::infinity;
    for (const auto& [x, y, z] : proxy.corners) {
      for (std::size_t k = 0; k < x.size(); ++k)
        height = std::max(
            height, dot(proxy.centre + proxy.axes(detail::Vec3{x[k], y[k], z[k]}), direction));
    }
    for (detail::Index node = 0; node < gripper.nodes.size(); ++node) {
      if (!gripper.nodes[node].is_leaf()) continue;
      ASSERT_LE(detail::BvhItem(gripper, node).height(direction), height + 1e-7);
    }
  }
}

TEST_P(ProxyOfScene, KeepsTheGuaranteeForPoses) {
  for (int i = 0; i < 20000; ++i) {
    const GripperPose pose = some_pose();
    const bool is_free = screened_.is_free(pose);
    if (is_free == plain_.is_free(pose) && i % 500 != 0) continue;
    const double truth = oracle_.distance(pose);
    ASSERT_TRUE(is_free ? truth > scene_.clearance : truth <= free_distance_) << i;
  }
}

TEST_P(ProxyOfScene, KeepsTheGuaranteeForMotions) {
  for (int i = 0; i < 3000; ++i) {
    const GripperPose from = some_pose();
    const Eigen::AngleAxisd turn(random_.between(0, i % 4 == 0 ? 3 : 0.7),
                                 random_.vector(-1, 1).normalized());
    const GripperPose to{from.position + (some_pose().position - from.position) * (i % 3) / 4,
                         turn * Eigen::Quaterniond(from.orientation)};
    const TrajectoryPiece piece{
        1, {from.position, to.position}, false, {0, turn.angle()}, turn.axis(), from.orientation};
    const Contact contact = screened_.first_contact(from, to);
    const Contact plain = plain_.first_contact(from, to);
    const bool is_free = screened_.is_free(from, to);
    if (is_free == !plain.blocked() && is_free == !contact.blocked() &&
        std::fabs(contact.t - plain.t) < 1e-3 && i % 500 != 0)
      continue;
    SCOPED_TRACE(i);
    const double truth = oracle_.first_contact(piece);
    ASSERT_TRUE(truth > 1 || (!is_free && contact.blocked() && contact.t <= truth));
    if (is_free && !contact.blocked()) continue;
    ASSERT_TRUE(contact.blocked() || plain.blocked());
    ASSERT_LE(oracle_.distance(pose_along(piece, contact.blocked() ? contact.t : plain.t)),
              free_distance_);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, ProxyOfScene, ::testing::Range(0, 12));

/// The second obstacle makes the root an inner node, without which nothing is screened.
Scene cube_on_an_arm(const Part& obstacle) {
  Scene scene = scene_of(Box{{0.01, 0.01, 0.01}}, {obstacle, {"far", Sphere{0.01}, {0, 0, 0.9}}});
  scene.gripper[0].name = "cube";
  scene.gripper[0].position = {0.9, 0, 0};
  return scene;
}

GripperPose about_z(double angle) {
  return {Vector3d::Zero(), PackedQuaternion(Eigen::AngleAxisd(angle, Vector3d::UnitZ()))};
}

TEST(ProxyScreen, TakesTheArcOfATurnAndNotItsChord) {
  // The middle of the chord is at x = 0.86.
  const auto passes = [](double x) {
    return freely_turning(cube_on_an_arm({"plate", Box{{0.02, 0.02, 0.5}}, {x, 0, 0}}))
        .is_free(about_z(-0.3), about_z(0.3));
  };
  EXPECT_TRUE(passes(0.86));
  EXPECT_FALSE(passes(0.9149));
  EXPECT_TRUE(passes(0.9153));
}

TEST(ProxyScreen, LetsAnAllowedContactPass) {
  Scene scene = cube_on_an_arm({"block", Box{{0.2, 0.2, 0.2}}, {0.9, 0, 0}});
  EXPECT_FALSE(freely_turning(scene).is_free(about_z(0)));
  scene.allowed_contacts = {{"cube", "block"}};
  EXPECT_TRUE(freely_turning(scene).is_free(about_z(0)));
  EXPECT_TRUE(freely_turning(scene).is_free(about_z(-0.3), about_z(0.3)));
}

TEST(ProxyScreen, SettlesPlainPosesWithoutTheTrees) {
  const ConfigurationSpace whole =
      freely_turning(cube_on_an_arm({"block", Box{{0.2, 0.2, 0.2}}, {0.9, 0, 0}}));
  const detail::Space& space = detail::Space::of(whole);
  const detail::Rotation unturned;
  for (const double y : {0.1, 0.11}) {
    const detail::Sweep pose{{0, y, 0}, {}, 0, 1e-6};
    detail::ProxyScreen<1> screen(*space.proxy, space.view.bodies, {{{pose.from, unturned}}}, pose,
                                  0);
    EXPECT_EQ(screen.run(true), y == 0.1);
    EXPECT_TRUE(screen.doubts().empty());
  }
}

TEST(ProxyScreen, FindsAContactAmongMoreDoubtsThanItKeeps) {
  // The corners around two balls also hold the beads between them.
  Scene scene = scene_of(Sphere{0.02}, {});
  scene.gripper.push_back({"", Sphere{0.02}, {0.8, 0, 0}});
  for (int i = 0; i < 40; ++i)
    scene.obstacles.push_back({"", Sphere{0.001}, {0.1 + i * 0.015, 0, 0}});
  EXPECT_TRUE(freely_turning(scene).is_free(about_z(0)));
  scene.obstacles.push_back({"", Sphere{0.001}, {0.8, 0.0205, 0}});
  EXPECT_FALSE(freely_turning(scene).is_free(about_z(0)));
}

}  // namespace
}  // namespace clearway::testing
