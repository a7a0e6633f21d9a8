// The backend beside its caller's own use of CUDA: streams, graphs, contexts and pinned memory. As
// device_test.cpp, it is built for the emulated runtime and for the real one.
#include <thread>

#include "cuda/device_fixture.hpp"

namespace clearway::testing {
namespace {

/// A batch of segments in device memory, on a stream of the caller's.
class BesideCaller : public OnDevice {
 protected:
  static constexpr std::size_t count = 2500;

  void SetUp() override {
    OnDevice::SetUp();
    if (IsSkipped()) return;
    expected_ = answers_of(on_device(scene_), points_, 2).free;
    stream_ = runtime::new_stream();
    numbers_ = upload<double>({points_[0].data(), 3 * points_.size()}, stream_.get());
    free_ = upload<std::uint8_t>(std::vector<std::uint8_t>(count, 9), stream_.get());
  }

  void TearDown() override {
    numbers_ = {};
    free_ = {};
    OnDevice::TearDown();
  }

  void queue(const ConfigurationSpace& space, const DeviceWorkspace* workspace) const {
    space.are_free({numbers_.data(), count, 2, stream_.get(), nullptr, Turn::Kind::none, workspace},
                   free_.data());
  }

  std::vector<std::uint8_t> answers() const { return download(free_.view(), stream_.get()); }

  /// It takes the device memory that was released last, if that is free.
  static void use_another_space() {
    answers_of(on_device(random_scene(2)), random_points(random_scene(2), 2 * count), 2);
  }

  Scene scene_ = random_scene(1);
  Points points_ = random_points(scene_, 2 * count);
  std::vector<std::uint8_t> expected_;
  runtime::OwnedHandle stream_;
  runtime::DeviceArray<double> numbers_;
  runtime::DeviceArray<std::uint8_t> free_;
};

TEST_F(BesideCaller, OnlyAPreparedBatchIsCapturedAndItsGraphReadsNewPoints) {
  const ConfigurationSpace space = on_device(scene_);
  const DeviceWorkspace workspace = space.prepare_device(1000);
  runtime::begin_capture(stream_.get());
  EXPECT_THAT(error_from([&] { queue(space, nullptr); }), ::testing::HasSubstr("prepare_device"));
  EXPECT_NO_THROW(queue(space, &workspace));
  const std::function<void()> graph = runtime::end_capture(stream_.get());
  graph();
  EXPECT_EQ(answers(), expected_);
  const Points others = random_points(scene_, 2 * count + 2);
  runtime::copy_to_device(numbers_.data(), &others[2], numbers_.view().size_bytes(), stream_.get());
  graph();
  EXPECT_EQ(answers(), answers_of(space, Points(others.begin() + 2, others.end()), 2).free);
}

TEST_F(BesideCaller, ASpaceMayEndWhileItsBatchIsQueued) {
  queue(on_device(scene_), nullptr);
  use_another_space();
  EXPECT_EQ(answers(), expected_);
}

TEST_F(BesideCaller, AWorkspaceMayEndWhileItsBatchIsQueued) {
  {
    const ConfigurationSpace space = on_device(scene_);
    const DeviceWorkspace workspace = space.prepare_device(1000);
    queue(space, &workspace);
  }
  use_another_space();
  EXPECT_EQ(answers(), expected_);
}

TEST_F(BesideCaller, AGraphMayOutliveItsWorkspaceAndEndWhileItRuns) {
  std::function<void()> graph;
  {
    const ConfigurationSpace space = on_device(scene_);
    const DeviceWorkspace workspace = space.prepare_device(1000);
    runtime::begin_capture(stream_.get());
    queue(space, &workspace);
    graph = runtime::end_capture(stream_.get());
  }
  use_another_space();
  std::exchange(graph, nullptr)();
  use_another_space();
  EXPECT_EQ(answers(), expected_);
}

TEST_F(BesideCaller, OtherSpacesComeAndGoDuringACapture) {
  const ConfigurationSpace space = on_device(scene_);
  const DeviceWorkspace workspace = space.prepare_device(1000);
  std::optional<ConfigurationSpace> collected = on_device(scene_);
  std::optional<DeviceWorkspace> its_workspace = collected->prepare_device(1000);
  answers_of(*collected, points_, 2);
  queue(*collected, nullptr);
  runtime::copy_to_device(free_.data(), points_.data(), count, stream_.get());

  runtime::begin_capture(stream_.get());
  collected.reset();
  its_workspace.reset();
  use_another_space();
  queue(space, &workspace);
  runtime::end_capture(stream_.get())();
  EXPECT_EQ(answers(), expected_);
}

TEST_F(BesideCaller, ItsOwnContextStaysCurrentAndMayEndBeforeTheSpace) {
  std::optional<ConfigurationSpace> space;
  runtime::in_own_context([&] {
    const runtime::ContextHandle own = runtime::callers_context();
    space = on_device(scene_);
    EXPECT_EQ(answers_of(*space, points_, 2).free, expected_);
    EXPECT_EQ(runtime::callers_context(), own);
  });
  queue(*space, nullptr);
  EXPECT_EQ(answers(), expected_);
}

TEST_F(BesideCaller, AThreadWithNoContextIsLeftWithNone) {
  std::jthread([&] {
    EXPECT_EQ(answers_of(on_device(scene_), points_, 2).free, expected_);
    EXPECT_EQ(runtime::callers_context(), nullptr);
  }).join();
}

TEST_F(BesideCaller, PinnedBatchesGoInChunks) {
  limits.chunk_queries = 300;
  const runtime::PinnedMemory numbers = runtime::borrow_pinned(numbers_.view().size_bytes());
  const runtime::PinnedMemory results = runtime::borrow_pinned(count);
  const std::span pinned(reinterpret_cast<Eigen::Vector3d*>(numbers.get()), points_.size());
  const std::span free(reinterpret_cast<std::uint8_t*>(results.get()), count);
  std::ranges::copy(points_, pinned.begin());
  std::ranges::fill(free, 9);
  on_device(scene_).are_free(pinned, 2, free);
  EXPECT_THAT(expected_, ::testing::ElementsAreArray(free));
}

}  // namespace
}  // namespace clearway::testing
