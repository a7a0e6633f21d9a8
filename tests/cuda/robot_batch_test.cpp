// A robot's batches on the device, beside the CPU.
#include "clearway/scene_edit.hpp"
#include "cuda/device_fixture.hpp"
#include "fixtures/images.hpp"
#include "fixtures/robots.hpp"

namespace clearway::testing {
namespace {

using ::testing::HasSubstr;

class RobotOnDevice : public OnDevice {
 protected:
  static SpaceOptions quiet_cpu() {
    return {.backend = Backend::cpu, .on_warning = [](const std::string&) {}};
  }

  /// Most motions start free. Some states lie beyond a range, and one number is not finite.
  static std::vector<double> random_queries(const RobotSpace& space, std::size_t count,
                                            std::size_t size) {
    Random random(count);
    const JointLimits& ranges = space.robot().limits();
    std::vector<double> numbers;
    for (std::size_t i = 0; i < count; ++i) {
      JointVector state = random_state(random, ranges);
      for (std::size_t tries = 0; tries < 10 * size - 9 && !space.is_free(state); ++tries)
        state = random_state(random, ranges);
      if (size == 2) numbers.insert(numbers.end(), state.begin(), state.end());
      state += (random_state(random, ranges) - state) * (i % 8 == 0   ? -0.9
                                                         : i % 2 == 0 ? 0.5
                                                                      : 0.1);
      numbers.insert(numbers.end(), state.begin(), state.end());
    }
    numbers.back() = NAN;
    return numbers;
  }

  /// Two spaces that keep the guarantee differ only while a pair is within the tolerance.
  static void expect_contacts_like(const RobotSpace& cpu, const RobotSpace& gpu, std::size_t size) {
    constexpr std::size_t count = 150;
    const std::vector<double> numbers = random_queries(cpu, count, size);
    std::vector<std::uint8_t> free(count, 9);
    std::vector<RobotContact> ours(count, {-1});
    std::vector<RobotContact> theirs(count);
    gpu.are_free(numbers, size, free);
    gpu.first_contacts(numbers, size, ours);
    cpu.first_contacts(numbers, size, theirs);
    const Eigen::Index joints = cpu.robot().limits().min.size();
    const Eigen::Map<const Eigen::MatrixXd> states(numbers.data(), joints,
                                                   std::ssize(numbers) / joints);
    for (std::size_t i = 0; i < count; ++i) {
      SCOPED_TRACE(i);
      const auto first = static_cast<Eigen::Index>(i * size);
      const auto room_at = [&](double t) {
        const JointVector state =
            states.col(first) + (states.col(first + (size == 2 ? 1 : 0)) - states.col(first)) * t;
        return std::min(cpu.distance(state, 1, Pairs::self),
                        cpu.distance(state, 1, Pairs::obstacles) - cpu.clearance());
      };
      ASSERT_EQ(free[i], ours[i].blocked() ? 0 : 1);
      if (ours[i].obstacle == Contact::out_of_bounds) {
        ASSERT_NEAR(ours[i].t, theirs[i].t, 1e-9);
        ASSERT_EQ(theirs[i].obstacle, Contact::out_of_bounds);
        continue;
      }
      ASSERT_EQ(ours[i].blocked(), theirs[i].blocked());
      if (!ours[i].blocked()) continue;
      ASSERT_LE(room_at(ours[i].t), cpu.tolerance());
      ASSERT_NEAR(ours[i].t, theirs[i].t, 0.01);
      ASSERT_TRUE(ours[i].t == 0 ? theirs[i].t == 0 : room_at(ours[i].t) > -cpu.tolerance());
      if (ours[i].t == 0) continue;
      ASSERT_EQ(cpu.obstacle_name(ours[i]), cpu.obstacle_name(theirs[i]));
      ASSERT_EQ(ours[i].link, theirs[i].link);
    }
  }

  static void expect_distances_like(const RobotSpace& cpu, const RobotSpace& gpu, double limit,
                                    Pairs pairs) {
    constexpr std::size_t count = 40;
    const std::vector<double> states = random_queries(cpu, count, 1);
    std::array distances{std::vector(count, -1.0), std::vector(count, -2.0)};
    std::array gradients{std::vector(states.size(), -1.0), std::vector(states.size(), -2.0)};
    gpu.distances(states, distances[0], gradients[0], limit, pairs);
    cpu.distances(states, distances[1], gradients[1], limit, pairs);
    const std::size_t joints = states.size() / count;
    std::size_t others = 0;
    for (std::size_t i = 0; i < count; ++i) {
      if (distances[0][i] != distances[1][i]) {
        ASSERT_NEAR(distances[0][i], distances[1][i], cpu.tolerance()) << i;
      }
      double most = 0;
      for (std::size_t j = i * joints; j < (i + 1) * joints; ++j)
        most = std::max(most, std::fabs(gradients[0][j] - gradients[1][j]));
      others += most < 1e-3 ? 0 : 1;
    }
    // Where two pairs of pieces are as near to within the tolerance, either gradient is right.
    EXPECT_LE(others, count / 10);
  }

  static void expect_like(const RobotSpace& cpu, const RobotSpace& gpu) {
    for (const std::size_t size : {1, 2}) expect_contacts_like(cpu, gpu, size);
    expect_distances_like(cpu, gpu, unlimited, Pairs::obstacles);
    expect_distances_like(cpu, gpu, unlimited, Pairs::self);
    expect_distances_like(cpu, gpu, 0.03, Pairs::all);
  }
};

TEST_F(RobotOnDevice, AgreesWithTheCpuOnRandomRobots) {
  limits.chunk_queries = 64;
  for (int seed = 0; seed < seed_count(4); ++seed) {
    SCOPED_TRACE(seed);
    const RobotDescription description = random_robot(seed, 3 + seed % 4);
    const RobotSpace cpu(Robot(description, quiet_cpu()), random_workcell(seed, description),
                         quiet_cpu());
    expect_like(cpu, on_device(cpu.robot(), cpu.scene()));
  }
}

TEST_F(RobotOnDevice, AgreesWithTheCpuAmongImagesHeavyMeshesAndSolids) {
  const Robot arm(jointed_arm(7));
  const Scene scene{.obstacles = {noisy_camera(1, {0.1, -0.5, 0.9}, {0.5, 0.2, 0.4}, 0.7),
                                  {"rock", dented_ball(0.35, 24), {-0.6, 0.1, 0.4}}},
                    .clearance = 0.005};
  const RobotSpace cpu(arm, scene);
  const RobotSpace gpu = on_device(arm, scene);
  expect_like(cpu, gpu);
  const SceneEdit edit = SceneEdit()
                             .attach({"load", cup_mesh(0.05, 0.1, 0.01, 6), {0, 0, 0.15}})
                             .allow_contact("load", "rock");
  expect_contacts_like(cpu.edited(edit), gpu.edited(edit), 2);
}

TEST_F(RobotOnDevice, ANeedleMeetsAWireBetweenTwoStations) {
  const Scene scene{.obstacles = {{"wire", Capsule{1e-4, 1}, {0.7, 0, 0.3}}}};
  const RobotSpace space = on_device(Robot(needle_scara()), scene);
  const std::vector<double> motions{-1, 0, 0, 1.03, 0, 0, -1, 1, 0, 1.03, 1, 0};
  std::array<RobotContact, 2> contacts;
  space.first_contacts(motions, 2, contacts);
  EXPECT_NEAR(contacts[0].t, space.first_contact(state_of({-1, 0, 0}), state_of({1.03, 0, 0})).t,
              1e-3);
  EXPECT_EQ(contacts[0].obstacle, 0);
  EXPECT_FALSE(contacts[1].blocked());
}

TEST_F(RobotOnDevice, FloatsInDeviceMemoryGoInPartsAndIntoAGraph) {
  const Robot arm(jointed_arm(6));
  const Scene scene{.obstacles = {{"floor", Box{{3, 3, 0.1}}, {0, 0, -0.06}}}};
  const RobotSpace space = on_device(arm, scene);
  const std::vector<double> given = random_queries(space, 100, 2);
  const std::vector<float> floats(given.begin(), given.end());
  const std::vector<double> doubles(floats.begin(), floats.end());
  std::vector<std::uint8_t> expected(100);
  std::vector<double> expected_distances(200);
  space.are_free(doubles, 2, expected);
  space.distances(doubles, expected_distances);

  const runtime::OwnedHandle stream = runtime::new_stream();
  const auto states = upload<float>(floats, stream.get());
  const std::array free{runtime::DeviceArray<std::uint8_t>(100, stream.get()),
                        runtime::DeviceArray<std::uint8_t>(100, stream.get())};
  const runtime::DeviceArray<double> distances(200, stream.get());
  DeviceBatch batch{
      .count = 100, .points_per_query = 2, .stream = stream.get(), .float_points = states.data()};
  space.are_free(batch, free[0].data());
  const DeviceWorkspace workspace = space.prepare_device(30);
  runtime::begin_capture(stream.get());
  EXPECT_THAT(error_from([&] { space.are_free(batch, free[1].data()); }),
              HasSubstr("prepare_device"));
  batch.workspace = &workspace;
  space.are_free(batch, free[1].data());
  EXPECT_THAT(error_from([&] { space.distances(batch, distances.data()); }),
              HasSubstr("1 state, not 2"));
  batch.count = 200;
  batch.points_per_query = 1;
  space.distances(batch, distances.data());
  runtime::end_capture(stream.get())();
  for (const auto& flags : free) EXPECT_EQ(download(flags.view(), stream.get()), expected);
  EXPECT_EQ(download(distances.view(), stream.get()), expected_distances);
  EXPECT_THAT(error_from([&] { on_device(arm, scene).are_free(batch, free[0].data()); }),
              HasSubstr("another space"));
}

}  // namespace
}  // namespace clearway::testing
