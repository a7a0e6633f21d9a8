#define XXH_INLINE_ALL
#include <xxhash.h>

#include <cstring>

#include "clearway/configuration_space.hpp"
#include "fixtures/files.hpp"
#include "fixtures/scenes.hpp"

namespace clearway::testing {
namespace {

using Eigen::Vector3d;
using ::testing::HasSubstr;

/// With every kind of shape and every setting. tests/data/version_1.cws holds it.
Scene scene_of_version_1() {
  const Eigen::Quaterniond turn(0.5, 0.5, -0.5, 0.5);
  const Mesh sheet{{{0, 0, 0}, {0.2, 0, 0}, {0, 0.2, 0}}, {{0, 1, 2}}, 2e-5, true};
  return {
      .gripper = {{"palm", Box{{0.1, 0.05, 0.02}}}, {"tip", Sphere{0.01}, {0, 0, 0.05}}},
      .orientation = turn,
      .obstacles = {{"can", Cylinder{0.1, 0.3}, {0.5, 0, 0}, turn},
                    {"pill", Capsule{0.05, 0.2}, {0, 0.5, 0}},
                    {"cône", Cone{0.1, 0.2}, {0, -0.5, 0}},
                    {"vault", joined(cube_mesh(0.5), inside_out(cube_mesh(0.25))), {-0.5, 0, 0}},
                    {"sheet", sheet, {0.5, 0.4, -0.3}},
                    {"seen", PointCloud{{{0, 0, 0.5}, {0.1, 0, 0.5}}, 0.02}}},
      .bounds = {{-1, -0.75, -0.5}, {1, 0.75, 0.625}},
      .clearance = 0.01,
      .tolerance = 0.0005,
      .allowed_contacts = {{"tip", "can"}}};
}

class SavedSpace : public ::testing::Test {
 protected:
  SavedSpace() {
    space_.save(folder_ / "a.cws");
    bytes_ = read_file(folder_ / "a.cws");
  }

  ConfigurationSpace load(const std::string& bytes) {
    return ConfigurationSpace::load(folder_.write("b.cws", bytes), options_);
  }
  std::string load_error(const std::string& bytes) {
    return error_from([&] { load(bytes); });
  }

  static std::string with_right_checksum(std::string bytes) {
    const std::uint64_t checksum = XXH3_64bits(bytes.data(), bytes.size() - 8);
    std::memcpy(&bytes[bytes.size() - 8], &checksum, 8);
    return bytes;
  }

  void expect_same(const ConfigurationSpace& loaded, double slack) const {
    Random random(3);
    for (int i = 0; i < 1000; ++i) {
      const Vector3d from = random.within(space_.bounds());
      const Vector3d to = random.within(space_.bounds());
      const Contact expected = space_.first_contact(from, to);
      const Contact found = loaded.first_contact(from, to);
      ASSERT_NEAR(found.t, expected.t, slack);
      ASSERT_EQ(loaded.obstacle_name(found), space_.obstacle_name(expected));
      ASSERT_NEAR(loaded.distance(from), space_.distance(from), slack);
    }
  }

  ScratchFolder folder_;
  std::vector<std::string> warnings_;
  SpaceOptions options_{
      .memory_budget = 16 << 10, .threads = 1, .on_warning = [this](const std::string& text) {
        warnings_.push_back(text);
      }};
  ConfigurationSpace space_{scene_of_version_1(), options_};
  std::string bytes_;
};

TEST_F(SavedSpace, OpensAsItWasAndSavesTheSameBytes) {
  const ConfigurationSpace loaded = load(bytes_);
  expect_same(loaded, 0);
  EXPECT_THAT(warnings_, ::testing::IsEmpty());
  loaded.save(folder_ / "a.cws");
  EXPECT_TRUE(read_file(folder_ / "a.cws") == bytes_);
  ConfigurationSpace(loaded.scene(), options_).save(folder_ / "a.cws");
  EXPECT_TRUE(read_file(folder_ / "a.cws") == bytes_);
}

TEST_F(SavedSpace, OfVersionOneStillOpens) {
  expect_same(load(read_file(CLEARWAY_SOURCE_DIR "/tests/data/version_1.cws")), 2e-3);
}

TEST_F(SavedSpace, WithOtherArraysOrOverBudgetIsBuiltAgain) {
  std::string other = bytes_;
  other[12] = 99;
  std::fill(other.end() - 5000, other.end(), '\xff');
  expect_same(load(with_right_checksum(other)), 0);
  ConfigurationSpace(scene_of_version_1()).save(folder_ / "a.cws");
  expect_same(load(read_file(folder_ / "a.cws")), 0);
  EXPECT_THAT(warnings_, ::testing::ElementsAre(HasSubstr("b.cws: was saved by another release"),
                                                HasSubstr("b.cws: is over the memory budget")));
}

TEST_F(SavedSpace, CutCorruptOrForeignIsRefused) {
  for (std::size_t at = 1; at < bytes_.size(); at += 1 + at / 30) {
    EXPECT_THAT(load_error(bytes_.substr(0, at)), HasSubstr("b.cws: is cut off"));
    std::string flipped = bytes_;
    flipped[at] ^= 4;
    EXPECT_THAT(load_error(flipped), HasSubstr("b.cws: is ")) << at;
  }
  EXPECT_THAT(load_error(bytes_ + "\n"), HasSubstr("is corrupt"));
  EXPECT_THAT(load_error(""), HasSubstr("is not a saved space"));
  EXPECT_THAT(load_error("version: 1\n"), HasSubstr("is not a saved space"));
  bytes_[8] = 4;
  EXPECT_THAT(load_error(with_right_checksum(bytes_)),
              HasSubstr("of version 4, and this release reads versions 1 to 3"));
}

TEST_F(SavedSpace, WithWildIndicesUnderARightChecksumIsRefusedOrSafe) {
  Random random(5);
  int refused = 0;
  for (int round = 0; round < 1500; ++round) {
    std::string bytes = bytes_;
    const std::uint32_t wild = std::array{0x7FFFFFF0U, 0xFFFFFFFFU, 0U, 70U}[round % 4];
    std::memcpy(&bytes[24 + random.below(static_cast<int>(bytes.size()) - 40)], &wild, 4);
    try {
      const ConfigurationSpace loaded = load(with_right_checksum(bytes));
      for (int i = 0; i < 20; ++i)
        loaded.first_contact(random.within(space_.bounds()), random.within(space_.bounds()));
    } catch (const Error&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 100);
}

TEST_F(SavedSpace, ThatCannotBeWrittenLeavesNothingBehind) {
  std::filesystem::create_directories(folder_ / "taken.cws" / "inside");
  EXPECT_THAT(error_from([&] { space_.save(folder_ / "taken.cws"); }),
              HasSubstr("taken.cws: cannot be written"));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder_ / ""), {}), 2);
}

}  // namespace
}  // namespace clearway::testing
