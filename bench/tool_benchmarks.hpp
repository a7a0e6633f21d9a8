// The geometry tools beside their peers. Each comparison prints Markdown tables.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <span>

namespace clearway::bench {

template <class Run>
double seconds_of(const Run& run) {
  const auto begin = std::chrono::steady_clock::now();
  run();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count();
}

template <class Run>
double median_seconds(const Run& run) {
  std::array<double, 9> times{};
  for (double& time : times) time = seconds_of(run);
  std::ranges::sort(times);
  return times[times.size() / 2];
}

/// The arguments are pairs of mesh files, or sizes of cubes.
void compare_solids(std::span<char*> arguments);
void compare_curves();
void compare_seams();
void compare_offsets();

}  // namespace clearway::bench
