// Scratch files, the shared data, and errors.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <string>

#include "clearway/error.hpp"

namespace clearway::testing {

class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  std::filesystem::path write(const std::string& name, const std::string& content) const;

 private:
  std::filesystem::path path_;
};

std::string read_file(const std::filesystem::path& file);

/// Real workcells and their answers. They are not part of the project, and may be absent.
std::filesystem::path shared_folder();

#define SKIP_WITHOUT_SHARED_DATA()                                                 \
  if (!std::filesystem::exists(::clearway::testing::shared_folder() / "problems")) \
  GTEST_SKIP() << "no real workcells in " << ::clearway::testing::shared_folder()

inline const auto real_workcells = ::testing::Values(
    "bars_panda", "cage_panda", "kitchen_mug", "kitchen_robotiq", "shelf_panda", "table_robotiq");

/// The message of the Error that `action` throws.
template <class Action>
std::string error_from(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "(no error)";
}

}  // namespace clearway::testing
