// Depth images as obstacles of a gripper, against FCL on the surface of their pyramids.
#include "clearway/scene_edit.hpp"
#include "fixtures/files.hpp"
#include "fixtures/guarantee_check.hpp"
#include "fixtures/images.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using ::testing::HasSubstr;

class ImageGuarantee : public ::testing::TestWithParam<int> {};

TEST_P(ImageGuarantee, HoldsWhenBuiltEditedOrLoaded) {
  const Scene scene = camera_scene(GetParam());
  const Part& camera = scene.obstacles.back();
  Scene earlier = scene;
  earlier.obstacles.back() = noisy_camera(99, {0.5, 0.5, 0.5}, {0, 0, 0}, 1);
  const SceneEdit edit = SceneEdit().remove_obstacle("camera 99").add_obstacle(camera);
  const ConfigurationSpace former(earlier, {.backend = Backend::cpu});
  const ConfigurationSpace built(scene, {.backend = Backend::cpu});
  const ScratchFolder folder;
  built.save(folder / "seen.cws");
  GuaranteeCheck(scene, GetParam())
      .run({public_layer("built", built), public_layer("edited", former.edited(edit)),
            public_layer("without tables", former.edited_without_tables(edit)),
            public_layer("loaded", ConfigurationSpace::load(folder / "seen.cws")),
            public_layer("least memory", ConfigurationSpace(scene, {.memory_budget = 16 << 10}))});
}

TEST_P(ImageGuarantee, HoldsForDistancesAndTurningMotions) {
  Scene scene = camera_scene(GetParam());
  scene.turn = {Turn::Kind::free};
  const ConfigurationSpace space(scene, {.backend = Backend::cpu});
  const Oracle oracle(scene);
  const double error = scene.tolerance + oracle.error();
  Random random(GetParam());
  int contacts = 0;
  for (int i = 0; i < 400 && contacts < 6; ++i) {
    const GripperPose from{random.within(scene.bounds), random.turn()};
    const GripperPose to{random.within(scene.bounds), random.turn()};
    const Contact contact = space.first_contact(from, to);
    if (!contact.blocked() || contact.t == 0) continue;
    ++contacts;
    const auto at = [&](double t) {
      return GripperPose{from.position + (to.position - from.position) * t,
                         from.orientation.slerp(t, to.orientation)};
    };
    EXPECT_LE(oracle.distance(at(contact.t)), scene.clearance + error);
    for (const double share : {0.0, 0.5, 0.9, 0.999}) {
      const double truth = oracle.distance(at(contact.t * share));
      EXPECT_GT(truth, scene.clearance);
      EXPECT_THAT(space.distance(at(contact.t * share)),
                  ::testing::AllOf(::testing::Le(truth), ::testing::Ge(truth - error)));
    }
  }
  EXPECT_EQ(contacts, 6);
}

INSTANTIATE_TEST_SUITE_P(Seeds, ImageGuarantee, ::testing::Range(0, seed_count(6)));

/// It lies at the origin of the bounds and looks along z. All its pixels have this value.
Part flat_camera(float value) {
  return {"camera",
          DepthImage{std::vector(std::size_t{640} * 480, value), 640, 480, 500, 500, 319.5, 239.5}};
}

TEST(Image, AWireOfOnePixelIsMetOnEveryWayAcross) {
  Part camera = flat_camera(0);
  for (std::size_t v = 0; v < 480; ++v) image_of(camera).depths[640 * v + 400] = 0.5F;
  const ConfigurationSpace space(scene_of(Sphere{1e-4}, {camera}));
  Random random(1);
  for (int i = 0; i < 200; ++i) {
    const double y = random.between(-0.2, 0.2);
    const double z = random.between(0.5, 1);
    // The wire's left side is the plane x = 0.16 z.
    const double touch = 0.16 * z - 1e-4 * std::hypot(1, 0.16);
    const Contact contact = space.first_contact({0, y, z}, {1, y, z});
    ASSERT_LE(contact.t, touch);
    ASSERT_GE(contact.t, touch - 2 * space.tolerance());
    ASSERT_FALSE(space.is_free({0, y, z}, {1, y, z}));
    ASSERT_TRUE(space.is_free({0, y, 0.498}, {1, y, 0.498}));
  }
}

TEST(Image, EveryPixelOfANoisySlopeBlocksFromItsOwnDepth) {
  Part camera = flat_camera(0);
  DepthImage& image = image_of(camera);
  Random random(2);
  for (std::size_t i = 0; i < image.depths.size(); ++i) {
    const double slope = 0.4 + 5e-4 * static_cast<double>(i % 640);
    image.depths[i] =
        random.below(20) == 0 ? 0 : static_cast<float>(slope * random.between(1, 1.02));
  }
  const ConfigurationSpace space(scene_of(Sphere{1e-6}, {camera}));
  for (int i = 0; i < 20000; ++i) {
    const int u = random.below(640);
    const int v = random.below(480);
    const double depth = blocking_depth(image, u, v);
    if (std::isinf(depth)) continue;
    const double across = random.between(-0.499, 0.499);
    ASSERT_FALSE(space.is_free(point_at(image, u + across, v - across, depth))) << u << " " << v;
    ASSERT_TRUE(space.is_free(point_at(image, u, v, 0.398 + 5e-4 * u))) << u << " " << v;
  }
}

TEST(Image, MissingPixelsAreFreeOrBlockedFromTheCameraOn) {
  for (const float value : {0.0F, NAN}) {
    Part camera = flat_camera(value);
    const ConfigurationSpace open(scene_of(Sphere{0.01}, {camera}));
    EXPECT_TRUE(open.is_free({0, 0, -1}, {0, 0, 1}));
    image_of(camera).missing = DepthImage::Missing::blocked;
    const ConfigurationSpace shut(scene_of(Sphere{0.01}, {camera}));
    EXPECT_NEAR(shut.first_contact({0, 0, -1}, {0, 0, 1}).t, 0.495, 2e-4);
    EXPECT_TRUE(shut.is_free({0.9, 0, 0.5}));
  }
}

TEST(Image, IgnoresTheGripperAndAPartThatIsModelled) {
  const Part can{"can", Cylinder{0.04, 0.1}, {0.2, 0, 0.5}};
  const Part post{"post", Sphere{0.05}, {-0.2, 0, 0.5}};
  const Vector3d start(0, 0, 0.4);
  Part camera = flat_camera(0);
  render({can, post, {"", Box{{0.1, 0.1, 0.1}}, start}}, camera);
  Part cloud{"camera", PointCloud{{start + Vector3d(0, 0, -0.05), {0.2, 0, 0.45}, {-0.2, 0, 0.45}},
                                  0.001,
                                  Vector3d::Zero()}};
  const auto expect_ignored = [&](const Part& seen, auto& shape) {
    Scene scene = scene_of(Box{{0.1, 0.1, 0.1}}, {can, seen});
    EXPECT_FALSE(ConfigurationSpace(scene).is_free(start));
    shape.ignore = {"gripper", "can"};
    scene.obstacles[1] = seen;
    EXPECT_THAT(error_from([&] { ConfigurationSpace{scene}; }), HasSubstr("'seen_at' must say"));
    shape.seen_at = {start.x(), start.y(), start.z()};
    scene.obstacles[1] = seen;
    const auto space = ConfigurationSpace(scene).edited(SceneEdit().remove_obstacle("can"));
    EXPECT_TRUE(space.is_free(start, can.position));
    EXPECT_FALSE(space.is_free(post.position));
  };
  expect_ignored(camera, image_of(camera));
  expect_ignored(cloud, std::get<PointCloud>(cloud.shape));
}

TEST(Image, ABadOneSaysWhy) {
  const auto refusal = [](const std::function<void(DepthImage&)>& spoil) {
    Part camera = flat_camera(1);
    spoil(image_of(camera));
    return error_from([&] { ConfigurationSpace(scene_of(Sphere{0.01}, {camera})); });
  };
  EXPECT_THAT(refusal([](DepthImage& image) { image.depths.pop_back(); }),
              HasSubstr("640 by 480 pixels does not have 307199 depths"));
  EXPECT_THAT(refusal([](DepthImage& image) { image.fy = 0; }), HasSubstr("fy must be positive"));
  EXPECT_THAT(refusal([](DepthImage& image) { image.depths[643] = -1; }),
              HasSubstr("column 3 of row 1"));
  EXPECT_THAT(refusal([](DepthImage& image) { image.ignore = {"cat"}; }), HasSubstr("'cat'"));
  EXPECT_THAT(error_from([] { ConfigurationSpace(scene_of(flat_camera(1).shape, {})); }),
              HasSubstr("depth image"));
}

}  // namespace
}  // namespace clearway::testing
