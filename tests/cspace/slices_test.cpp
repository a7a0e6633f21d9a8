// The slices' grids and cells against the BVHs, which a space without an axis asks alone.
// The BVHs are checked against FCL elsewhere, and are quick enough for thousands of near misses.
#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <numbers>

#include "clearway/trajectory.hpp"
#include "cspace/grid/bricks.hpp"
#include "cspace/space_state.hpp"
#include "fixtures/scenes.hpp"
#include "oracles/oracle.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using Poses = std::vector<AxisPose>;

const detail::Slices& slices_of(const ConfigurationSpace& space) {
  return detail::Space::of(space).slices;
}

/// Whether the first slice has fewer blocks of planes than its cells would need apart.
bool shares_planes(const ConfigurationSpace& space) {
  const detail::SliceCells& slice = slices_of(space).cells.at(0);
  std::size_t apart = 0;
  for (const detail::SliceCell& cell : slice.cells) apart += cell.blocks.count;
  return slice.planes.size() < apart;
}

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
    if (has_small_bounds())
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

  /// The BVHs answer these, about the same axis.
  Contact contact_by_trees(const ConfigurationSpace& trees, const Poses& poses) const {
    TrajectoryPiece piece{
        .duration = 1, .axis = scene_.turn.axis, .orientation = scene_.orientation};
    for (const AxisPose& pose : poses) {
      piece.control_points.push_back(pose.position);
      piece.angles.push_back(pose.angle);
    }
    return trees.first_contact(Trajectory({piece}));
  }

  /// The seeds take turns at the instruction sets.
  static ConfigurationSpace sliced(const Scene& scene) {
    const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
    hwy::SetSupportedTargetsForTest(targets[GetParam() / 2 % targets.size()]);
    ConfigurationSpace space(scene,
                             {.memory_budget = std::size_t{keeps_cells() ? 256U : 1U} << 20,
                              .effort = GetParam() % 5 < 2 ? Effort::quick : Effort::thorough});
    hwy::SetSupportedTargetsForTest(0);
    return space;
  }

  /// Until `wary` finds a path blocked it must be free, and once `bold` does it must be blocked.
  struct Spaces {
    ConfigurationSpace bold, sliced, wary;
  };

  Spaces build_spaces() const {
    const auto scene_with = [&](double tolerances, const Turn& turn) {
      Scene scene = scene_;
      scene.clearance += tolerances * scene.tolerance;
      scene.turn = turn;
      return scene;
    };
    return {ConfigurationSpace(scene_with(0, {}), {.effort = Effort::quick}),
            sliced(scene_with(1, scene_.turn)),
            ConfigurationSpace(scene_with(2, {}), {.effort = Effort::quick})};
  }

  /// Moves a free path of so many control points toward a blocked one, and asks at the thresholds.
  void expect_same_answers(const Spaces& spaces, int count, int rounds) {
    const auto& [bold, space, wary] = spaces;
    ASSERT_GT(space.statistics().slices, 0U);

    int tried = 0;
    for (int attempt = 0; attempt < 100 * rounds && tried < rounds; ++attempt) {
      const Poses far = any_path(count);
      const Poses near = any_path(count);
      if (contact_by_trees(spaces.wary, far).blocked() ||
          !contact_by_trees(spaces.bold, near).blocked())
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
      for (const Poses& path : {far, clear}) {
        ASSERT_TRUE(count == 1 ? space.is_free(path[0]) : space.is_free(path)) << attempt;
        ASSERT_FALSE(space.first_contact(path).blocked()) << attempt;
      }
      for (const Poses& path : {near, blocked}) {
        ASSERT_FALSE(count == 1 ? space.is_free(path[0]) : space.is_free(path)) << attempt;
        const Contact contact = space.first_contact(path);
        ASSERT_TRUE(contact.blocked()) << attempt;
        ASSERT_LE(contact.t, contact_by_trees(bold, path).t + 1e-9) << attempt;
      }
    }
    EXPECT_GT(tried, rounds / 10);
  }

  /// The parts that a blocked pose names are in contact, by FCL.
  void expect_right_parts(const ConfigurationSpace& space) {
    const Oracle oracle(scene_);
    for (int attempt = 0, tried = 0; attempt < 10000 && tried < 30; ++attempt) {
      const AxisPose pose = any_pose();
      const Contact contact = space.first_contact(pose);
      if (!contact.blocked()) continue;
      ++tried;
      const GripperPose whole{
          pose.position,
          Eigen::AngleAxisd(pose.angle, scene_.turn.axis.normalized()) * scene_.orientation};
      ASSERT_LE(oracle.distance(whole, contact.gripper_part, contact.obstacle),
                scene_.clearance + 2 * scene_.tolerance + oracle.error());
    }
  }

  /// Poses, segments and cubics. Returns the space that has the slices.
  ConfigurationSpace expect_same_answers() {
    Spaces spaces = build_spaces();
    expect_same_answers(spaces, 1, 1000);
    expect_same_answers(spaces, 2, 100);
    expect_same_answers(spaces, 4, 15);
    return std::move(spaces.sliced);
  }

  /// Whether the seed's budget has room for the cells of a scene with many.
  static bool keeps_cells() { return GetParam() % 5 != 0; }
  static bool has_small_bounds() { return GetParam() % 4 == 3; }
  Vector3d centre() const { return (scene_.bounds.min + scene_.bounds.max) / 2; }
  Vector3d anywhere() { return centre() + random_.vector(-0.5, 0.5); }

  Random random_{static_cast<std::uint64_t>(GetParam()) + 500};
  Scene scene_ = random_scene(GetParam());
};

TEST_P(SlicesBesideTrees, AgreeOnPosesAtTheThresholds) {
  expect_same_answers(build_spaces(), 1, 1500);
}
TEST_P(SlicesBesideTrees, AgreeOnSegmentsThatGraze) { expect_same_answers(build_spaces(), 2, 300); }
TEST_P(SlicesBesideTrees, AgreeOnCubicsThatGraze) { expect_same_answers(build_spaces(), 4, 60); }

TEST_P(SlicesBesideTrees, AgreeAmongParallelBoxesOfAllSizes) {
  const Eigen::Quaterniond rack =
      GetParam() % 3 == 0 ? Eigen::Quaterniond::Identity() : random_.turn();
  const auto quarter_turn = [&] {
    return Eigen::AngleAxisd(std::numbers::pi / 2, Vector3d::Unit(random_.below(3)));
  };
  scene_.obstacles = {{"floor", Box{{60, 60, 1}}, centre() - rack * Vector3d(3, 2, 0.9), rack}};
  for (int i = 0; i < 12; ++i) {
    Vector3d size = random_.vector(0.01, 0.15);
    if (i % 4 == 1) size.x() = 30;
    if (i % 4 == 2) size.z() = 1e-7;
    // Some are too far from parallel to share planes, and some just near enough.
    const Eigen::AngleAxisd tilt(i < 6 ? 0 : std::pow(10, random_.between(-7, -2)),
                                 random_.vector(-1, 1).normalized());
    scene_.obstacles.push_back({"", i % 3 == 0 ? Shape(box_mesh(size)) : Box{size}, anywhere(),
                                tilt * rack * quarter_turn() * quarter_turn()});
  }
  const ConfigurationSpace space = expect_same_answers();
  EXPECT_TRUE(!keeps_cells() || shares_planes(space));
  expect_right_parts(space);
}

TEST_P(SlicesBesideTrees, AgreeAmongBoardsThatOnePartMayTouch) {
  scene_.gripper = {{"brush", Box{{0.2, 0.2, 0.2}}},
                    {"hand", Box{{0.1, 0.04, 0.06}}, random_.vector(-0.1, 0.1), random_.turn()}};
  scene_.obstacles.clear();
  for (int i = 0; i < 5; ++i) {
    Vector3d size = random_.vector(0.3, 0.9);
    size[i % 3] = i == 0 ? 1e-7 : 0.03;
    const Eigen::AngleAxisd tilt(i < 3 ? 0 : 0.01, random_.vector(-1, 1).normalized());
    scene_.obstacles.push_back({std::to_string(i), Box{size}, centre() + random_.vector(-0.2, 0.2),
                                Eigen::Quaterniond(tilt)});
    if (i % 2 == 1) scene_.allowed_contacts.push_back({"brush", std::to_string(i)});
  }
  if (GetParam() % 4 == 2) scene_.bounds.min.z() = scene_.bounds.max.z() = centre().z();
  expect_same_answers();
}

TEST_P(SlicesBesideTrees, AgreeAmongCopiesAndNearCopies) {
  scene_.gripper = {{"", Box{{0.1, 0.04, 0.06}}, random_.vector(-0.05, 0.05), random_.turn()},
                    {"", Capsule{0.02, 0.08}, random_.vector(-0.05, 0.05), random_.turn()}};
  scene_.obstacles = {{"tank", Cylinder{8, 20}, centre() + Vector3d(8.4, 0, 0)}};
  Mesh wedge = cube_mesh(0.1);
  for (Vector3d& vertex : wedge.vertices) vertex.x() *= 1 + 6 * vertex.z();
  for (const Shape& shape : {Shape(Cylinder{0.04, 0.2}), Shape(Cone{0.05, 0.1}), Shape(wedge),
                             Shape(Capsule{0.03, 0.1}), Shape(Sphere{0.05})}) {
    const Eigen::Quaterniond turn = random_.turn();
    const Eigen::AngleAxisd spin(0.02, Vector3d::UnitX());
    for (const Eigen::Quaterniond& own : {turn, turn, turn * spin})
      scene_.obstacles.push_back({"", shape, anywhere(), own});
  }
  // These differ from the first cylinder and the first capsule in their radii alone.
  const std::vector<Part> parts = scene_.obstacles;
  scene_.obstacles.push_back({"", Cylinder{0.042, 0.2}, anywhere(), parts[1].orientation});
  scene_.obstacles.push_back({"", Capsule{0.032, 0.1}, anywhere(), parts[10].orientation});
  const ConfigurationSpace space = expect_same_answers();
  EXPECT_TRUE(!keeps_cells() || shares_planes(space));
}

TEST_P(SlicesBesideTrees, AgreeForAThinWalledPayload) {
  Mesh cup = cup_mesh(0.035, 0.07, 0.003, 100);
  cup.is_surface = GetParam() % 2 == 0;
  scene_.gripper = {{"hand", Box{{0.03, 0.02, 0.05}}, {0.08, 0, 0}},
                    {"cup", cup, random_.vector(-0.02, 0.02), random_.turn()}};
  scene_.obstacles.clear();
  for (int i = 0; i < 10; ++i) {
    // The pegs and the balls fit into the cup.
    const std::array<Shape, 5> shapes{Box{{0.3, 0.2, 0.01}}, Box{{0.2, 0.2, 1e-7}},
                                      Box{{0.01, 0.01, 0.3}}, Cylinder{0.02, 0.3}, Sphere{0.02}};
    scene_.obstacles.push_back({std::to_string(i), shapes[i % 5], anywhere(), random_.turn()});
  }
  expect_right_parts(sliced(scene_));
  scene_.allowed_contacts = {{"cup", "0"}};
  const ConfigurationSpace space = expect_same_answers();
  // Within small bounds, the cup is taken polygon by polygon.
}

TEST_P(SlicesBesideTrees, AgreeWhereSolidsHoldEachOther) {
  scene_.gripper = {{"", dented_ball(GetParam() % 2 == 0 ? 0.02 : 0.15, 8), {0.1, 0.05, 0}}};
  scene_.obstacles = {{"", dented_ball(0.25, 8), centre() + random_.vector(-0.2, 0.2)}};
  for (int i = 0; i < 20; ++i) scene_.obstacles.push_back({"", cube_mesh(0.01), anywhere()});
  expect_same_answers();
}

TEST_P(SlicesBesideTrees, AgreeWhereAPoseIsInTheBoxesOfManyCells) {
  scene_.gripper.clear();
  for (int i = 0; i < (GetParam() % 2 == 0 ? 1 : 12); ++i)
    scene_.gripper.push_back({"", Box{{0.05, 0.03, 0.02}}, random_.vector(-0.04, 0.04)});
  scene_.obstacles.clear();
  for (int i = 0; i < 100; ++i) {
    scene_.obstacles.push_back(
        {"", Box{{0.9, 0.004, 0.004}}, centre() + random_.vector(-0.1, 0.1), random_.turn()});
  }
  expect_same_answers();
}

TEST_P(SlicesBesideTrees, AgreeAlongALongGantryWithClouds) {
  PointCloud cloud{.radius = 0.01};
  for (int i = 0; i < 40; ++i) cloud.points.push_back(random_.vector(-0.05, 0.05));
  scene_.gripper = {{"", GetParam() % 3 == 0 ? Shape(cloud) : Box{{0.2, 0.05, 0.1}}, {0.1, 0, 0}}};
  scene_.bounds.min.x() -= 25;
  scene_.bounds.max.x() += 25;
  const Eigen::Quaterniond skew(Eigen::AngleAxisd(0.003, random_.vector(-1, 1).normalized()));
  scene_.obstacles = {{"rail", Box{{52, 0.1, 0.1}}, centre(), skew}};
  for (int i = 0; i < 30; ++i) {
    scene_.obstacles.push_back({"", i % 3 == 0 ? Shape(cloud) : Box{random_.vector(0.1, 0.5)},
                                random_.within(scene_.bounds), skew});
  }
  expect_same_answers();
}

TEST_P(SlicesBesideTrees, AgreeOnTheFacesOfTheBoundsAndAtTheEndsOfTheAngles) {
  if (GetParam() % 2 == 1) scene_.bounds.min.z() = scene_.bounds.max.z() = centre().z();
  const auto [bold, space, wary] = build_spaces();
  const Turn& turn = scene_.turn;
  constexpr double full_turn = 2 * std::numbers::pi;
  const std::array angles{0.0, -1e-17, full_turn, std::nextafter(full_turn, 0), -full_turn, 5e4};
  for (int i = 0; i < 6000; ++i) {
    AxisPose pose = any_pose();
    for (int faces = i % 4; faces > 0; --faces) {
      const int axis = random_.below(3);
      pose.position[axis] = (random_.below(2) == 0 ? scene_.bounds.min : scene_.bounds.max)[axis];
    }
    pose.angle = std::clamp(angles[random_.below(angles.size())], turn.min, turn.max);
    ASSERT_TRUE(space.is_free(pose) ? !contact_by_trees(bold, {pose}).blocked()
                                    : contact_by_trees(wary, {pose}).blocked())
        << i;
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, SlicesBesideTrees, ::testing::Range(0, 12));

TEST(Slices, KeepEachWordOfTheirGridsOrCallItMixedOnceTheBricksRunOut) {
  Random random(3);
  for (const detail::Index layers : {3U, 1500U}) {
    const detail::SliceShape shape{.grid = {{40, 18, layers}, 3}, .count = 13};
    detail::Vector<detail::Index> words(std::size_t{shape.count} * shape.grid.word_count());
    for (detail::Index& word : words) word = random.below(1 << 30);
    const detail::SliceGrids<detail::Vector> grids = bricks_of(shape, words);
    std::size_t lost = 0;
    for (detail::Index i = 0; i < words.size(); ++i) {
      const detail::Index word =
          shape.word_at(view_of(grids), {i % 3 * 16, i / 3 % 18, i / 54 % layers}, i / 54 / layers);
      ASSERT_TRUE(word == words[i] || word == detail::low_occupancy_bits) << i;
      lost += word == words[i] ? 0 : 1;
    }
    EXPECT_EQ(lost > 0, shape.brick_places() > 0xFFFF) << layers;
  }
}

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
