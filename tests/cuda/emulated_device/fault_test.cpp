// What only an emulated device can show: failures on demand, and what is allocated and queued.
#include <thread>

#include "clearway/scene_edit.hpp"
#include "cuda/device_fixture.hpp"
#include "emulator.hpp"

namespace clearway::testing {
namespace {

using runtime::emulator;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

class DeviceFault : public OnDevice {
 protected:
  void SetUp() override {
    OnDevice::SetUp();
    clock = runtime::now;
    runtime::device_of_context() = -1;
    emulator() = {};
  }
  void TearDown() override {
    OnDevice::TearDown();
    EXPECT_EQ(emulator().device_bytes_in_use, 0U);
    emulator() = {};
  }

  /// As if the device had passed its trial, and had been the quicker for jobs of 1,000 items.
  static void trust_the_device() {
    detail::Trial trial;
    trial.times.all.fill({1, 999, 0});
    record->add_cpu_seconds(1);
    record->trial_of(0, [&] { return trial; });
  }

  /// How many kernels a batch of so many positions launches.
  std::size_t launches_for(const ConfigurationSpace& space, std::size_t count) const {
    const Points points = random_points(scene_, count);
    std::vector<std::uint8_t> free(count, 9);
    emulator().kernel_threads.clear();
    space.are_free(points, 1, free);
    for (std::size_t i = 0; i < count; ++i) EXPECT_EQ(free[i] == 1, space.is_free(points[i])) << i;
    return emulator().kernel_threads.size();
  }

  Scene scene_ = scene_of(Box{{0.1, 0.1, 0.1}}, {{"drum", Cylinder{0.4, 1}}});
  std::vector<std::string> warnings_;
  SpaceOptions automatic_{.memory_budget = 64 << 10, .on_warning = [this](const std::string& text) {
                            warnings_.push_back(text);
                          }};
  SpaceOptions cuda_{.memory_budget = 64 << 10, .backend = Backend::cuda};
};

TEST_F(DeviceFault, AutomaticWaitsUntilTheCpuHasSpentWhatATrialCosts) {
  emulator().seconds_per_reading = 0.1;
  const ConfigurationSpace space = on_device(scene_, automatic_);
  for (int i = 0; i < 3; ++i) launches_for(space, 1000);
  EXPECT_EQ(emulator().calls, 0);
  EXPECT_GT(launches_for(space, 1000), 0U);
  EXPECT_THAT(warnings_, ElementsAre());
}

TEST_F(DeviceFault, AutomaticTakesItsThresholdsFromTheTimesOfItsTrial) {
  record->add_cpu_seconds(1);
  // By this clock, any job takes the CPU as long as the trial's 8,192 queries do.
  const ConfigurationSpace quick = on_device(scene_, automatic_);
  launches_for(quick, 20000);
  EXPECT_GT(launches_for(quick, 20000), 0U);
  EXPECT_EQ(launches_for(quick, 300), 0U);

  record.emplace().add_cpu_seconds(1);
  emulator().seconds_per_thread = 1e-6;
  const ConfigurationSpace slow = on_device(scene_, automatic_);
  launches_for(slow, 20000);
  EXPECT_EQ(launches_for(slow, 20000), 0U);
  EXPECT_THAT(warnings_, ElementsAre());
}

TEST_F(DeviceFault, AutomaticRefusesADeviceThatCallsABlockedQueryFree) {
  record->add_cpu_seconds(1);
  emulator().garbles_results = true;
  const ConfigurationSpace space = on_device(scene_, automatic_);
  launches_for(space, 20000);
  EXPECT_EQ(launches_for(space, 20000), 0U);
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("it called a blocked")));
  EXPECT_THAT(error_from([&] { on_device(scene_, automatic_).are_free(DeviceBatch{}, nullptr); }),
              HasSubstr("it called a blocked"));
}

TEST_F(DeviceFault, AutomaticWarnsOnceAndGoesOnWhicheverCallFails) {
  trust_the_device();
  const Points points = random_points(scene_, 3000);
  limits.chunk_queries = 1000;
  const auto run = [&](const ConfigurationSpace& space) {
    std::vector<std::uint8_t> free(points.size(), 9);
    space.are_free(points, 1, free);
    return free;
  };
  const std::vector<std::uint8_t> expected = run(on_device(scene_, automatic_));
  // The first run also took the pinned memory that all later ones share.
  emulator() = {};
  run(on_device(scene_, automatic_));
  for (long call = emulator().calls - 1; call >= 0; --call) {
    emulator() = {.failing_call = call};
    warnings_.clear();
    const ConfigurationSpace space = on_device(scene_, automatic_);
    ASSERT_EQ(run(space), expected) << call;
    run(space);
    ASSERT_THAT(warnings_, ElementsAre(HasSubstr("emulated fault"))) << call;
    ASSERT_EQ(emulator().device_bytes_in_use, 0U) << call;
    ASSERT_THAT(emulator().misuses, ElementsAre()) << call;
  }
}

TEST_F(DeviceFault, AutomaticBuildsOnTheCpuWhenTheDeviceIsFullAndComesBackToIt) {
  trust_the_device();
  Random random(1);
  scene_.gripper.resize(30, scene_.gripper[0]);
  scene_.obstacles.resize(40, {"", Box{{0.1, 0.1, 0.1}}});
  for (Part& obstacle : scene_.obstacles) obstacle.position = random.vector(-1, 1);
  for (Part& part : scene_.gripper) part.position = random.vector(-0.05, 0.05);
  emulator().device_memory = 1 << 16;
  emulator().seconds_per_reading = 1000;
  automatic_.memory_budget = 256 << 20;
  const ConfigurationSpace space = on_device(scene_, automatic_);
  EXPECT_GE(space.statistics().cells, 1000U);
  EXPECT_EQ(launches_for(space, 1000), 0U);
  emulator().device_memory = 1 << 30;
  EXPECT_GT(launches_for(space, 1 << 16), 0U);
  EXPECT_THAT(warnings_, ElementsAre(HasSubstr("out of emulated memory")));
}

TEST_F(DeviceFault, CudaThrowsWhicheverCallOfABuildFails) {
  scene_.turn.kind = Turn::Kind::axis;
  cuda_.effort = Effort::quick;
  // The first run also takes the pinned memory that all later ones share.
  for (int run = 0; run < 2; ++run) {
    emulator() = {};
    static_cast<void>(on_device(scene_, cuda_).prepare_device(10));
  }
  ASSERT_GT(emulator().calls, 50);
  for (long call = emulator().calls - 1; call >= 0; --call) {
    emulator() = {.failing_call = call};
    ASSERT_THAT(error_from([&] { return on_device(scene_, cuda_).prepare_device(10); }),
                HasSubstr("emulated fault"))
        << call;
    ASSERT_EQ(emulator().device_bytes_in_use, 0U) << call;
    ASSERT_THAT(emulator().misuses, ElementsAre()) << call;
  }
}

TEST_F(DeviceFault, ASpaceAnswersRightlyAfterWhicheverCallOfItsFirstBatchFails) {
  const Points points = random_points(scene_, 200);
  const Answers expected = answers_of(on_device(scene_, cuda_), points, 1);
  const SceneEdit edit = SceneEdit().move_obstacle("drum", {0, 0, 0});
  scene_.obstacles[0].position = {0.5, 0, 0};
  for (long call = 0;; ++call) {
    const ConfigurationSpace space = on_device(scene_, cuda_).edited(edit);
    emulator().failing_call = emulator().calls + call;
    if (error_from([&] { answers_of(space, points, 1); }) != "emulated fault") break;
    ASSERT_EQ(answers_of(space, points, 1).free, expected.free) << call;
  }
}

TEST_F(DeviceFault, ABatchThatDoesNotFitIsSplitAndOneThatCannotIsRefused) {
  const ConfigurationSpace space = on_device(scene_, cuda_);
  const Points points = random_points(scene_, 5000);
  answers_of(space, Points(1, {0, 0, 0}), 1);
  emulator().device_memory = emulator().device_bytes_in_use + 100;
  EXPECT_THAT(error_from([&] { answers_of(space, points, 1); }),
              HasSubstr("out of emulated memory"));
  emulator().device_memory += 20000;
  expect_like_cpu(scene_, points, 1, answers_of(space, points, 1));
}

TEST_F(DeviceFault, BuffersAreReusedAndTwoStreamsOverlap) {
  limits.chunk_queries = 400;
  const ConfigurationSpace space = on_device(scene_, cuda_);
  const Points points = random_points(scene_, 5000);
  answers_of(space, points, 1);
  const long allocations = emulator().counts.allocations;
  answers_of(space, points, 1);
  EXPECT_EQ(emulator().counts.allocations, allocations);
  EXPECT_EQ(emulator().most_streams_busy, 2U);
}

TEST_F(DeviceFault, PinnedMemoryIsNotStagedAndPageableMemoryIs) {
  const ConfigurationSpace space = on_device(scene_, cuda_);
  const Points points = random_points(scene_, 500);
  answers_of(space, points, 1);
  EXPECT_THAT(emulator().host_memory_in_copies, Not(Contains(points.data())));
  const runtime::PinnedMemory numbers = runtime::borrow_pinned(500 * sizeof(points[0]));
  const runtime::PinnedMemory free = runtime::borrow_pinned(500);
  auto* pinned = reinterpret_cast<Eigen::Vector3d*>(numbers.get());
  std::ranges::copy(points, pinned);
  emulator().host_memory_in_copies.clear();
  space.are_free({pinned, 500}, 1, {reinterpret_cast<std::uint8_t*>(free.get()), 500});
  EXPECT_THAT(emulator().host_memory_in_copies,
              ::testing::UnorderedElementsAre(numbers.get(), free.get()));
}

TEST_F(DeviceFault, NoBatchOfAWorkspaceAllocatesWaitsOrLoadsAKernel) {
  const ConfigurationSpace space = on_device(scene_, cuda_);
  const DeviceWorkspace workspace = space.prepare_device(4);
  const auto numbers = upload<double>(std::vector(1000, 0.5), nullptr);
  const runtime::DeviceArray<Contact> results(10, nullptr);
  const runtime::CallCounts before = emulator().counts;
  for (const Turn::Kind turn : {Turn::Kind::none, Turn::Kind::axis, Turn::Kind::free}) {
    for (std::size_t size = 1; size <= (turn == Turn::Kind::none ? 16 : 2); ++size) {
      const DeviceBatch batch{numbers.data(), 10, size, nullptr, nullptr, turn, &workspace};
      space.are_free(batch, reinterpret_cast<std::uint8_t*>(results.data()));
      space.first_contacts(batch, results.data());
    }
  }
  EXPECT_EQ(emulator().counts, before);
  runtime::synchronize(nullptr);
}

TEST_F(DeviceFault, TheEndOfASpaceDoesNotWait) {
  std::optional<ConfigurationSpace> space = on_device(scene_, cuda_);
  answers_in_device_memory(*space, random_points(scene_, 100), 1);
  const long synchronizations = emulator().counts.synchronizations;
  space.reset();
  EXPECT_EQ(emulator().counts.synchronizations, synchronizations);
}

TEST_F(DeviceFault, AThreadThatChoseNoDeviceEditsAsksAndEndsASpaceOnItsDevice) {
  runtime::device_of_context() = 1;
  std::optional<ConfigurationSpace> space = on_device(scene_, cuda_);
  std::jthread([&] {
    space = space->edited(SceneEdit().add_obstacle({"ball", Sphere{0.1}, {0.7, 0, 0}}));
    EXPECT_GT(launches_for(*space, 500), 0U);
    space.reset();
    EXPECT_EQ(runtime::device_of_context(), -1);
  }).join();
  EXPECT_THAT(emulator().devices_with_context, ElementsAre(1));
  EXPECT_EQ(runtime::device_of_context(), 1);
}

TEST_F(DeviceFault, ACallersLastErrorIsNeitherBlamedNorCleared) {
  runtime::has_last_error() = true;
  scene_.turn.kind = Turn::Kind::axis;
  EXPECT_GT(launches_for(on_device(scene_, cuda_), 500), 0U);
  EXPECT_TRUE(std::exchange(runtime::has_last_error(), false));
}

TEST_F(DeviceFault, AnEditUploadsOnlyWhatChanged) {
  Random random(1);
  for (int i = 0; i < 300; ++i)
    scene_.obstacles.push_back(
        {"box " + std::to_string(i), Box{{0.05, 0.05, 0.05}}, random.vector(-1, 1)});
  const ConfigurationSpace space = on_device(scene_);
  launches_for(space, 10);
  const detail::SpaceView& view = detail::Space::of(space).view;
  const std::size_t whole =
      bytes_of(view.arrays) + bytes_of(view.bodies.moving) + bytes_of(view.bodies.fixed);
  emulator().bytes_to_device = 0;
  const Eigen::Vector3d place = scene_.obstacles[7].position + Eigen::Vector3d(0.002, 0, 0);
  launches_for(space.edited(SceneEdit().move_obstacle("box 7", place)), 10);
  EXPECT_LT(emulator().bytes_to_device, whole / 3);
}

TEST_F(DeviceFault, ANewFrameOfACameraIsBuiltOnTheDeviceAndASmallEditIsNot) {
  scene_.obstacles.push_back({"frame", PointCloud{random_points(scene_, 2000), 0.004}});
  const ConfigurationSpace space = on_device(scene_);
  const auto launches = [&](const SceneEdit& edit) {
    emulator().kernel_threads.clear();
    static_cast<void>(space.edited(edit));
    return emulator().kernel_threads.size();
  };
  EXPECT_EQ(launches(SceneEdit().move_obstacle("drum", {0.1, 0, 0})), 0U);
  EXPECT_GT(launches(SceneEdit().remove_obstacle("frame").add_obstacle(
                {"frame", PointCloud{random_points(scene_, 2001), 0.004}})),
            0U);
}

TEST_F(DeviceFault, ABuildTakesFewerLaunchesThanItHasSlices) {
  scene_.turn.kind = Turn::Kind::axis;
  const ConfigurationSpace space =
      on_device(scene_, {.memory_budget = 8 << 20, .backend = Backend::cuda});
  EXPECT_LT(emulator().kernel_threads.size(), space.statistics().slices);
}

TEST_F(DeviceFault, WithoutADeviceAutomaticIsSilentAndCudaGivesTheReason) {
  record->add_cpu_seconds(1);
  const detail::DeviceDriver none{[] {
                                    return detail::DeviceList{{}, "no driver"};
                                  },
                                  nullptr, clock, &*record};
  const auto space = detail::Space::wrap(std::make_shared<detail::Space>(scene_, automatic_, none));
  const Points points = random_points(scene_, 2000);
  expect_like_cpu(scene_, points, 2, answers_of(space, points, 2));
  EXPECT_THAT(warnings_, ElementsAre());
  EXPECT_THAT(error_from([&] { space.are_free(DeviceBatch{}, nullptr); }), HasSubstr("no driver"));
  EXPECT_THAT(error_from([&] { detail::Space(scene_, cuda_, none); }), HasSubstr("no driver"));
}

}  // namespace
}  // namespace clearway::testing
