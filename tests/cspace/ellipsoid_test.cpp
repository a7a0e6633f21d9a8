// The right answers are closed forms: a point of an ellipsoid, moved along its normal, is as far
// from it as it was moved.
#include "clearway/configuration_space.hpp"
#include "fixtures/files.hpp"
#include "fixtures/scenes.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;

class Ellipsoids : public ::testing::TestWithParam<int> {
 protected:
  Ellipsoids() {
    if (GetParam() % 3 == 2) radii_.z() = 0.002;
    scene_.clearance = GetParam() % 2 * 0.01;
  }

  /// From the ellipsoid's centre, for a ball's centre at this gap beyond the clearance.
  Vector3d at_gap(const Vector3d& unit, double gap) const {
    return turn_ * (unit.cwiseProduct(radii_) +
                    unit.cwiseQuotient(radii_).normalized() * (ball + scene_.clearance + gap));
  }

  static constexpr double ball = 0.02;
  Random random_{static_cast<std::uint64_t>(GetParam())};
  Vector3d radii_ = random_.vector(0.03, 0.5);
  Eigen::Quaterniond turn_ = random_.turn();
  Scene scene_ = scene_of(Sphere{ball}, {});
};

TEST_P(Ellipsoids, AreExactAsObstaclesAlsoOnceSaved) {
  // The second is a moved copy, and the third looks like one by its largest radius.
  const std::array centres{Vector3d(0.1, 0.2, -0.1), Vector3d(3, 0, 0), Vector3d(-3, 0, 0)};
  scene_.bounds = {{-4, -1, -1}, {4, 1, 1}};
  scene_.obstacles = {{"", Ellipsoid{radii_}, centres[0], turn_},
                      {"", Ellipsoid{radii_}, centres[1], turn_},
                      {"", Ellipsoid{radii_.reverse()}, centres[2], turn_}};
  const ScratchFolder folder;
  ConfigurationSpace(scene_, {.memory_budget = 1 << 20}).save(folder / "a.cws");
  const ConfigurationSpace space = ConfigurationSpace::load(folder / "a.cws");
  EXPECT_EQ(space.statistics().obstacle_pieces, 3U);
  for (int i = 0; i < 900; ++i) {
    if (i == 600) radii_.reverseInPlace();
    const Vector3d& centre = centres.at(i / 300);
    const Vector3d unit = random_.vector(-1, 1).normalized();
    ASSERT_FALSE(space.is_free(centre + at_gap(unit, -1e-7))) << i;
    ASSERT_TRUE(space.is_free(centre + at_gap(unit, 2.01e-4))) << i;
    ASSERT_NEAR(space.distance(centre + at_gap(unit, 0.1)), scene_.clearance + 0.1, 2e-4);
    ASSERT_NEAR(space.first_contact(centre + at_gap(unit, 0.2), centre + at_gap(unit, -0.2)).t, 0.5,
                2e-4 / 0.4);
  }
}

TEST_P(Ellipsoids, AreExactAsAGripperThatTurns) {
  scene_.gripper = {{"", Ellipsoid{radii_}, Vector3d::Zero(), turn_}};
  scene_.obstacles = {{"", Sphere{ball}}};
  scene_.turn = {Turn::Kind::axis, random_.vector(-1, 1).normalized()};
  const ConfigurationSpace space(scene_, {.memory_budget = 1 << 20});
  for (int i = 0; i < 300; ++i) {
    const Vector3d unit = random_.vector(-1, 1).normalized();
    const Eigen::AngleAxisd wrist(random_.between(-3, 3), scene_.turn.axis);
    for (const double gap : {-1e-7, 2.01e-4}) {
      const Vector3d position = -(wrist * at_gap(unit, gap));
      ASSERT_EQ(space.is_free(AxisPose{position, wrist.angle()}), gap > 0) << i;
      ASSERT_EQ(space.is_free(GripperPose{position, Eigen::Quaterniond(wrist)}), gap > 0) << i;
      ASSERT_TRUE(gap > 0 || !space.is_free(AxisPose{position, wrist.angle() - 0.3},
                                            AxisPose{position, wrist.angle() + 0.2}));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Ellipsoids, ::testing::Range(0, 6));

}  // namespace
}  // namespace clearway::testing
