#include "clearway/live_space.hpp"
#include "clearway/problem.hpp"
#include "cspace/space_state.hpp"
#include "fixtures/files.hpp"
#include "fixtures/plan_checks.hpp"
#include "fixtures/scenes.hpp"

namespace clearway::testing {
namespace {

using Eigen::Quaterniond;
using Eigen::Vector3d;
using ::testing::HasSubstr;

/// Draws edits, and makes each one by hand in a scene of its own.
class RandomEditor {
 public:
  explicit RandomEditor(std::uint64_t seed) : random_(seed), scene_(random_scene(seed)) {
    for (Part& part : scene_.gripper) part.name = new_name();
    for (Part& part : scene_.obstacles) part.name = new_name();
  }

  const Scene& scene() const { return scene_; }

  void add_step(SceneEdit& edit) {
    const int kind = random_.below(12);
    if (scene_.obstacles.empty() || kind < 2) {
      edit.add_obstacle(
          scene_.obstacles.emplace_back(new_part(0.5, random_.within(scene_.bounds))));
    } else if (kind < 7) {
      change_obstacle(kind, edit);
    } else {
      change_gripper(kind, edit);
    }
  }

 private:
  void change_obstacle(int kind, SceneEdit& edit) {
    Part& obstacle = pick(scene_.obstacles);
    if (kind == 2) {
      edit.remove_obstacle(take(scene_.obstacles, obstacle).name);
    } else if (kind == 3) {
      edit.move_obstacle(obstacle.name, obstacle.position += random_.vector(-0.05, 0.05));
    } else if (kind == 4) {
      obstacle.position = random_.within(scene_.bounds);
      edit.move_obstacle(obstacle.name, obstacle.position, obstacle.orientation = random_.turn());
    } else if (kind == 5 && scene_.gripper.size() < 4) {
      const Vector3d grasp = obstacle.position + random_.vector(-0.1, 0.1);
      Part& payload = scene_.gripper.emplace_back(take(scene_.obstacles, obstacle));
      payload.position = scene_.orientation.inverse() * (payload.position - grasp);
      payload.orientation = scene_.orientation.inverse() * payload.orientation;
      edit.attach(payload.name, grasp);
    } else if (!scene_.allowed_contacts.empty() && random_.below(3) == 0) {
      const AllowedContact contact = scene_.allowed_contacts.back();
      std::erase(scene_.allowed_contacts, contact);
      edit.forbid_contact(contact.gripper_part, contact.obstacle);
    } else {
      scene_.allowed_contacts.push_back({pick(scene_.gripper).name, obstacle.name});
      edit.allow_contact(scene_.allowed_contacts.back().gripper_part, obstacle.name);
    }
  }

  void change_gripper(int kind, SceneEdit& edit) {
    Part& part = pick(scene_.gripper);
    if (kind == 7) {
      edit.set_orientation(scene_.orientation = random_.turn());
    } else if (kind == 8) {
      edit.move_gripper_part(part.name, part.position += random_.vector(-0.02, 0.02));
    } else if (kind == 9) {
      const std::string name = part.name;
      (part = new_part(0.1, part.position)).name = name;
      edit.replace_gripper_parts({part});
    } else if (scene_.gripper.size() == 1) {
      edit.attach(scene_.gripper.emplace_back(new_part(0.15, random_.vector(-0.1, 0.1))));
    } else if (kind == 10) {
      edit.detach(take(scene_.gripper, part).name);
    } else {
      const Vector3d place = random_.within(scene_.bounds);
      Part& obstacle = scene_.obstacles.emplace_back(take(scene_.gripper, part));
      obstacle.position = place + scene_.orientation * obstacle.position;
      obstacle.orientation = scene_.orientation * obstacle.orientation;
      edit.detach(obstacle.name, place);
    }
  }

  std::string new_name() { return "part" + std::to_string(names_++); }
  Part& pick(std::vector<Part>& parts) {
    return parts[random_.below(static_cast<int>(parts.size()))];
  }

  Part new_part(double size, const Vector3d& position) {
    Shape shape = random_shape(random_, size * random_.between(0.2, 1));
    if (random_.below(6) == 0) {
      PointCloud cloud{{}, random_.between(0, 0.01)};
      while (cloud.points.size() < 60) cloud.points.emplace_back(random_.vector(-0.3, 0.3) * size);
      shape = cloud;
    }
    return {new_name(), shape, position, random_.turn()};
  }

  Part take(std::vector<Part>& parts, Part part) {
    std::erase_if(parts, [&](const Part& other) { return other.name == part.name; });
    std::erase_if(scene_.allowed_contacts, [&](const AllowedContact& contact) {
      return contact.gripper_part == part.name || contact.obstacle == part.name;
    });
    return part;
  }

  Random random_;
  Scene scene_;
  int names_ = 0;
};

/// Where they differ, the one that says free must find the place within the tolerance band.
void expect_same_answers(const ConfigurationSpace& edited, const ConfigurationSpace& fresh,
                         Random& random) {
  const double band = fresh.clearance() + fresh.tolerance();
  for (int i = 0; i < 4000; ++i) {
    const Vector3d from = random.within(fresh.bounds());
    if (edited.is_free(from) != fresh.is_free(from)) {
      const double distance = (edited.is_free(from) ? edited : fresh).distance(from);
      ASSERT_TRUE(distance > fresh.clearance() - fresh.tolerance() && distance <= band) << distance;
      ASSERT_GT(std::max(edited.distance(from), fresh.distance(from)), 0);
    }
    if (i % 40 != 0) continue;
    ASSERT_NEAR(edited.distance(from, 9), fresh.distance(from, 9), fresh.tolerance());
    const Vector3d to = random.within(fresh.bounds());
    const Contact ours = edited.first_contact(from, to);
    const Contact theirs = fresh.first_contact(from, to);
    if (std::abs(ours.t - theirs.t) * (to - from).norm() > fresh.tolerance()) {
      const Vector3d sooner = from + (to - from) * std::min(ours.t, theirs.t);
      ASSERT_LE(std::max(edited.distance(sooner), fresh.distance(sooner)), band);
      ASSERT_GT(std::min(edited.distance(sooner), fresh.distance(sooner)),
                fresh.clearance() - fresh.tolerance());
    } else if (ours.t > 0 && theirs.t > 0) {
      ASSERT_EQ(edited.obstacle_name(ours), fresh.obstacle_name(theirs));
      ASSERT_EQ(edited.gripper_part_name(ours), fresh.gripper_part_name(theirs));
    }
  }
}

class RandomEdits : public ::testing::TestWithParam<int> {};

TEST_P(RandomEdits, AnswerAsAFreshBuildDoes) {
  RandomEditor editor(GetParam());
  Random random(GetParam());
  const SpaceOptions options{
      .memory_budget = std::size_t{GetParam() % 4 == 3 ? 100U : 100000U} << 10,
      .threads = 1 + GetParam() % 2};
  ConfigurationSpace space(editor.scene(), options);
  const ScratchFolder folder;
  for (int round = 0; round < 12; ++round) {
    SCOPED_TRACE(round);
    SceneEdit edit;
    for (int steps = 1 + round % 3 / 2; steps > 0; --steps) editor.add_step(edit);
    space = space.edited(edit);
    EXPECT_LE(space.statistics().cell_bytes, options.memory_budget);
    if (round % 4 == 2) {
      space.save(folder / "space.cws");
      space = ConfigurationSpace::load(folder / "space.cws", options);
    }
    ASSERT_NO_FATAL_FAILURE(
        expect_same_answers(space, ConfigurationSpace(editor.scene(), {.threads = 1}), random));
  }
}

INSTANTIATE_TEST_SUITE_P(Edit, RandomEdits, ::testing::Range(0, 12));

/// The same for a wrist. Many poses lie around `changed`.
void expect_same_poses(const ConfigurationSpace& edited, const ConfigurationSpace& fresh,
                       const Vector3d& changed, Random& random) {
  const auto room_at = [&](const AxisPose& pose) {
    return fresh.distance(pose, 1) - fresh.clearance();
  };
  const Bounds& bounds = fresh.bounds();
  for (int i = 0; i < 6000; ++i) {
    const Vector3d near =
        (changed + random.vector(-0.4, 0.4)).cwiseMax(bounds.min).cwiseMin(bounds.max);
    const AxisPose from{i % 2 == 0 ? near : random.within(bounds), random.between(-3, 3)};
    if (edited.is_free(from) != fresh.is_free(from)) {
      ASSERT_LE(std::fabs(room_at(from)), fresh.tolerance());
      ASSERT_GT(fresh.distance(from, 1), 0);
    }
    if (i % 30 != 1) continue;
    const AxisPose to{near, from.angle + random.between(-0.5, 0.5)};
    const Contact contact = fresh.first_contact(from, to);
    ASSERT_NEAR(edited.first_contact(from, to).t, contact.t, 0.01);
    ASSERT_EQ(edited.is_free(from, to), !contact.blocked());
  }
}

/// Moves, removes and adds an obstacle, and then moves it far. `check(edited, fresh, changed)`
/// judges each space.
template <class Check>
void edit_obstacles(Scene scene, const SpaceOptions& options, Random& random, const Check& check) {
  scene.obstacles[0].name = "own";
  Part own = scene.obstacles[0];
  ConfigurationSpace space(scene, options);
  for (int round = 0; round < 4; ++round) {
    SCOPED_TRACE(round);
    SceneEdit edit;
    const Vector3d former = own.position;
    if (round == 1) {
      edit.remove_obstacle(own.name);
    } else if (round == 2) {
      edit.add_obstacle(own);
    } else {
      own.position =
          round == 0 ? Vector3d(former + random.vector(-0.05, 0.05)) : random.within(scene.bounds);
      edit.move_obstacle(own.name, own.position);
    }
    space = round == 2 ? space.edited_without_tables(edit).with_tables() : space.edited(edit);
    ASSERT_NO_FATAL_FAILURE(check(space,
                                  ConfigurationSpace(space.scene(), {.effort = Effort::quick}),
                                  round == 0 ? former : own.position));
  }
}

class WristEdits : public ::testing::TestWithParam<int> {};

TEST_P(WristEdits, AnswerAsAFreshBuildDoes) {
  Random random(GetParam());
  Scene scene = random_scene(GetParam());
  scene.turn = {Turn::Kind::axis, random.vector(-1, 1).normalized()};
  if (GetParam() % 2 == 1) scene.turn = {Turn::Kind::axis, Vector3d::UnitZ(), -3.6, 3.6};
  edit_obstacles(scene, {.memory_budget = std::size_t{GetParam() % 3 == 2 ? 1U : 8U} << 20}, random,
                 [&](const auto& edited, const auto& fresh, const Vector3d& changed) {
                   EXPECT_GT(edited.statistics().slices, 0U);
                   expect_same_poses(edited, fresh, changed, random);
                 });
}

INSTANTIATE_TEST_SUITE_P(Edit, WristEdits, ::testing::Range(0, seed_count(4)));

/// Whether the first slices of both have some planes in the same memory.
bool share_planes(const ConfigurationSpace& a, const ConfigurationSpace& b) {
  const auto first_block = [](const ConfigurationSpace& space) {
    return detail::Space::of(space).slices.cells.at(0).planes[{0, 1}].data();
  };
  return first_block(a) == first_block(b);
}

TEST(Edit, WithAWristSharesPlanesUntilManyAreUnused) {
  Random random(1);
  Scene scene = scene_of(Box{{0.2, 0.05, 0.1}}, {});
  scene.turn = {Turn::Kind::axis};
  // Cones of other sizes do not share their planes with each other.
  for (int i = 0; i < 30; ++i) {
    scene.obstacles.push_back({std::to_string(i), Cone{random.between(0.05, 0.1), 0.1 + 0.005 * i},
                               random.vector(-0.7, 0.7)});
  }
  const SpaceOptions options{.effort = Effort::quick};
  ConfigurationSpace space(scene, options);
  int shared = 0;
  constexpr int rounds = 12;
  for (int i = 0; i < rounds; ++i) {
    SCOPED_TRACE(i);
    const Part& part = scene.obstacles[i];
    const ConfigurationSpace former = std::exchange(
        space,
        space.edited(i % 2 == 0 ? SceneEdit().remove_obstacle(part.name)
                                : SceneEdit().move_obstacle(part.name, 0.9 * part.position)));
    shared += share_planes(former, space) ? 1 : 0;
    const ConfigurationSpace fresh(space.scene(), options);
    ASSERT_NO_FATAL_FAILURE(expect_same_poses(space, fresh, part.position, random));
    const auto blocks = [](const ConfigurationSpace& own) {
      return detail::Space::of(own).slices.cells.at(0).planes.size();
    };
    EXPECT_LE(blocks(space), blocks(fresh) * 5 / 4);
  }
  EXPECT_GT(shared, 0);
  EXPECT_LT(shared, rounds);
}

TEST(Edit, AmongHeavyMeshesAnswersAsAFreshBuildDoes) {
  Random random(1);
  const Scene scene = scene_of(dented_ball(0.08, 76), {{"", dented_ball(0.3, 40), {0.3, 0.2, 0}},
                                                       {"", dented_ball(0.2, 40), {-0.1, 0, 0.2}},
                                                       {"", Box{{1.5, 0.002, 1}}, {0, -0.4, 0}}});
  edit_obstacles(scene, {.memory_budget = 2 << 20}, random,
                 [&](const auto& edited, const auto& fresh, const Vector3d& /*changed*/) {
                   EXPECT_NE(detail::Space::of(edited).data.sums, nullptr);
                   expect_same_answers(edited, fresh, random);
                 });
}

TEST(Edit, WithoutTablesAnswersAsAFreshBuildDoes) {
  RandomEditor editor(1);
  Random random(1);
  ConfigurationSpace space(editor.scene());
  const ScratchFolder folder;
  for (int round = 0; round < 6; ++round) {
    SceneEdit edit;
    editor.add_step(edit);
    space = space.edited_without_tables(edit);
    EXPECT_EQ(space.statistics().voxels, 1U);
    const ConfigurationSpace fresh(editor.scene(), {.effort = Effort::quick});
    expect_same_answers(space, fresh, random);
    if (round % 3 != 2) continue;
    space.save(folder / "early.cws");
    expect_same_answers(ConfigurationSpace::load(folder / "early.cws"), fresh, random);
    space = space.with_tables();
    EXPECT_GT(space.statistics().voxels, 1U);
    expect_same_answers(space, fresh, random);
  }
}

const Vector3d origin = Vector3d::Zero();

Scene small_hand_among(std::vector<Part> obstacles) {
  return scene_of(Box{{0.1, 0.1, 0.1}}, std::move(obstacles));
}

TEST(Edit, LeavesTheOldSpaceAsItWas) {
  const ConfigurationSpace before(small_hand_among({{"post", Sphere{0.1}}}));
  const ConfigurationSpace after = before.edited(SceneEdit().move_obstacle("post", {0.5, 0, 0}));
  EXPECT_FALSE(before.is_free(origin));
  EXPECT_TRUE(before.is_free({0.5, 0, 0}));
  EXPECT_TRUE(after.is_free(origin));
  EXPECT_FALSE(after.is_free({0.5, 0, 0}));
  EXPECT_EQ(after.scene().obstacles.at(0).position, Vector3d(0.5, 0, 0));
}

TEST(Edit, MovesAllPartsOfANameAsOne) {
  const ConfigurationSpace space(small_hand_among({{"rack/left", Sphere{0.05}, {0.1, 0, 0}},
                                                   {"rack/right", Sphere{0.05}, {0.5, 0, 0}},
                                                   {"racket", Sphere{0.05}, {-0.5, 0, 0}}}));
  const Quaterniond quarter(Eigen::AngleAxisd(M_PI / 2, Vector3d::UnitZ()));
  const Scene moved = space.edited(SceneEdit().move_obstacle("rack", {0, 0, 0.5}, quarter)).scene();
  EXPECT_LT((moved.obstacles[1].position - Vector3d(0, 0.4, 0.5)).norm(), 1e-12);
  EXPECT_LT(moved.obstacles[1].orientation.angularDistance(quarter), 1e-12);
  EXPECT_EQ(moved.obstacles[2].position, Vector3d(-0.5, 0, 0));
  EXPECT_EQ(space.edited(SceneEdit().remove_obstacle("rack")).scene().obstacles.size(), 1U);
}

TEST(Edit, ASolidAroundAllOfTheBoundsComesAndGoes) {
  const Part post{"post", Sphere{0.1}, {0.5, 0.5, 0.5}};
  const ConfigurationSpace buried =
      ConfigurationSpace(small_hand_among({post}))
          .edited(SceneEdit().add_obstacle({"hill", cup_mesh(20, 20, 8, 8), {0, 0, 6}}));
  EXPECT_EQ(buried.obstacle_name(buried.first_contact(origin)), "hill");
  EXPECT_FALSE(buried.is_free(origin));
  const ConfigurationSpace allowed = buried.edited(SceneEdit().allow_contact("hand", "hill"));
  EXPECT_TRUE(allowed.is_free(origin));
  EXPECT_FALSE(allowed.edited(SceneEdit().forbid_contact("hand", "hill")).is_free(origin));
  EXPECT_TRUE(buried.edited(SceneEdit().remove_obstacle("hill")).is_free(origin));
}

TEST(Edit, AGripperThatTakesMoreOfTheToleranceGetsIt) {
  // Each dent fits the tolerance alone, and the two together do not.
  const auto dented = [](double dent) {
    return revolve({{0, -0.1}, {0.1, -0.1}, {0.1, 0.1}, {0, 0.1 - dent}}, 4);
  };
  const ConfigurationSpace space(scene_of(Sphere{0.01}, {{"block", dented(1.5e-4)}}));
  ASSERT_EQ(space.statistics().obstacle_pieces, 1U);
  const ConfigurationSpace loaded = space.edited(SceneEdit().attach({"payload", dented(1.5e-4)}));
  EXPECT_EQ(loaded.statistics().gripper_pieces, 2U);
  EXPECT_GT(loaded.statistics().obstacle_pieces, 1U);
}

TEST(Edit, AnAllowedContactHidesOnlyItsOwnPair) {
  Scene scene =
      small_hand_among({{"curtain", Box{{0.01, 4, 4}}}, {"post", Sphere{0.1}, {0.5, 0, 0}}});
  scene.gripper.push_back({"tip", Sphere{0.02}, {0.2, 0, 0}});
  scene.allowed_contacts = {{"tip", "curtain"}};
  const ConfigurationSpace space(scene);
  const Contact contact = space.first_contact({-0.5, 0.5, 0}, {0.5, 0.5, 0});
  EXPECT_NEAR(contact.t, 0.445, 2e-4);
  EXPECT_EQ(space.gripper_part_name(contact), "hand");
  EXPECT_NEAR(space.distance({-0.2, 0.9, 0}), 0.145, 2e-4);
  EXPECT_EQ(plan(space, {-0.8, 0, 0}, {0.7, 0, 0}).status, PlanStatus::no_path);

  const ConfigurationSpace open = space.edited(SceneEdit().allow_contact("hand", "curtain"));
  const Plan result = plan(open, {-0.8, 0, 0}, {0.7, 0, 0});
  scene.obstacles.erase(scene.obstacles.begin());
  scene.allowed_contacts.clear();
  expect_sound_plan(scene, {-0.8, 0, 0}, {0.7, 0, 0}, {}, result);

  const Part again{"curtain", Box{{0.01, 4, 4}}};
  EXPECT_FALSE(
      open.edited(SceneEdit().remove_obstacle("curtain").add_obstacle(again)).is_free(origin));
}

TEST(Edit, ABadOneChangesNothingAndSaysWhy) {
  LiveSpace live{
      ConfigurationSpace(small_hand_among({{"post", Sphere{0.1}}, {"", Sphere{0.1}, {1, 1, 1}}}))};
  const auto refusal = [&](const SceneEdit& edit) { return error_from([&] { live.apply(edit); }); };
  EXPECT_EQ(refusal(SceneEdit().remove_obstacle("post").remove_obstacle("pots")),
            "there is no obstacle 'pots'; there are obstacles[1]");
  EXPECT_THAT(refusal(SceneEdit().add_obstacle({"post", Sphere{1}})), HasSubstr("'post' is taken"));
  EXPECT_THAT(refusal(SceneEdit().add_obstacle({"", Sphere{1}})), HasSubstr("needs a name"));
  EXPECT_THAT(refusal(SceneEdit().attach({"load", Sphere{-1}})),
              HasSubstr("gripper part 'load': the radius"));
  EXPECT_THAT(refusal(SceneEdit().move_obstacle("post", {NAN, 0, 0})), HasSubstr("coordinate"));
  EXPECT_THAT(refusal(SceneEdit().set_orientation({2, 0, 0, 0})), HasSubstr("unit quaternion"));
  EXPECT_THAT(refusal(SceneEdit().detach("hand")), HasSubstr("the gripper has no parts"));
  EXPECT_THAT(refusal(SceneEdit().allow_contact("foot", "post")),
              HasSubstr("no gripper part 'foot'"));
  EXPECT_THAT(refusal(SceneEdit().forbid_contact("hand", "post")),
              HasSubstr("no contact is allowed"));
  EXPECT_THAT(refusal(SceneEdit().replace_gripper_parts({{"foot", Sphere{1}}})),
              HasSubstr("there are hand"));
  EXPECT_FALSE(live.current().is_free(origin));
}

TEST(Edit, OpensTheFingersOfAUrdfGripper) {
  const auto fingers = [](double opening) {
    return load_urdf(CLEARWAY_SOURCE_DIR "/examples/parts/gripper.urdf",
                     {.name = "tool", .joints = {{"left_slide", opening}}});
  };
  Scene scene = small_hand_among({{"wall", Box{{4, 0.1, 4}}, {0, 0.5, 0}}});
  scene.gripper = fingers(0);
  const ConfigurationSpace opened = ConfigurationSpace(scene).edited(
      SceneEdit().attach({"payload", Sphere{0.01}}).replace_gripper_parts(fingers(0.04)));
  scene.gripper = fingers(0.04);
  scene.gripper.push_back({"payload", Sphere{0.01}});
  Random random(1);
  expect_same_answers(opened, ConfigurationSpace(scene), random);
  EXPECT_EQ(opened.scene().gripper.back().name, "payload");
  EXPECT_NE(opened.scene().gripper.at(1).position, fingers(0).at(1).position);
}

}  // namespace
}  // namespace clearway::testing
