// Frames that go from device memory to a workspace, beside spaces that the CPU builds from them.
#include "cuda/device_fixture.hpp"
#include "fixtures/images.hpp"
#include "fixtures/robots.hpp"

namespace clearway::testing {
namespace {

using ::testing::HasSubstr;

class FrameOnDevice : public OnDevice {
 protected:
  void SetUp() override {
    OnDevice::SetUp();
    if (!IsSkipped()) stream_ = runtime::new_stream();
  }

  DeviceFrame frame_of(const DepthImage& image, const runtime::DeviceArray<float>& depths) const {
    return {nullptr, depths.data(), image.width, image.height, image.scale, stream_.get()};
  }

  template <class Space>
  std::vector<std::uint8_t> flags_of(const Space& space, const DeviceWorkspace& workspace,
                                     detail::View<double> numbers, std::size_t count) const {
    const auto points = upload(numbers, stream_.get());
    const runtime::DeviceArray<std::uint8_t> free(count, stream_.get());
    space.are_free(
        {.points = points.data(), .count = count, .stream = stream_.get(), .workspace = &workspace},
        free.data());
    return download(free.view(), stream_.get());
  }

  void expect_scene(const Scene& scene, const ConfigurationSpace& space,
                    const DeviceWorkspace& workspace, std::size_t size, std::size_t count) const {
    const Points points = random_points(scene, count * size);
    const auto numbers = upload<double>({points[0].data(), 3 * points.size()}, stream_.get());
    const runtime::DeviceArray<std::uint8_t> free(count, stream_.get());
    const runtime::DeviceArray<Contact> contacts(count, stream_.get());
    const DeviceBatch batch{numbers.data(), count, size, stream_.get(), nullptr, {}, &workspace};
    space.are_free(batch, free.data());
    space.first_contacts(batch, contacts.data());
    Answers answers(0);
    answers.free = download(free.view(), stream_.get());
    answers.contacts = download(contacts.view(), stream_.get());
    expect_like_cpu(scene, points, size, answers);
  }

  runtime::OwnedHandle stream_;
};

TEST_F(FrameOnDevice, AGraphTakesEachNewFrameToAGridThatAgreesWithTheCpu) {
  for (const std::uint64_t seed : {1, 2}) {
    Scene scene = camera_scene(seed);
    const ConfigurationSpace space = on_device(scene);
    DeviceWorkspace workspace = space.prepare_device(1000);
    const DeviceWorkspace untouched = space.prepare_device(1000);
    const Scene first = scene;
    DepthImage& image = image_of(scene.obstacles[0]);
    const auto depths = upload<float>(image.depths, stream_.get());
    runtime::begin_capture(stream_.get());
    workspace.set_frame(scene.obstacles[0].name, frame_of(image, depths));
    const std::function<void()> graph = runtime::end_capture(stream_.get());
    for (const float factor : {0.8F, 1.4F}) {
      std::ranges::reverse(image.depths);
      for (float& depth : image.depths) depth *= factor;
      runtime::copy_to_device(depths.data(), image.depths.data(), depths.view().size_bytes(),
                              stream_.get());
      graph();
      expect_scene(scene, space, workspace, 1, 2000);
    }
    expect_scene(scene, space, workspace, 2, 150);
    expect_scene(first, space, untouched, 1, 300);
  }
}

TEST_F(FrameOnDevice, TakesPaddedMillimetresAndIgnoresParts) {
  const Part can{"can", Sphere{0.1}, {0.3, 0, 0}};
  Part camera = camera_at({0, -1.5, 0.5}, {0, 0, 0}, 150, 70, 100);
  Scene scene = scene_of(Box{{0.1, 0.2, 0.3}}, {camera, can});
  const ConfigurationSpace space = on_device(scene);
  DeviceWorkspace workspace = space.prepare_device(1000);

  const Eigen::Quaterniond turn(0.6, 0, 0.8, 0);
  render(
      {can, {"", scene.gripper[0].shape, {-0.3, 0, 0}, turn}, {"", Box{{1, 1, 0.1}}, {0, 0, -0.5}}},
      camera);
  DepthImage& image = image_of(camera);
  image.scale = 0.001;
  image.ignore = {"gripper", "can"};
  image.seen_at = {-0.3, 0, 0, 0, 0.8, 0, 0.6};
  constexpr std::size_t stride = 160;
  std::vector<std::uint16_t> values(stride * image.height, 1);
  for (std::size_t i = 0; i < image.depths.size(); ++i) {
    image.depths[i] = std::round(image.depths[i] * 1000);
    values[i / image.width * stride + i % image.width] =
        static_cast<std::uint16_t>(image.depths[i]);
  }
  const auto depths = upload<std::uint16_t>(values, stream_.get());
  const auto seen_at = upload<double>(image.seen_at, stream_.get());
  DeviceFrame frame{depths.data(), nullptr,       image.width, image.height,
                    0.001,         stream_.get(), stride};
  const std::vector<double> behind{-0.33, 0.3, -0.1, 0.38, 0.4, -0.13};
  workspace.set_frame("camera", frame);
  EXPECT_THAT(flags_of(space, workspace, behind, 2), ::testing::ElementsAre(0, 0));
  frame.ignore = image.ignore;
  frame.seen_at = seen_at.view();
  workspace.set_frame("camera", frame);
  EXPECT_THAT(flags_of(space, workspace, behind, 2), ::testing::ElementsAre(1, 1));
  scene.obstacles[0] = camera;
  expect_scene(scene, space, workspace, 1, 2000);

  const auto refusal = [&](const char* name) {
    return error_from([&] { workspace.set_frame(name, frame); });
  };
  EXPECT_THAT(refusal("can"), HasSubstr("a frame for 'can': that is not the name of one depth"));
  frame.seen_at = {};
  EXPECT_THAT(refusal("camera"), HasSubstr("'seen_at' must have 3, 4 or 7 numbers"));
  frame.scale = 0;
  EXPECT_THAT(refusal("camera"), HasSubstr("'scale' must be a positive number"));
  frame.width = 160;
  EXPECT_THAT(refusal("camera"), HasSubstr("160 x 70 pixels, and the image has 150 x 70"));
}

TEST_F(FrameOnDevice, ARobotIgnoresItselfAndMeetsTheRest) {
  const Robot arm(jointed_arm(6));
  const JointVector state = state_of({0.3, 0.5, 1, 0, 0.4, 0});
  Part camera = seen_arm(arm, state, {{"", Sphere{0.2}, {-0.5, 0, 0.5}}});
  DepthImage& image = image_of(camera);
  Part blank = camera;
  std::ranges::fill(image_of(blank).depths, 0.0F);
  const RobotSpace space = on_device(arm, {.obstacles = {blank}});
  DeviceWorkspace workspace = space.prepare_device(1000);

  image.ignore = {"robot"};
  image.seen_at.assign(state.begin(), state.end());
  const auto depths = upload<float>(image.depths, stream_.get());
  const auto seen_at = upload<double>(image.seen_at, stream_.get());
  DeviceFrame frame = frame_of(image, depths);
  workspace.set_frame("camera", frame);
  EXPECT_EQ(flags_of(space, workspace, image.seen_at, 1)[0], 0);
  frame.ignore = image.ignore;
  frame.seen_at = seen_at.view();
  workspace.set_frame("camera", frame);

  std::vector<double> states = image.seen_at;
  Random random(1);
  std::vector<std::uint8_t> expected(400);
  while (states.size() < 6 * expected.size()) {
    for (const double value : random_state(random, arm.limits())) states.push_back(value);
  }
  RobotSpace(arm, {.obstacles = {camera}}).are_free(states, 1, expected);
  EXPECT_EQ(expected[0], 1);
  EXPECT_EQ(flags_of(space, workspace, states, expected.size()), expected);
}

}  // namespace
}  // namespace clearway::testing
