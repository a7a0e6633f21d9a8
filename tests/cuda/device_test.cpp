// The CUDA backend. This file is built twice: on the emulated runtime, and on the real one, where
// it skips if there is no device.
#include <cstring>
#include <thread>

#include "clearway/scene_edit.hpp"
#include "cspace/build/heavy_geometry.hpp"
#include "cspace/device_trial.hpp"
#include "cuda/device_fixture.hpp"
#include "fixtures/answers.hpp"
#include "fixtures/guarantee_check.hpp"
#include "tools/planar/intersect.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;

class DeviceWorkcell : public OnDevice, public ::testing::WithParamInterface<const char*> {};

TEST_P(DeviceWorkcell, AgreesWithEveryExpectedAnswer) {
  SKIP_WITHOUT_WORKCELL_DATA();
  const ConfigurationSpace space = on_device(workcell_problem(GetParam()).scene);
  // The helper also asks single queries, and so the CPU, of this space from the device.
  expect_known_answers(GetParam(), space, [&](const Points& points, std::size_t size) {
    const Answers answers = answers_of(space, points, size);
    for (std::size_t i = 0; i < answers.free.size(); ++i)
      EXPECT_EQ(answers.free[i], answers.contacts[i].blocked() ? 0 : 1);
    return answers.contacts;
  });
}

INSTANTIATE_TEST_SUITE_P(Real, DeviceWorkcell, real_workcells,
                         [](const auto& test) { return test.param; });

TEST_F(OnDevice, KeepsTheGuarantee) {
  for (int seed = 0; seed < seed_count(14); ++seed) {
    SCOPED_TRACE(seed);
    GuaranteeCheck check(seed);
    const auto layer = [&](const char* name, std::size_t budget) {
      const ConfigurationSpace space =
          on_device(check.scene(), {.memory_budget = budget, .backend = Backend::cuda});
      return GuaranteeCheck::Layer{
          name, [space](const Points& points, detail::Want want) {
            const Answers answers = answers_of(space, points, points.size());
            if (wants_any(want)) return answers.free[0] == 1 ? detail::Hit{} : detail::Hit{0, 0};
            const Contact& contact = answers.contacts[0];
            if (!contact.blocked()) return detail::Hit{};
            return detail::Hit{contact.t, static_cast<detail::Index>(contact.obstacle),
                               static_cast<detail::Index>(contact.gripper_part)};
          }};
    };
    check.run({layer("all memory", 1U << 28), layer("least memory", 16U << 10)});
  }
}

TEST_F(OnDevice, BlocksAStartAtWhichOneBodyHoldsTheOther) {
  // The grain lies in the solid's wall when it is 0.35 from the solid's axis. No surfaces meet on
  // the first path, and they do later on the second. The third is in the hollow.
  const Mesh solid = cup_mesh(0.5, 0.8, 0.3, 12);
  const Box grain{{0.01, 0.01, 0.01}};
  const std::array<std::array<Vector3d, 2>, 3> paths{{{Vector3d(0.35, 0, 0), Vector3d(0.36, 0, 0)},
                                                      {Vector3d(0.35, 0, 0), Vector3d(0.9, 0, 0)},
                                                      {Vector3d(0, 0, 0), Vector3d(0.01, 0, 0)}}};
  const double height = 0.3;  // It is above the floor of the hollow.
  for (const bool is_gripper_solid : {false, true}) {
    Scene scene = is_gripper_solid ? scene_of(solid, {{"grain", grain, {0, 0, height}}})
                                   : scene_of(grain, {{"solid", solid, {0, 0, -height}}});
    scene.turn.kind = Turn::Kind::axis;
    const ConfigurationSpace space =
        on_device(scene, {.memory_budget = 64 << 10, .backend = Backend::cuda});
    const auto expect_held = [&](std::size_t size, const auto& pose_at) {
      std::vector<decltype(pose_at(Vector3d()))> poses;
      for (const auto& [from, to] : paths) {
        for (std::size_t k = 0; k < size; ++k) poses.push_back(pose_at(k == 0 ? from : to));
      }
      const Answers answers = answers_of(space, poses, size);
      EXPECT_THAT(answers.free, ::testing::ElementsAre(0, 0, 1)) << size;
      for (const Contact& contact : std::span(answers.contacts).first(2))
        EXPECT_THAT(contact, ::testing::FieldsAre(0, 0, 0)) << size;
      EXPECT_FALSE(answers.contacts[2].blocked()) << size;
    };
    for (const std::size_t size : {1, 2, 3, 4, 7})
      expect_held(size, [](const Vector3d& position) { return position; });
    for (const std::size_t size : {1, 2}) {
      expect_held(size, [](const Vector3d& position) { return AxisPose{position, 1}; });
      expect_held(size, [](const Vector3d& position) {
        return GripperPose{position, Eigen::Quaterniond(Eigen::AngleAxisd(1, Vector3d::UnitZ()))};
      });
    }
  }
}

TEST_F(OnDevice, AgreesWithTheCpuAmongHeavyMeshes) {
  Scene scene = scene_of(dented_ball(0.1, 72), {{"near", dented_ball(0.3, 72), {0.1, 0, 0}},
                                                {"far", dented_ball(0.3, 72), {-0.3, 0.4, 0}}});
  scene.bounds = {{-0.5, -0.5, -0.3}, {0.5, 0.5, 0.3}};
  scene.turn.kind = Turn::Kind::axis;
  const ConfigurationSpace space =
      on_device(scene, {.backend = Backend::cuda, .effort = Effort::quick});
  ASSERT_FALSE(detail::Space::of(space).view.bodies.moving.clusters.empty());
  for (const std::size_t size : {1, 2, 4}) {
    const Points points = random_points(scene, 150 * size);
    expect_like_cpu(scene, points, size, answers_of(space, points, size));
  }
  const auto poses = random_poses<AxisPose>(scene, 60, 2);
  for (const std::size_t size : {1, 2})
    expect_like_cpu(scene, poses, size, answers_of(space, poses, size));
}

TEST_F(OnDevice, SumsVoxelsAndSilhouettesAsTheCpuDoes) {
  const Scene scene = thin_walled_scene();
  const ConfigurationSpace gpu =
      on_device(scene, {.memory_budget = 1 << 20, .backend = Backend::cuda});
  const ConfigurationSpace cpu(scene, {.memory_budget = 1 << 20, .backend = Backend::cpu});
  ASSERT_FALSE(detail::Space::of(gpu).data.sums->silhouettes.empty());
  const auto& ours = detail::Space::of(gpu).data.arrays.occupancies;
  const auto& theirs = detail::Space::of(cpu).data.arrays.occupancies;
  ASSERT_EQ(ours.size(), theirs.size());
  // A fused rounding may leave a voxel mixed that the other settles.
  std::size_t others = 0;
  for (std::size_t i = 0; i < ours.size(); ++i) others += ours[i] != theirs[i] ? 1 : 0;
  EXPECT_LE(others, ours.size() / 100);
  const Points points = random_points(scene, 600);
  expect_like_cpu(scene, points, 1, answers_of(gpu, points, 1));
}

TEST_F(OnDevice, AgreesWithTheCpuOutsideTheToleranceBand) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    const Scene scene = random_scene(seed);
    const ConfigurationSpace space = on_device(
        scene, {.memory_budget = seed % 4 == 3 ? 16U << 10 : 1U << 28, .backend = Backend::cuda});
    for (const std::size_t size : {1, 2, 3, 4, 16}) {
      const Points points = random_points(scene, size * (size == 1 ? 3000 : 150));
      expect_like_cpu(scene, points, size, answers_of(space, points, size));
    }
  }
}

TEST_F(OnDevice, IntersectsCurvesAsTheCpuDoes) {
  Random random(1);
  const auto draw = [&](int count) {
    BezierCurve curve;
    while (count-- > 0) curve.points.emplace_back(random.vector(-1, 1).head<2>());
    return curve;
  };
  std::vector<BezierCurve> curves;
  std::vector<Element> figures;
  for (int i = 0; i < 300; ++i) {
    curves.push_back(draw(2 + i % 15));
    figures.push_back(i % 4 == 0   ? Element(draw(5))
                      : i % 4 == 1 ? Element(Arc{{0, 0}, 0.4})
                      : i % 4 == 2 ? Element(Line())
                                   : trim(curves.back(), 0.2, 0.7));
  }
  const auto found = detail::intersect_batch(curves, figures, {.backend = Backend::cuda}, driver());
  for (std::size_t i = 0; i < curves.size(); ++i) {
    const Intersections expected = intersect(curves[i], figures[i]);
    ASSERT_EQ(found[i].hits.size(), expected.hits.size());
    ASSERT_EQ(found[i].overlaps.size(), i % 4 == 3 ? 1U : 0U);
    for (std::size_t k = 0; k < expected.hits.size(); ++k)
      EXPECT_NEAR(found[i].hits[k].t, expected.hits[k].t, 1e-9);
  }
}

TEST_F(OnDevice, BuildsTheSameArraysAsTheCpu) {
  for (const std::uint64_t seed : {1, 2, 3, 5}) {
    const ConfigurationSpace device_space = on_device(random_scene(seed));
    const ConfigurationSpace cpu_space(random_scene(seed), {.backend = Backend::cpu});
    const auto& ours = detail::Space::of(device_space).data.arrays;
    const auto& theirs = detail::Space::of(cpu_space).data.arrays;
    ASSERT_EQ(ours.cells.size(), theirs.cells.size());
    ASSERT_EQ(ours.planes.size(), theirs.planes.size());
    ASSERT_EQ(ours.occupancies.size(), theirs.occupancies.size());
    ASSERT_EQ(ours.boxes.size(), theirs.boxes.size());
    EXPECT_EQ(std::memcmp(ours.boxes.data(), theirs.boxes.data(),
                          ours.boxes.size() * sizeof(detail::BoxBlock)),
              0);
    // Fused multiply-adds round otherwise, which can tip a voxel that a plane only grazes.
    for (std::size_t i = 0; i < ours.planes.size() * detail::block_width; ++i) {
      ASSERT_NEAR(ours.planes[i / 16].outer[i % 16], theirs.planes[i / 16].outer[i % 16], 1e-6);
      ASSERT_NEAR(ours.planes[i / 16].inner[i % 16], theirs.planes[i / 16].inner[i % 16], 1e-6);
    }
    std::size_t differing = 0;
    for (std::size_t i = 0; i < ours.occupancies.size(); ++i)
      differing += ours.occupancies[i] != theirs.occupancies[i] ? 1 : 0;
    EXPECT_LE(differing, ours.occupancies.size() / 1000);
  }
}

TEST_F(OnDevice, TakesAnySizeOfBatchInChunks) {
  limits = {.chunk_queries = 300, .cell_warps = 7, .tree_warps = 5};
  const Scene scene = random_scene(1);
  const ConfigurationSpace space = on_device(scene);
  for (const std::size_t count : {0, 1, 127, 128, 129, 300, 301, 1555}) {
    for (const std::size_t size : {1, 2}) {
      const Points points = random_points(scene, count * size);
      expect_like_cpu(scene, points, size, answers_of(space, points, size));
      expect_like_cpu(scene, points, size, answers_in_device_memory(space, points, size));
    }
  }
}

TEST_F(OnDevice, ABatchThatFillsTheDeviceRepeatsTheAnswersOfASmallOne) {
  const Scene scene = random_scene(1);
  const ConfigurationSpace space = on_device(scene);
  const auto expect_repeats = [&](const auto& few, std::size_t count) {
    const Answers expected = answers_of(space, few, 1);
    std::decay_t<decltype(few)> many;
    for (std::size_t i = 0; i < count; ++i) many.push_back(few[i % few.size()]);
    std::vector<std::uint8_t> free(count, 9);
    space.are_free(many, 1, free);
    for (std::size_t i = 0; i < count; ++i) ASSERT_EQ(free[i], expected.free[i % few.size()]) << i;
    std::vector<Contact> contacts(count, Contact{-1, 99});
    space.first_contacts(many, 1, contacts);
    for (std::size_t i = 0; i < count; ++i)
      ASSERT_EQ(contacts[i].obstacle, expected.contacts[i % few.size()].obstacle) << i;
  };
  expect_repeats(random_points(scene, 997), 2 * limits.chunk_queries + 1);
  expect_repeats(random_poses<GripperPose>(scene, 997, 1), 10 * limits.tree_warps + 1);
}

TEST_F(OnDevice, QueriesASpaceThatTheCpuBuilt) {
  const Scene scene = random_scene(5);
  const Points points = random_points(scene, 600);
  expect_like_cpu(scene, points, 2, answers_in_device_memory(on_device(scene, {}), points, 2));
}

TEST_F(OnDevice, BlocksNonsenseAndTakesAnEmptyScene) {
  const Answers answers = answers_of(on_device(scene_of(Sphere{0.1}, {})),
                                     Points{{0, 0, 0}, {NAN, 0, 0}, {0, 2, 0}}, 1);
  EXPECT_THAT(answers.free, ::testing::ElementsAre(1, 0, 0));
  EXPECT_EQ(answers.contacts[1].obstacle, Contact::out_of_bounds);
}

TEST_F(OnDevice, AgreesWithTheCpuOnShortPathsThatGrazeAnObstacle) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    const Scene scene = random_scene(seed);
    const ConfigurationSpace space = on_device(scene);
    Random random(seed);
    for (const std::size_t size : {1, 2, 3, 4}) {
      Points points;
      for (int tries = 0; tries < 4000 && points.size() < 300 * size; ++tries) {
        const Vector3d from = random.within(scene.bounds);
        const Vector3d to = random.within(scene.bounds);
        const Contact contact = space.first_contact(from, to);
        if (contact.t == 0 || !contact.blocked()) continue;
        const Vector3d place = from + (to - from) * contact.t;
        const Vector3d out = space.nearest(place).gradient;
        const Vector3d along =
            random.vector(-1, 1).cross(out) * std::pow(10, random.between(-3, -0.5));
        for (std::size_t k = 0; k < size; ++k) {
          const double share = static_cast<double>(k) - static_cast<double>(size - 1) / 2;
          points.emplace_back(place + along * share +
                              out * scene.tolerance * random.between(-4, 6));
        }
      }
      expect_like_cpu(scene, points, size, answers_of(space, points, size));
    }
  }
}

TEST_F(OnDevice, AgreesWithTheCpuOnPosesAndTurningMotions) {
  for (std::uint64_t seed = 0; seed < 9; ++seed) {
    SCOPED_TRACE(seed);
    Scene scene = random_scene(seed);
    if (seed % 3 != 2) scene.turn = {Turn::Kind::axis, Random(seed).vector(-1, 1)};
    if (seed % 3 == 1) scene.turn.max = 3;
    const ConfigurationSpace space =
        on_device(scene, {.memory_budget = 2 << 20, .backend = Backend::cuda});
    for (const std::size_t size : {1, 2}) {
      const auto about_axis = random_poses<AxisPose>(scene, 1000 / size / size, size);
      expect_like_cpu(scene, about_axis, size, answers_of(space, about_axis, size));
      const auto any = random_poses<GripperPose>(scene, 400 / size / size, size);
      expect_like_cpu(scene, any, size, answers_of(space, any, size));
    }
  }
}

TEST_F(OnDevice, AHalfTurnThatMayGoEitherWayIsFreeOnlyIfBothAre) {
  Scene scene = scene_of(Box{{0.4, 0.02, 0.02}}, {{"post", Box{{0.02, 0.02, 1}}, {0.2, 0.2, 0}}});
  scene.gripper[0].position = {0.2, 0, 0};
  const auto about_z = [](double z, double w) { return GripperPose{{0, 0, 0}, {w, 0, 0, z}}; };
  const std::vector poses{about_z(0, 1), about_z(1, 0),  about_z(0, 1), about_z(-1, 0),
                          about_z(1, 1), about_z(-1, 1), about_z(1, 1), about_z(1, -1)};
  EXPECT_THAT(answers_of(on_device(scene), poses, 2).free, ::testing::ElementsAre(0, 1, 0, 0));
}

TEST_F(OnDevice, BuildsTheSameSlicesAsTheCpu) {
  for (const std::uint64_t seed : {1, 2, 3, 5}) {
    Scene scene = random_scene(seed);
    scene.turn = {Turn::Kind::axis, {1, 2, 3}};
    const ConfigurationSpace device_space =
        on_device(scene, {.backend = Backend::cuda, .effort = Effort::quick});
    const ConfigurationSpace cpu_space(scene, {.backend = Backend::cpu, .effort = Effort::quick});
    const detail::Slices& ours = detail::Space::of(device_space).slices;
    const detail::Slices& theirs = detail::Space::of(cpu_space).slices;
    ASSERT_GT(ours.cells.size(), 1U);
    ASSERT_EQ(ours.cells.size(), theirs.cells.size());
    for (std::size_t i = 0; i < ours.cells.size(); ++i)
      ASSERT_EQ(bytes_of(ours.cells[i]), bytes_of(theirs.cells[i]));
    const std::size_t places = ours.grids.numbers.size();
    ASSERT_EQ(places, theirs.grids.numbers.size());
    std::size_t differing = 0;
    for (std::size_t i = 0; i < places * detail::Brick::word_count; ++i) {
      const auto word_in = [&](const detail::Slices& slices) {
        return slices.grids.bricks[slices.grids.numbers[i % places]].words[i / places];
      };
      differing += word_in(ours) != word_in(theirs) ? 1 : 0;
    }
    EXPECT_LE(differing, ours.shape.count * ours.shape.grid.word_count() / 200);
    // Single queries go through the slices' cells, on the CPU.
    const auto poses = random_poses<AxisPose>(scene, 300, 2);
    Answers answers(300);
    for (std::size_t i = 0; i < 300; ++i) {
      answers.free[i] = device_space.is_free(poses[2 * i], poses[2 * i + 1]) ? 1 : 0;
      answers.contacts[i] = device_space.first_contact(poses[2 * i], poses[2 * i + 1]);
    }
    expect_like_cpu(scene, poses, 2, answers);
  }
}

TEST_F(OnDevice, TakesFloatsInHostAndDeviceMemory) {
  const Scene scene = random_scene(1);
  const ConfigurationSpace space = on_device(scene);
  std::vector<Eigen::Vector3f> floats;
  Points same;
  for (const Vector3d& point : random_points(scene, 1200)) floats.emplace_back(point.cast<float>());
  for (const Eigen::Vector3f& point : floats) same.emplace_back(point.cast<double>());
  for (const std::size_t size : {1, 2, 4}) {
    const Answers answers = answers_of(space, floats, size);
    expect_like_cpu(scene, same, size, answers);
    const auto numbers = upload<float>({floats[0].data(), 3 * floats.size()}, nullptr);
    const runtime::DeviceArray<std::uint8_t> free(answers.free.size(), nullptr);
    space.are_free({.count = free.size(), .points_per_query = size, .float_points = numbers.data()},
                   free.data());
    EXPECT_EQ(download(free.view(), nullptr), answers.free);
  }
}

TEST_F(OnDevice, AWorkspaceTakesPosesInPartsAndServesOneSpace) {
  const Scene scene = random_scene(1);
  const ConfigurationSpace space = on_device(scene);
  const DeviceWorkspace workspace = space.prepare_device(70);
  const auto poses = random_poses<GripperPose>(scene, 200, 2);
  const auto numbers = upload<double>({poses[0].position.data(), 7 * poses.size()}, nullptr);
  const runtime::DeviceArray<std::uint8_t> free(200, nullptr);
  const DeviceBatch batch{numbers.data(), 200, 2, nullptr, nullptr, Turn::Kind::free, &workspace};
  space.are_free(batch, free.data());
  EXPECT_EQ(download(free.view(), nullptr), answers_of(space, poses, 2).free);
  EXPECT_THAT(error_from([&] { on_device(scene).are_free(batch, free.data()); }),
              ::testing::HasSubstr("prepared by another space"));
}

TEST_F(OnDevice, AnswersForASpaceAndItsEditsInTurn) {
  Scene scene = random_scene(2);
  std::vector<ConfigurationSpace> spaces{on_device(scene)};
  Random random(2);
  for (const std::size_t size : {2000, 3000}) {
    PointCloud frame{random_points(scene, size), 0.004};
    SceneEdit edit;
    if (size == 3000) edit.remove_obstacle("frame");
    spaces.push_back(spaces.back().edited(edit.add_obstacle({"frame", frame})));
    spaces.push_back(spaces.back().edited(SceneEdit().add_obstacle(
        {std::to_string(size), Sphere{0.1}, random.within(scene.bounds)})));
  }
  const Points points = random_points(scene, 600);
  for (const std::size_t i : {0, 1, 2, 0, 4, 3, 2})
    expect_like_cpu(spaces[i].scene(), points, 1, answers_of(spaces[i], points, 1));
}

TEST_F(OnDevice, PassesItsTrial) {
  const detail::Trial trial = detail::try_out(driver(), 0);
  EXPECT_EQ(trial.fault, "");
  // The report for a GPU's owner prints these.
  for (const detail::JobTimes& times : trial.times.all) {
    EXPECT_GT(times.cpu_per_item, 0);
    std::printf("trial: CPU %.3g s an item; device %.3g s a job and %.3g s an item\n",
                times.cpu_per_item, times.device_per_job, times.device_per_item);
  }
}

TEST_F(OnDevice, ServesSeveralThreads) {
  const Scene scene = random_scene(1);
  const ConfigurationSpace space = on_device(scene);
  const auto ask = [&](std::size_t size) {
    const Points points = random_points(scene, 400 * size);
    expect_like_cpu(scene, points, size, answers_of(space, points, size));
    expect_like_cpu(scene, points, size, answers_in_device_memory(space, points, size));
  };
  const std::array callers{std::jthread(ask, 1), std::jthread(ask, 2), std::jthread(ask, 3)};
}

}  // namespace
}  // namespace clearway::testing
