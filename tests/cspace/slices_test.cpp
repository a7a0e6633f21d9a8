// The slices' grids and cells against the hull trees, which a space without an axis asks alone.
// The trees are checked against FCL elsewhere, and are quick enough for thousands of near misses.
#include "clearway/trajectory.hpp"
#include "fixtures/scenes.hpp"

namespace clearway::testing {
namespace {

using Poses = std::vector<AxisPose>;

/// By seed, the axis is z or any, the wrist is endless or has stops, and slices are thin or thick.
class SlicesBesideTrees : public ::testing::TestWithParam<int> {
 protected:
  SlicesBesideTrees() {
    scene_.turn = {Turn::Kind::axis,
                   GetParam() % 2 == 0 ? Eigen::Vector3d(0, 0, 1) : random_.vector(-1, 1)};
    if (GetParam() % 3 == 1) {
      scene_.turn.min = -random_.between(0.3, 6);
      scene_.turn.max = random_.between(0.3, 6);
    }
    // Some obstacles then lie just beyond the bounds, where only some angles reach them.
    if (GetParam() % 4 == 3)
      scene_.bounds = {scene_.bounds.min.array() + 0.25, scene_.bounds.max.array() - 0.25};
  }

  AxisPose any_pose() {
    return {random_.within(scene_.bounds),
            random_.between(std::max(scene_.turn.min, -9.0), std::min(scene_.turn.max, 9.0))};
  }

  static AxisPose between(const AxisPose& from, const AxisPose& to, double t) {
    return {from.position + (to.position - from.position) * t, std::lerp(from.angle, to.angle, t)};
  }

  /// Each control point goes the share `t` of its way.
  static Poses between(const Poses& from, const Poses& to, double t) {
    Poses poses;
    for (std::size_t i = 0; i < from.size(); ++i) poses.push_back(between(from[i], to[i], t));
    return poses;
  }

  /// A path of so many control points that lie near each other.
  Poses any_path(int count) {
    const double spread = std::exp2(random_.between(-6, -1));
    Poses poses{any_pose()};
    while (std::ssize(poses) < count) poses.push_back(between(poses[0], any_pose(), spread));
    return poses;
  }

  /// The trees answer these, about the same axis.
  Contact contact_by_trees(const ConfigurationSpace& trees, const Poses& poses) const {
    TrajectoryPiece piece{
        .duration = 1, .axis = scene_.turn.axis, .orientation = scene_.orientation};
    for (const AxisPose& pose : poses) {
      piece.control_points.push_back(pose.position);
      piece.angles.push_back(pose.angle);
    }
    return trees.first_contact(Trajectory({piece}));
  }

  /// Moves a free path toward a blocked one. Until the trees find it within the tolerance it must
  /// be free, and once they find it well within the clearance it must be blocked.
  void expect_same_verdicts(int count, int rounds) {
    Scene plain = scene_;
    plain.turn = {};
    plain.clearance += 2 * scene_.tolerance;
    const ConfigurationSpace wary(plain, {.effort = Effort::quick});
    plain.clearance = scene_.clearance;
    const ConfigurationSpace bold(plain, {.effort = Effort::quick});
    // With this much more clearance, all that `bold` finds blocked is blocked beyond doubt.
    scene_.clearance += scene_.tolerance;
    const ConfigurationSpace space(
        scene_, {.memory_budget = std::size_t{GetParam() % 5 == 0 ? 1U : 256U} << 20,
                 .effort = GetParam() % 5 < 2 ? Effort::quick : Effort::thorough});
    ASSERT_GT(space.statistics().slices, 0U);

    int tried = 0;
    for (int attempt = 0; attempt < 100 * rounds && tried < rounds; ++attempt) {
      const Poses far = any_path(count);
      const Poses near = any_path(count);
      if (contact_by_trees(wary, far).blocked() || !contact_by_trees(bold, near).blocked())
        continue;
      ++tried;
      const auto straddle = [&](const ConfigurationSpace& trees) {
        std::array shares{0.0, 1.0};
        for (int i = 0; i < 14; ++i) {
          const double middle = (shares[0] + shares[1]) / 2;
          shares[contact_by_trees(trees, between(far, near, middle)).blocked() ? 1 : 0] = middle;
        }
        return shares;
      };
      const Poses clear = between(far, near, straddle(wary)[0]);
      const Poses blocked = between(far, near, straddle(bold)[1]);
      ASSERT_TRUE(space.is_free(clear)) << attempt;
      ASSERT_FALSE(space.first_contact(clear).blocked()) << attempt;
      ASSERT_FALSE(space.is_free(blocked)) << attempt;
      ASSERT_LE(space.first_contact(blocked).t, contact_by_trees(bold, blocked).t + 1e-9)
          << attempt;
    }
    EXPECT_GT(tried, rounds / 10);
  }

  Random random_{static_cast<std::uint64_t>(GetParam()) + 500};
  Scene scene_ = random_scene(GetParam());
};

TEST_P(SlicesBesideTrees, AgreeOnPosesAtTheThresholds) { expect_same_verdicts(1, 1500); }
TEST_P(SlicesBesideTrees, AgreeOnSegmentsThatGraze) { expect_same_verdicts(2, 300); }
TEST_P(SlicesBesideTrees, AgreeOnCubicsThatGraze) { expect_same_verdicts(4, 60); }

INSTANTIATE_TEST_SUITE_P(Seeds, SlicesBesideTrees, ::testing::Range(0, 12));

TEST(Slices, SeeACurveSwingIntoWhatNoAngleOfItsChordReaches) {
  Scene scene = scene_of(Box{{0.4, 0.02, 0.02}}, {{"post", Box{{0.02, 0.02, 1}}, {0.31, 0.06, 0}}});
  scene.gripper[0].position = {0.2, 0, 0};
  scene.bounds = {{-0.005, -0.005, -0.005}, {0.005, 0.005, 0.005}};
  scene.turn = {Turn::Kind::axis};
  const ConfigurationSpace space(scene, {.effort = Effort::quick});
  // The arm's side, 0.01 m from its middle, meets the post's corner at (0.32, 0.05).
  const double touching = std::atan2(0.05, 0.32) - std::asin(0.01 / std::hypot(0.05, 0.32));
  for (const double beyond : {-0.002, 0.001}) {
    const AxisPose out{{0, 0, 0}, (touching + beyond) / 0.75};
    EXPECT_EQ(space.is_free(Poses{{}, out, out, {}}), beyond < 0) << beyond;
  }
}

}  // namespace
}  // namespace clearway::testing
