// Whatever touches the GPU runs in a process of its own, so that the report outlives a crash or a
// hang.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "cspace/gpu/device.hpp"

namespace clearway::report {

using detail::steady_seconds;
using Path = std::filesystem::path;

struct Command {
  /// The first is looked up on the PATH.
  std::vector<std::string> arguments;
  double most_seconds;
  std::vector<std::string> environment{};  ///< As NAME=VALUE. These replace the report's own.
  Path append_to{};                        ///< Takes the standard output, as it comes.
};

/// The exit code of a program that is not there, as in a shell.
inline constexpr int cannot_start = 127;

struct Outcome {
  int exit_code = -1;  ///< Unless it did not exit.
  std::string how{};   ///< Such as "it exits with 2".
  std::string output{};
  std::string errors{};

  /// How it ended, with the last thing that it said.
  std::string description() const;
};

/// From then on, SIGINT, SIGTERM and SIGHUP end the running command and set `is_interrupted`.
void catch_interruptions();
bool is_interrupted();

/// Kills it, with all that it has started, when its time is up.
Outcome run_command(const Command& command);

}  // namespace clearway::report
