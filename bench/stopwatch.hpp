// Times a call by the steady clock.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>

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

}  // namespace clearway::bench
