// Times each job that has a kernel, and prints each row as soon as it has it.
#pragma once

#include <algorithm>
#include <cstdio>

#include "bench/gpu/timing_row.hpp"
#include "bench/stopwatch.hpp"
#include "clearway/configuration_space.hpp"
#include "runtime.cuh"

namespace clearway::bench {

namespace runtime = detail::CLEARWAY_DEVICE_NAMESPACE;
using detail::steady_seconds;

inline constexpr std::size_t smallest_batch = 1 << 8;

struct Timings {
  std::string problem;
  bool has_gpu;
  double deadline;  ///< By `steady_seconds`. Every job gets its smallest size even so.
  std::size_t largest_batch;

  /// Repeats `run`, which returns its seconds, for so long. The first run only warms up, unless it
  /// is a long one on the CPU. Prints the median, and returns it.
  double add_row(const std::string& job, Contender contender, std::size_t size, double seconds,
                 const std::function<double()>& run) const {
    constexpr double long_run = 0.1;
    constexpr std::size_t most_runs = 200;
    const double end = steady_seconds() + seconds;
    std::vector<double> times{run()};
    if (times[0] < long_run || contender >= Contender::gpu) times[0] = run();
    while (steady_seconds() + times.back() < end && times.size() < most_runs)
      times.push_back(run());
    std::ranges::sort(times);
    const double median = times[(times.size() - 1) / 2];
    std::printf("%s,%s,%s,%zu,%zu,%.4g\n", problem.c_str(), job.c_str(),
                contender_names.at(static_cast<std::size_t>(contender)), size, times.size(),
                median);
    std::fflush(stdout);
    return median;
  }

  /// Rows of sizes that grow fourfold, as far as so many seconds allow.
  void add_sizes(const std::string& job, Contender contender, double seconds,
                 const std::function<std::function<double()>(std::size_t size)>& prepare) const {
    const double end = steady_seconds() + seconds;
    for (std::size_t size = smallest_batch; size <= largest_batch; size *= 4) {
      const double median = add_row(job, contender, size, seconds / 16, prepare(size));
      // The next size takes at least two runs, of up to four times as long.
      if (steady_seconds() + 8 * median > end) break;
    }
  }
};

/// The same scene on each machine.
struct Spaces {
  ConfigurationSpace one_core;
  ConfigurationSpace all_cores;
  std::optional<ConfigurationSpace> gpu;
};

/// Times whole builds, and those of their steps that have kernels.
Spaces time_builds(const Timings& timings, const Scene& scene);
void time_batches(const Timings& timings, const Spaces& spaces);
void time_plane_curves(const Timings& timings);

}  // namespace clearway::bench
