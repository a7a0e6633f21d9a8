// The guarantee for a gripper that turns, against FCL under conservative advancement.
#include <hwy/targets.h>

#include <numbers>

#include "clearway/configuration_space.hpp"
#include "clearway/scene_edit.hpp"
#include "fixtures/files.hpp"
#include "fixtures/scenes.hpp"
#include "oracles/oracle.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using AxisPoses = std::vector<AxisPose>;

constexpr double half_turn = std::numbers::pi;

/// By seed, the axis is z or any, and the wrist is endless or has stops.
Scene wrist_scene(std::uint64_t seed) {
  Random random(seed + 1000);
  Scene scene = random_scene(seed);
  scene.turn = {Turn::Kind::axis, seed % 2 == 0 ? Vector3d(0, 0, 2) : random.vector(-1, 1)};
  if (seed % 3 == 1) {
    scene.turn.min = -random.between(0.3, 6);
    scene.turn.max = random.between(0.3, 6);
  }
  return scene;
}

TrajectoryPiece piece_through(const Scene& scene, const AxisPoses& poses) {
  TrajectoryPiece piece{.duration = 1, .axis = scene.turn.axis, .orientation = scene.orientation};
  for (const AxisPose& pose : poses) {
    piece.control_points.push_back(pose.position);
    piece.angles.push_back(pose.angle);
  }
  return piece;
}

TrajectoryPiece piece_between(const GripperPose& from, const GripperPose& to) {
  const Eigen::AngleAxisd turn(to.orientation.normalized() *
                               from.orientation.normalized().conjugate());
  return {1, {from.position, to.position}, false, {0, turn.angle()}, turn.axis(), from.orientation};
}

/// One for each instruction set, and those that have no slices, or coarse ones, or no cells.
std::vector<ConfigurationSpace> turning_spaces_of(const Scene& scene) {
  const SpaceOptions small{.memory_budget = 4 << 20, .backend = Backend::cpu};
  std::vector<ConfigurationSpace> spaces{ConfigurationSpace(scene, {.backend = Backend::cpu}),
                                         ConfigurationSpace(scene, {.memory_budget = 16 << 10}),
                                         ConfigurationSpace(scene, {.memory_budget = 256 << 10})};
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    spaces.emplace_back(scene, small);
  }
  hwy::SetSupportedTargetsForTest(0);
  return spaces;
}

class TurningGuarantee : public ::testing::TestWithParam<int> {
 protected:
  double free_distance() const { return scene_.clearance + scene_.tolerance + oracle_.error(); }

  AxisPose any_pose() {
    return {random_.within(scene_.bounds),
            random_.between(std::max(scene_.turn.min, -9.0), std::min(scene_.turn.max, 9.0))};
  }

  GripperPose whole(const AxisPose& pose) const {
    return pose_along(piece_through(scene_, {pose}), 0);
  }

  AxisPose draw(bool is_free) {
    for (int attempt = 0; attempt < 20000; ++attempt) {
      AxisPose pose = any_pose();
      if (!is_free) {
        const Part& part =
            scene_.obstacles[random_.below(static_cast<int>(scene_.obstacles.size()))];
        pose.position = (part.position + random_.vector(-0.2, 0.2))
                            .cwiseMax(scene_.bounds.min)
                            .cwiseMin(scene_.bounds.max);
      }
      const double distance = oracle_.distance(whole(pose));
      if (is_free ? distance > free_distance() : distance <= scene_.clearance) return pose;
    }
    throw std::runtime_error("the scene has no such pose");
  }

  /// The last pose, on the way from one to the other, whose distance is above `distance`, and the
  /// first whose is not. They are under a micrometre apart.
  std::array<AxisPose, 2> straddle(AxisPose far, AxisPose near, double distance) const {
    for (int i = 0; i < 23; ++i) {
      const AxisPose middle{(far.position + near.position) / 2, (far.angle + near.angle) / 2};
      (oracle_.distance(whole(middle)) > distance ? far : near) = middle;
    }
    return {far, near};
  }

  /// A contact is no later than the true one, and the parts that it names are within the tolerance.
  void expect_right(const Contact& contact, const TrajectoryPiece& piece, double truth) const {
    EXPECT_TRUE(truth > 1 || (contact.blocked() && contact.t <= truth))
        << contact.t << " " << truth;
    if (!contact.blocked()) return;
    ASSERT_GE(contact.obstacle, 0);
    EXPECT_LE(
        oracle_.distance(pose_along(piece, contact.t), contact.gripper_part, contact.obstacle),
        free_distance());
  }

  /// With the oracle's first contact known to be none, or the path known to come near.
  static void expect_right(bool is_free, const Contact& contact, double truth) {
    EXPECT_TRUE(is_free ? truth > 1 : contact.blocked());
  }

  Random random_{static_cast<std::uint64_t>(GetParam())};
  Scene scene_ = wrist_scene(GetParam());
  Oracle oracle_{scene_};
};

TEST_P(TurningGuarantee, HoldsForPosesJustEitherSideOfTheThresholds) {
  const std::vector<ConfigurationSpace> spaces = turning_spaces_of(scene_);
  for (int i = 0; i < 12; ++i) {
    const AxisPose far = draw(true);
    const AxisPose near = draw(false);
    const AxisPose blocked = straddle(far, near, scene_.clearance)[1];
    const AxisPose clear = straddle(far, near, free_distance())[0];
    for (const ConfigurationSpace& space : spaces) {
      for (const auto& [pose, is_free] :
           {std::pair{far, true}, {clear, true}, {blocked, false}, {near, false}}) {
        EXPECT_EQ(space.is_free(pose), is_free);
        EXPECT_EQ(space.is_free(whole(pose)), is_free);
        EXPECT_EQ(space.first_contact(pose).blocked(), !is_free);
      }
    }
  }
}

TEST_P(TurningGuarantee, HoldsWhereTheSlicesAloneAnswer) {
  const ConfigurationSpace space(scene_);
  EXPECT_GT(space.statistics().slices, 0U);
  AxisPoses poses(60000);
  for (AxisPose& pose : poses) pose = any_pose();
  std::vector<std::uint8_t> answers(poses.size());
  space.are_free(poses, 1, answers);
  for (std::size_t i = 0; i < poses.size(); ++i) {
    // The BVHs pick out the few poses that are worth the oracle's time.
    const GripperPose pose = whole(poses[i]);
    if (space.is_free(pose) == (answers[i] != 0) && i % 500 != 0) continue;
    const double truth = oracle_.distance(pose);
    ASSERT_TRUE(answers[i] != 0 ? truth > scene_.clearance : truth <= free_distance()) << i;
  }
}

TEST_P(TurningGuarantee, HoldsAlongSegmentsAndCurvesOfAWrist) {
  const std::vector<ConfigurationSpace> spaces = turning_spaces_of(scene_);
  for (int i = 0; i < 16; ++i) {
    AxisPoses poses{draw(true)};
    for (int more = std::array{1, 1, 3, 5}[i % 4]; more > 0; --more)
      poses.push_back(i % 3 == 0 ? draw(false) : any_pose());
    if (i % 8 == 1) poses.back().position = poses[0].position;
    const TrajectoryPiece piece = piece_through(scene_, poses);
    const double truth = oracle_.first_contact(piece);
    for (const ConfigurationSpace& space : spaces) {
      const Contact contact = space.first_contact(poses);
      expect_right(contact, piece, truth);
      expect_right(space.is_free(poses), contact, truth);
    }
    expect_right(spaces[0].first_contact(Trajectory({piece})), piece, truth);
  }
}

TEST_P(TurningGuarantee, HoldsAlongSlerps) {
  scene_.turn = {};
  std::vector<ConfigurationSpace> spaces = turning_spaces_of(scene_);
  scene_.turn = {Turn::Kind::free};
  std::ranges::move(turning_spaces_of(scene_), std::back_inserter(spaces));
  for (int i = 0; i < 16; ++i) {
    const GripperPose from = whole(draw(true));
    const GripperPose to{i % 2 == 0 ? draw(false).position
                                    : from.position + (any_pose().position - from.position) / 8,
                         PackedQuaternion(random_.turn().coeffs() * random_.between(0.1, 3))};
    const TrajectoryPiece piece = piece_between(from, to);
    const double truth = oracle_.first_contact(piece);
    for (const ConfigurationSpace& space : spaces) {
      const Contact contact = space.first_contact(from, to);
      expect_right(contact, piece, truth);
      expect_right(space.is_free(from, to), contact, truth);
    }
  }
}

TEST_P(TurningGuarantee, GivesDistancesThatAreNeverTooLarge) {
  const ConfigurationSpace space(scene_, {.effort = Effort::quick});
  for (int i = 0; i < 30; ++i) {
    const AxisPose on_wrist = any_pose();
    const GripperPose turned{on_wrist.position, random_.turn()};
    for (const auto& [found, pose] :
         {std::pair{space.nearest(on_wrist), whole(on_wrist)}, {space.nearest(turned), turned}}) {
      const double truth = oracle_.distance(pose);
      EXPECT_LE(found.distance, truth);
      EXPECT_GE(found.distance, truth - scene_.tolerance - oracle_.error());
      EXPECT_NEAR(space.distance(pose), found.distance, scene_.tolerance);
      if (found.distance == 0) continue;
      EXPECT_NEAR((found.on_gripper - found.on_obstacle).dot(found.gradient), truth,
                  2 * scene_.tolerance + oracle_.error());
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, TurningGuarantee, ::testing::Range(0, 12));

/// A tool that reaches 1 m along x, and a post of 1 mm whose near side is `gap` beyond its tip when
/// it has turned by 1 radian.
Scene tool_and_post(double gap) {
  Scene scene = scene_of(Capsule{0.002, 0.998}, {{"post", Capsule{0.0005, 0.5}}});
  scene.gripper[0].position = {0.499, 0, 0};
  scene.gripper[0].orientation = Eigen::AngleAxisd(half_turn / 2, Vector3d::UnitY());
  scene.obstacles[0].position = Vector3d(std::cos(1), std::sin(1), 0) * (1.0005 + gap);
  scene.turn = {Turn::Kind::axis};
  return scene;
}

GripperPose yawed(double angle) {
  return {Vector3d::Zero(), PackedQuaternion(Eigen::AngleAxisd(angle, Vector3d::UnitZ()))};
}

TEST(Turning, ALongToolClipsAThinPostBetweenTwoFreePoses) {
  for (const double gap : {-0.3, -1e-6, 2.01e-4}) {
    SCOPED_TRACE(gap);
    const Scene scene = tool_and_post(gap);
    const ConfigurationSpace space(scene);
    const AxisPoses ends{{.angle = -0.7}, {.angle = 2.3}};
    EXPECT_TRUE(space.is_free(ends[0]) && space.is_free(ends[1]));
    const double truth = Oracle(scene).first_contact(piece_through(scene, ends));
    EXPECT_EQ(truth > 1, gap > 0);
    EXPECT_EQ(space.is_free(ends[0], ends[1]), gap > 0);
    EXPECT_EQ(space.is_free(yawed(-0.7), yawed(2.3)), gap > 0);
    if (gap > 0) continue;
    for (const Contact& contact :
         {space.first_contact(ends[0], ends[1]), space.first_contact(yawed(-0.7), yawed(2.3))}) {
      EXPECT_LE(contact.t, truth);
      EXPECT_GT(contact.t, truth - 1e-3);
    }
  }
}

TEST(Turning, AnglesAreNotWrappedAndASlerpTakesTheShorterWay) {
  const ConfigurationSpace space(tool_and_post(-0.3));
  const AxisPose from{.angle = 1.5};
  EXPECT_TRUE(space.is_free(from, {.angle = 7}));
  EXPECT_TRUE(space.is_free(yawed(1.5), yawed(1.6 + 2 * half_turn)));
  EXPECT_FALSE(space.is_free(yawed(1.5), yawed(7)));
  for (const double turns : {1, 3, 1000}) {
    const AxisPose to{.angle = 1.6 + turns * 2 * half_turn};
    EXPECT_FALSE(space.is_free(from, to));
    const double touch = from.angle + space.first_contact(from, to).t * (to.angle - from.angle);
    EXPECT_NEAR(touch, 1 + 2 * half_turn - 0.0025 / 0.7, 4e-4);
  }
  EXPECT_TRUE(ConfigurationSpace(tool_and_post(0.001)).is_free(from, {.angle = -100}));
}

TEST(Turning, StopsAreBoundsAndNumbersThatAreNoPoseAreBlocked) {
  Scene scene = tool_and_post(0.1);
  scene.turn.min = -1;
  scene.turn.max = 2;
  const ConfigurationSpace space(scene);
  EXPECT_TRUE(space.is_free(AxisPose{.angle = -1}, AxisPose{.angle = 2}));
  const Contact contact = space.first_contact(AxisPose{}, AxisPose{.angle = 4});
  EXPECT_EQ(contact.obstacle, Contact::out_of_bounds);
  EXPECT_NEAR(contact.t, 0.5, 1e-9);
  for (const double angle : {2.0001, -1.0001, double{NAN}, double{INFINITY}}) {
    EXPECT_FALSE(space.is_free(AxisPose{.angle = angle}));
    EXPECT_FALSE(space.is_free(AxisPose{}, AxisPose{.angle = angle}));
  }
  for (const double value : {0.0, double{NAN}, double{INFINITY}}) {
    const GripperPose pose{.orientation = {value, 0, 0, 0}};
    EXPECT_FALSE(space.is_free(pose));
    EXPECT_FALSE(space.is_free(GripperPose{}, pose));
    EXPECT_EQ(space.distance(pose), 0);
  }
  std::array<std::uint8_t, 1> answer{};
  EXPECT_THAT(error_from([&] { space.are_free(std::vector<GripperPose>(3), 3, answer); }),
              ::testing::HasSubstr("1 to 2 poses"));
  scene.turn.axis.setZero();
  EXPECT_THAT(error_from([&] { ConfigurationSpace{scene}; }), ::testing::HasSubstr("axis"));
}

TEST(Turning, ASavedSpaceAndAnEditedOneKeepTheirTurn) {
  Scene scene = tool_and_post(-0.3);
  scene.turn.max = 5;
  const ScratchFolder folder;
  ConfigurationSpace(scene).save(folder / "wrist.cws");
  const ConfigurationSpace loaded = ConfigurationSpace::load(folder / "wrist.cws");
  EXPECT_EQ(loaded.turn(), scene.turn);
  EXPECT_GT(loaded.statistics().slices, 0U);
  EXPECT_FALSE(loaded.is_free(AxisPose{.angle = 1}));
  EXPECT_TRUE(loaded.is_free(AxisPose{.angle = half_turn / 2}));

  const ConfigurationSpace moved = loaded.edited(SceneEdit().move_obstacle("post", {0, 0.7, 0}));
  EXPECT_TRUE(moved.is_free(AxisPose{.angle = 1}));
  EXPECT_FALSE(moved.is_free(AxisPose{.angle = half_turn / 2}));
  const ConfigurationSpace reversed =
      moved.edited(SceneEdit().set_turn({Turn::Kind::axis, {0, 0, -1}}));
  EXPECT_TRUE(reversed.is_free(AxisPose{.angle = half_turn / 2}));
  EXPECT_FALSE(reversed.is_free(AxisPose{.angle = -half_turn / 2}));
}

TEST(Turning, APayloadIsPickedAndPlacedAtPoses) {
  const Vector3d pick(0.1, 0, 0);
  Scene scene = scene_of(Sphere{0.01}, {{"peg", Sphere{0.02}, {0.1, 0.3, 0}}});
  scene.turn = {Turn::Kind::axis};
  const ConfigurationSpace holding =
      ConfigurationSpace(scene, {.effort = Effort::quick})
          .edited(SceneEdit().attach("peg", AxisPose{pick, half_turn / 2}));
  EXPECT_LT((holding.scene().gripper.back().position - Vector3d(0.3, 0, 0)).norm(), 1e-12);
  const ConfigurationSpace placed = holding.edited(SceneEdit().detach("peg", yawed(half_turn)));
  EXPECT_FALSE(placed.is_free(AxisPose{{-0.3, 0, 0}, 0}));
  EXPECT_TRUE(placed.is_free(AxisPose{{0.3, 0, 0}, 0}));
}

TEST(Turning, AQuickestStopKeepsTurningUntilItRests) {
  const ConfigurationSpace space(tool_and_post(-0.3));
  const auto stop_from = [&](double angle) {
    return space.quickest_stop(
        {.turn = TurnState{yawed(angle).orientation, Vector3d::UnitZ(), angle, 3, 0}}, {});
  };
  // From 3 rad/s, the default limits take 0.3 s and 0.45 rad.
  const Stop early = stop_from(0.5);
  EXPECT_NEAR(early.duration(), 0.3, 1e-9);
  EXPECT_NEAR(early.at(1).turn.value().angle, 0.95, 1e-9);
  EXPECT_FALSE(early.contact().blocked());
  const Stop late = stop_from(0.6);
  EXPECT_EQ(space.obstacle_name(late.contact()), "post");
  EXPECT_NEAR(late.at(late.contact().t).turn.value().angle, 1 - 0.0025 / 0.7, 4e-4);
}

}  // namespace
}  // namespace clearway::testing
