#pragma once

#include <sys/wait.h>

#include <nlohmann/json.hpp>

#include "loading.hpp"

namespace clearway::testing {

/// Runs the program in a scratch folder, which has a problem cell.yaml.
class Program : public Loading {
 protected:
  Program() {
    folder_.write("cell.yaml", problem_with("{name: 'post, \"big\"', box: [0.2, 0.2, 0.2]}"));
  }

  /// Returns its exit code.
  int shell(const std::string& command) const {
    const int status =
        std::system(("cd '" + (folder_ / "").string() + "' || exit; " + command).c_str());
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  /// `before` is for the shell. The environment may name another build of the program.
  int run(const std::string& arguments, const std::string& before = "") {
    const int code =
        shell(before + " \"${CLEARWAY_PROGRAM:-" CLEARWAY_PROGRAM "}\" >out 2>err " + arguments);
    out_ = read_file(folder_ / "out");
    err_ = read_file(folder_ / "err");
    return code;
  }

  std::string out_;
  std::string err_;
};

}  // namespace clearway::testing
