#include <png.h>

#include "clearway/configuration_space.hpp"
#include "fixtures/loading.hpp"

namespace clearway::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class DepthFile : public Loading {
 protected:
  /// Writes two by two pixels in one of libpng's formats.
  std::filesystem::path write_png(const std::string& name, png_uint_32 format,
                                  const std::array<std::uint16_t, 12>& values) const {
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    image.width = image.height = 2;
    image.format = format;
    EXPECT_NE(
        png_image_write_to_file(&image, (folder_ / name).c_str(), 0, values.data(), 0, nullptr), 0);
    return folder_ / name;
  }

  const std::filesystem::path sample_ = CLEARWAY_SOURCE_DIR "/fuzz/corpus/png/seed.png";
  const std::string lens_ = "intrinsics: {fx: 2, fy: 2, cx: 0.5, cy: 0.5}";
};

TEST_F(DepthFile, KeepsItsValuesWhateverItsGamma) {
  const DepthImage image = load_depth_image(sample_);
  EXPECT_THAT(image.depths, ElementsAre(1000, 0, 65535, 258, 1, 2000));
  EXPECT_EQ(image.width, 3U);
  EXPECT_EQ(image.scale, 0.001);
}

TEST_F(DepthFile, AnyOtherPictureIsRefusedByName) {
  const auto refused = [](const std::filesystem::path& file) {
    return error_from([&] { load_depth_image(file); });
  };
  EXPECT_THAT(refused(write_png("a.png", PNG_FORMAT_GRAY, {})), HasSubstr("a.png: has 8 bits"));
  EXPECT_THAT(refused(write_png("b.png", PNG_FORMAT_LINEAR_RGB, {})),
              HasSubstr("b.png: has colours"));
  const std::string whole = read_file(sample_);
  for (std::size_t size = 0; size < whole.size(); ++size)
    EXPECT_THAT(refused(folder_.write("c.png", whole.substr(0, size))), HasSubstr("c.png")) << size;
}

TEST_F(DepthFile, IsAPartOfAProblemFile) {
  write_png("wall.png", PNG_FORMAT_LINEAR_Y, {500, 500, 0, 0});
  const auto space_with = [&](const std::string& keys) {
    return ConfigurationSpace(
        load_text(problem_with("{depth: wall.png, " + lens_ + keys + "}")).scene);
  };
  const Eigen::Vector3d above(0, -0.1, 0.9);
  const Eigen::Vector3d below(0, 0.1, 0.9);
  EXPECT_NEAR(space_with("").distance({0, -0.1, 0.3}), 0.19, 1e-3);
  EXPECT_NEAR(space_with(", scale: 0.002, margin: 0.1").distance({0, -0.1, 0.3}), 0.59, 1e-3);
  EXPECT_FALSE(space_with("").is_free(above));
  EXPECT_TRUE(space_with("").is_free(below));
  EXPECT_FALSE(space_with(", missing: blocked").is_free(below));

  const Part seen = load("{depth: wall.png, ignore: [gripper], " + lens_ + "}").at(0);
  EXPECT_THAT(std::get<DepthImage>(seen.shape).seen_at, ElementsAre(-0.9, 0, 0));
  EXPECT_THAT(refusal("{depth: wall.png}"), HasSubstr("intrinsics"));
  EXPECT_THAT(refusal("{depth: wall.png, missing: 0, " + lens_ + "}"),
              HasSubstr("free or blocked"));
  EXPECT_THAT(refusal("{depth: wall.png, ignore: [cat], " + lens_ + "}"),
              ::testing::AllOf(HasSubstr("workcell.yaml:6"), HasSubstr("'cat'")));
}

}  // namespace
}  // namespace clearway::testing
