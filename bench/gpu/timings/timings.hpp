// Times each job that has a kernel, and prints each row as soon as it has it.
#pragma once

#include <algorithm>
#include <cstdio>

#include "bench/gpu/timing_row.hpp"
#include "bench/stopwatch.hpp"
#include "clearway/configuration_space.hpp"
#include "clearway/problem.hpp"
#include "cuda/callers_runtime.hpp"
#include "resources.cuh"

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

template <class T>
runtime::DeviceArray<T> uploaded(const std::vector<T>& host, void* stream) {
  runtime::DeviceArray<T> device(host.size(), stream);
  runtime::copy_to_device(device.data(), host.data(), device.view().size_bytes(), stream);
  runtime::synchronize(stream);
  return device;
}

/// Times what `queue` puts on the stream, or for `gpu_graph` a graph of that.
inline std::function<double()> timed_launches(Contender contender, void* stream,
                                              std::function<void()> queue) {
  if (contender == Contender::gpu_graph) {
    runtime::begin_capture(stream);
    queue();
    queue = runtime::end_capture(stream);
  }
  return [=] {
    return seconds_of([&] {
      queue();
      runtime::synchronize(stream);
    });
  };
}

/// The same scene on each machine.
struct Spaces {
  ConfigurationSpace one_core;
  ConfigurationSpace all_cores;
  std::optional<ConfigurationSpace> gpu;
};

/// Times whole builds, and those of their steps that have kernels.
Spaces time_builds(const Timings& timings, const Scene& scene);
void time_batches(const Timings& timings, const Spaces& spaces);
void time_robot_batches(const Timings& timings, const Problem& problem);
/// Times a frame of 640 x 480 pixels that shows the obstacles, up to the finished space.
void time_frames(const Timings& timings, const Problem& problem);
void time_plane_curves(const Timings& timings);

}  // namespace clearway::bench
