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

  int run(const std::string& arguments) {
    const std::string command =
        "cd '" + (folder_ / "").string() + "' && '" CLEARWAY_PROGRAM "' >out 2>err " + arguments;
    const int status = std::system(command.c_str());
    out_ = read_file(folder_ / "out");
    err_ = read_file(folder_ / "err");
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  std::string out_;
  std::string err_;
};

}  // namespace clearway::testing
