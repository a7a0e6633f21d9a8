#pragma once

#include <filesystem>
#include <string>

#include "clearway/error.hpp"

namespace clearway::detail {

struct Location {
  std::filesystem::path file;
  int line = 0;  ///< Lines count from 1. 0 is the file as a whole.

  std::string describe(const std::string& cause) const {
    return file.string() + (line > 0 ? ":" + std::to_string(line) : "") + ": " + cause;
  }
  [[noreturn]] void fail(const std::string& cause) const { throw Error(describe(cause)); }

  /// Runs `action`, and puts this location before any Error that does not name it yet.
  template <class Action>
  auto blame(const Action& action) const {
    try {
      return action();
    } catch (const Error& error) {
      if (line == 0 && std::string(error.what()).starts_with(file.string() + ":")) throw;
      fail(error.what());
    }
  }
};

}  // namespace clearway::detail
