// The C++ side of python_overhead.py.
#include <optional>

#include "clearway/configuration_space.hpp"
#include "clearway/problem.hpp"

namespace {

std::optional<clearway::ConfigurationSpace> space;
std::vector<std::uint8_t> answers;

}  // namespace

extern "C" {

void build(const char* file) {
  const clearway::Problem problem =
      clearway::load_problem(file, {.on_warning = [](const auto&) {}});
  space.emplace(problem.scene,
                clearway::SpaceOptions{.threads = 1, .backend = clearway::Backend::cpu});
}

void ask_batch(const Eigen::Vector3d* points, int count) {
  answers.resize(count);
  if (space) space->are_free(std::span(points, count), 1, answers);
}

void ask_each(const Eigen::Vector3d* points, int count) {
  for (int i = 0; space && i < count; ++i) answers[i] = space->is_free(points[i]) ? 1 : 0;
}
}
