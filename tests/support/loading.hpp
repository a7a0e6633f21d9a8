#pragma once

#include "clearway/problem.hpp"
#include "files.hpp"

namespace clearway::testing {

/// Loads problems from a scratch folder, and keeps their warnings.
class Loading : public ::testing::Test {
 protected:
  /// The obstacles stand on line 6.
  static std::string problem_with(const std::string& obstacles) {
    return "version: 1\ngripper: [{sphere: {radius: 0.01}}]\nbounds: {min: [-1, -1, -1], max: [1, "
           "1, 1]}\n"
           "start: [-0.9, 0, 0]\ngoal: [0.9, 0, 0]\nobstacles: [" +
           obstacles + "]\n";
  }

  Problem load_text(const std::string& text) {
    return load_problem(folder_.write("cell.yaml", text), options_);
  }
  std::vector<Part> load(const std::string& obstacles) {
    return load_text(problem_with(obstacles)).scene.obstacles;
  }
  std::string refusal(const std::string& obstacles) {
    return error_from([&] { load(obstacles); });
  }

  static constexpr const char* open_triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
  ScratchFolder folder_;
  std::vector<std::string> warnings_;
  LoadOptions options_{
      .on_warning = [this](const std::string& text) { warnings_.push_back(text); }};
};

inline bool near(const Eigen::Vector3d& a, const Eigen::Vector3d& b) {
  return (a - b).norm() < 1e-6;
}

}  // namespace clearway::testing
