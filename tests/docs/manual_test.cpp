// Runs what the README and the manual show.
#include <ompl/base/SpaceInformation.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>

#include <iostream>
#include <sstream>

#include "clearway/clearway.hpp"
#include "fixtures/program.hpp"
#include "fixtures/scenes.hpp"

namespace clearway::testing {
namespace {

struct ManualBlock {
  std::string page;
  std::string language;
  std::string text;
};

std::vector<std::filesystem::path> manual_pages() {
  std::vector<std::filesystem::path> pages{CLEARWAY_SOURCE_DIR "/README.md",
                                           CLEARWAY_SOURCE_DIR "/CONTRIBUTING.md"};
  for (const auto& entry : std::filesystem::directory_iterator(CLEARWAY_SOURCE_DIR "/docs")) {
    if (entry.path().extension() == ".md") pages.push_back(entry.path());
  }
  return pages;
}

std::vector<ManualBlock> manual_blocks() {
  std::vector<ManualBlock> blocks;
  for (const std::filesystem::path& page : manual_pages()) {
    std::istringstream lines(read_file(page));
    bool inside = false;
    for (std::string line; std::getline(lines, line);) {
      if (line.starts_with("```")) {
        inside = !inside;
        if (inside) blocks.push_back({page.filename(), line.substr(3), ""});
      } else if (inside) {
        blocks.back().text += line + "\n";
      }
    }
  }
  return blocks;
}

/// A working folder with the files that the manual names.
class Manual : public Program {
 protected:
  Manual() {
    std::filesystem::copy(CLEARWAY_SOURCE_DIR "/examples", folder_ / "examples",
                          std::filesystem::copy_options::recursive);
    save_mesh(folder_ / "part.stl", cube_mesh(0.1));
    save_mesh(folder_ / "tool.stl", cube_mesh(0.01));
    save_mesh(folder_ / "bracket.stl", box_mesh({0.45, 0.1, 0.01}, {0.225, 0.05, 0.005}));
    const std::filesystem::path hand = "data/moveit_resources_panda_description";
    const bool has_data = exists(workcell_folder() / hand);
    create_directories(folder_ / "bench" / hand / "urdf");
    std::filesystem::copy(
        has_data ? workcell_folder() / hand : CLEARWAY_SOURCE_DIR "/tests/data/hand",
        folder_ / "bench" / hand, std::filesystem::copy_options::recursive);
    std::filesystem::current_path(folder_ / "");
  }
  ~Manual() override { std::filesystem::current_path(former_folder_); }

 private:
  std::filesystem::path former_folder_ = std::filesystem::current_path();
};

TEST_F(Manual, EveryYamlBlockIsSound) {
  int count = 0;
  for (const auto& [page, language, text] : manual_blocks()) {
    EXPECT_THAT(language, ::testing::AnyOf("cpp", "cmake", "python", "yaml", "sh", "text")) << page;
    if (language != "yaml") continue;
    folder_.write("block.yaml", text);
    const std::string command = text.starts_with("version:") ? "plan"
                                : text.starts_with("curve:") ? "intersect"
                                : text.starts_with("mesh:")  ? "support"
                                : page == "surfaces.md"      ? "seam"
                                                             : "bite";
    EXPECT_EQ(run(command + " block.yaml"), 0) << page << ": " << text << err_;
    ++count;
  }
  EXPECT_GE(count, 5);
}

TEST_F(Manual, EveryCommandOfTheProgramWorks) {
  int count = 0;
  for (const auto& [page, language, text] : manual_blocks()) {
    std::istringstream lines(language == "sh" ? text : "");
    for (std::string line; std::getline(lines, line);) {
      if (!line.starts_with("clearway ") && !line.starts_with("scripts/run ")) continue;
      EXPECT_EQ(run(line.substr(line.find(' '))), 0) << page << ": " << line << "\n" << err_;
      ++count;
    }
  }
  EXPECT_GE(count, 5);
}

TEST_F(Manual, EveryLinkLeadsToAFile) {
  for (const std::filesystem::path& page : manual_pages()) {
    const std::string text = read_file(page);
    for (std::size_t at = 0; (at = text.find("](", at)) != std::string::npos;) {
      at += 2;
      const std::string target = text.substr(at, text.find_first_of("#)", at) - at);
      EXPECT_TRUE(exists(page.parent_path() / target)) << page << " links to " << target;
    }
  }
}

/// The names that a snippet takes as given.
class Snippet : public Manual {
 protected:
  void SetUp() override {
    const std::string name = ::testing::UnitTest::GetInstance()->current_test_info()->name();
    if (name.starts_with("gpu") && system_info().cuda_devices.empty()) GTEST_SKIP() << "no GPU";
  }

  Problem problem =
      load_text(problem_with("{name: can, cylinder: {radius: 0.03, length: 0.1}},"
                             "{name: table, box: [1, 1, 0.1], position: [0, 0, -0.1]}"));
  ConfigurationSpace space{problem.scene};
  Trajectory trajectory = plan(space, problem.start, problem.goal).trajectory;
  ompl::base::SpaceInformationPtr space_information =
      std::make_shared<ompl::base::SpaceInformation>(
          std::make_shared<ompl::base::RealVectorStateSpace>(3));
  Eigen::Vector3d gripper_position{0, 0, 0.07};
  double now = 0.1;
  // An empty batch in device memory.
  const double* device_xyz = nullptr;
  std::uint8_t* device_flags = nullptr;
  std::size_t n = 0;
  void* stream = nullptr;
};

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
#pragma GCC diagnostic ignored "-Wunused-variable"
#include "snippets.inc"
#pragma GCC diagnostic pop

}  // namespace
}  // namespace clearway::testing
