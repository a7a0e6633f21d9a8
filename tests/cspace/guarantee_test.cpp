// The guarantee, on random scenes against FCL, for each layer and each instruction set.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "clearway/scene_edit.hpp"
#include "clearway/system.hpp"
#include "cspace/query/queries.hpp"
#include "cspace/scalar_tests.hpp"
#include "cspace/space_state.hpp"
#include "fixtures/files.hpp"
#include "fixtures/guarantee_check.hpp"
#include "math/eigen.hpp"
#include "oracles/oracle.hpp"

namespace clearway::testing {
namespace {

using detail::Hit;
using detail::Want;
using Eigen::Vector3d;
using Points = std::vector<Vector3d>;
using Layer = GuaranteeCheck::Layer;

std::vector<Layer> layers_of(const Scene& scene) {
  const ConfigurationSpace space(scene, {.backend = Backend::cpu});
  const auto view = [space]() -> const detail::SpaceView& { return detail::Space::of(space).view; };
  const auto local = [=](const Vector3d& p) {
    return detail::from_eigen(p) - view().layout.centre;
  };
  const auto trees = [=](const Points& p, Want want) {
    const detail::Sweep sweep{local(p[0]), local(p.back()) - local(p[0]), space.clearance(),
                              contact_slack(view().layout)};
    Hit hit = containment_hit(view().bodies, translated(sweep.from));
    const double unexamined = detail::PlainBvh<>{}(view().bodies, {}, sweep, {0, 1}, want, hit);
    hit.t = std::min(hit.t, unexamined);
    return hit;
  };
  std::vector<Layer> layers{
      {"trees alone", trees, 2},
      {"cells without the grid",
       [=](const Points& p, Want) {
         return detail::position_in_cells<detail::ScalarTests>(view(), local(p[0]));
       },
       1},
      {"scalar tests",
       [=](const Points& p, Want want) {
         return detail::query_hit<detail::ScalarTests>(view(), detail::as_vec3(p), want);
       }},
      public_layer("least memory", ConfigurationSpace(scene, {.memory_budget = 16 << 10})),
      public_layer("little memory", ConfigurationSpace(scene, {.memory_budget = 128 << 10}))};
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    if (target == HWY_SSSE3) continue;  // No kernel is compiled for it.
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_EQ(system_info().instruction_set, hwy::TargetName(target));
    layers.push_back(public_layer(hwy::TargetName(target),
                                  ConfigurationSpace(scene, {.backend = Backend::cpu})));
  }
  hwy::SetSupportedTargetsForTest(0);
  return layers;
}

class Guarantee : public ::testing::TestWithParam<int> {};

TEST_P(Guarantee, Holds) {
  GuaranteeCheck check(GetParam());
  check.run(layers_of(check.scene()));
  const ConfigurationSpace space(check.scene());
  const Oracle& oracle = check.oracle();
  for (const Vector3d& p : check.positions()) {
    EXPECT_LE(space.distance(p), oracle.distance(p));
    EXPECT_GE(space.distance(p), oracle.distance(p) - oracle.error() - check.scene().tolerance);
  }
}

/// Whether the cubic surely keeps `room` from each obstacle's centre and from the bounds, which run
/// from -1 to 1. Each step is too short to use up the room that its start has to spare.
bool keeps_room(const Points& cubic, const Scene& scene, double room) {
  double speed = 0;
  for (int i = 0; i < 3; ++i) speed = std::max(speed, 3 * (cubic[i + 1] - cubic[i]).norm());
  for (double t = 0; t <= 1;) {
    const Vector3d point = curve_point(cubic, t);
    double distance = 1 - point.cwiseAbs().maxCoeff();
    for (const Part& speck : scene.obstacles)
      distance = std::min(distance, (point - speck.position).norm());
    if (distance < 1.1 * room) return false;
    t += (distance - room) / speed;
  }
  return true;
}

/// A speck is far smaller than a voxel, so it lies between the points of a cubic that are looked up
/// in the grid.
TEST(Specks, BlockEveryCubicThroughThemAndNoneBesideThem) {
  Random random(7);
  Scene scene = scene_of(Sphere{1e-4}, {});
  for (int i = 0; i < 40; ++i)
    scene.obstacles.push_back({.shape = Sphere{1e-4}, .position = random.vector(-0.95, 0.95)});
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    // The second has had part of its grid refilled.
    const ConfigurationSpace built(scene, {.backend = Backend::cpu});
    const ConfigurationSpace edited = built.edited(
        SceneEdit().add_obstacle({.name = "far", .shape = Sphere{0.01}, .position = {0, 0, 1.05}}));
    int free_count = 0;
    for (int i = 0; i < 4000; ++i) {
      const double size = random.between(0.001, 0.5);
      Points cubic{random.vector(-size, size), random.vector(-size, size),
                   random.vector(-size, size), random.vector(-size, size)};
      const Vector3d aim = scene.obstacles[i % 40].position +
                           (i % 3 == 0 ? random.vector(-0.03, 0.03) : Vector3d::Zero());
      const Vector3d shift = aim - curve_point(cubic, i % 7 == 0 ? i % 2 : random.between(0, 1));
      for (Vector3d& point : cubic) point += shift;
      const bool is_free = i % 3 == 0;
      if (is_free && !keeps_room(cubic, scene, 2e-4 + scene.tolerance)) continue;
      free_count += is_free ? 1 : 0;
      ASSERT_EQ(built.is_free(cubic), is_free) << i;
      ASSERT_EQ(edited.is_free(cubic), is_free) << i;
    }
    EXPECT_GT(free_count, 800);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Batch, OfFloatsGetsTheAnswersOfTheSameDoubles) {
  const Scene scene = random_scene(3);
  const ConfigurationSpace space(scene);
  Random random(3);
  std::vector<Eigen::Vector3f> floats(std::size_t{48} * 50);
  for (Eigen::Vector3f& point : floats) point = random.within(scene.bounds).cast<float>();
  Points doubles;
  doubles.reserve(floats.size());
  for (const Eigen::Vector3f& point : floats) doubles.emplace_back(point.cast<double>());
  for (const std::size_t size : {1, 2, 3, 16}) {
    std::vector<std::uint8_t> free(floats.size() / size, 9);
    std::vector<Contact> contacts(free.size());
    space.are_free(floats, size, free);
    space.first_contacts(floats, size, contacts);
    for (std::size_t i = 0; i < free.size(); ++i) {
      const auto query = std::span<const Vector3d>(doubles).subspan(i * size, size);
      ASSERT_EQ(free[i] == 1, size == 2 ? space.is_free(query[0], query[1]) : space.is_free(query))
          << i;
      ASSERT_EQ(contacts[i].t, space.first_contact(query).t) << i;
    }
  }
}

/// Each shape ends 0.1 along its axis, so a ball of radius 0.02 on that axis is free beyond 0.12.
void expect_exact_along_axis(const Shape& shape, const Eigen::Quaterniond& turn, Effort effort) {
  const Vector3d axis = (turn * Vector3d::UnitZ()).array().round().matrix().normalized();
  const ConfigurationSpace ball_moves(scene_of(Sphere{0.02}, {{"", shape, {0, 0, 0}, turn}}),
                                      {.effort = effort});
  Scene swapped = scene_of(shape, {{"", Sphere{0.02}}});
  swapped.orientation = turn;
  for (const ConfigurationSpace& space :
       {ball_moves, ConfigurationSpace(swapped, {.effort = effort})}) {
    for (int i = -300; i <= 300; ++i) {
      const double along = 5e-4 * i + 2.5e-4;
      ASSERT_EQ(space.is_free(along * axis), std::abs(along) > 0.12) << along;
      ASSERT_NEAR(space.distance(along * axis), std::max(std::abs(along) - 0.1201, 0.0), 1.01e-4)
          << along;
    }
    for (const double side : {-1, 1})
      ASSERT_NEAR(space.first_contact(side * axis, Vector3d::Zero()).t, 0.8799, 1.01e-4);
  }
}

TEST(DiagonalAxes, RoundShapesEndWhereTheyShould) {
  Random random(1);
  std::vector<Eigen::Quaterniond> turns{
      {0.70924729935796826, -0.063977991887288782, 0.45522706637375721, 0.53445617495566589}};
  while (turns.size() < 24) turns.push_back(diagonal_turn(random));
  for (std::size_t i = 0; i < turns.size(); ++i) {
    for (const Shape& shape :
         {Shape{Cylinder{0.05, 0.2}}, {Cone{0.05, 0.2}}, {Capsule{0.05, 0.1}}}) {
      SCOPED_TRACE("turn " + std::to_string(i) + ", shape " + std::to_string(shape.index()));
      expect_exact_along_axis(shape, turns[i], i % 6 == 5 ? Effort::thorough : Effort::quick);
    }
  }
}

#ifdef CLEARWAY_FUSED_BUILD
TEST(Rounding, ThisBuildFusesMultiplyAndAdd) {
  const volatile double above = 1 + 0x1p-30;
  const volatile double below = 1 - 0x1p-30;
  EXPECT_EQ(above * below - 1, -0x1p-60);
}
#endif

INSTANTIATE_TEST_SUITE_P(RandomScenes, Guarantee, ::testing::Range(0, seed_count(49)));

}  // namespace
}  // namespace clearway::testing
