#pragma once

#include <benchmark/benchmark.h>

#include "bullet_peers.hpp"
#include "clearway/clearway.hpp"
#include "coal_peers.hpp"
#include "fcl_peers.hpp"
#include "workload.hpp"

namespace clearway::bench {

inline const SpaceOptions one_core{.threads = 1, .backend = Backend::cpu};

/// What is measured under one problem's name.
struct NamedSubject {
  /// Registers `name/measure/contender`. Each iteration of `run` does `count` of what is measured.
  template <class Run>
  void add(const std::string& measure, const std::string& contender, std::size_t count,
           Run run) const {
    benchmark::RegisterBenchmark(
        (name + "/" + measure + "/" + contender).c_str(),
        [count, run = std::move(run)](benchmark::State& state) mutable {
          while (state.KeepRunningBatch(static_cast<benchmark::IterationCount>(count))) run();
        })
        ->UseRealTime();
  }

  /// Registers a count or a size, which `count` finds when the run gets to it.
  template <class Count>
  void add_figure(const std::string& measure, const Count& count) const {
    const auto run = [count](benchmark::State& state) {
      while (state.KeepRunning()) state.counters["value"] = static_cast<double>(count());
    };
    benchmark::RegisterBenchmark((name + "/" + measure).c_str(), run)
        ->Iterations(1)
        ->Repetitions(1);
  }

  std::string name;
};

/// One problem file, ready for every contender.
struct Subject : NamedSubject {
  Subject(const std::filesystem::path& file, Problem given)
      : NamedSubject{file.stem().string()},
        problem(std::move(given)),
        space(problem.scene, one_core),
        threaded_space(problem.scene, {.backend = Backend::cpu}),
        workload(space),
        peers(make_fcl_peers(problem.scene)),
        coal_peers(make_coal_peers(problem.scene)),
        sweepers(make_fcl_sweepers(problem.scene)) {
    std::ranges::move(make_bullet_sweepers(problem.scene), std::back_inserter(sweepers));
  }

  Problem problem;
  ConfigurationSpace space;
  ConfigurationSpace threaded_space;
  Workload workload;
  std::vector<std::unique_ptr<Peer>> peers;  ///< FCL's. The first is the mesh set-up.
  std::vector<std::unique_ptr<Peer>> coal_peers;
  std::vector<std::unique_ptr<Sweeper>> sweepers;
};

using Points = std::span<const Eigen::Vector3d>;

/// Asks one query at a time, round and round the list.
template <class Ask>
void add_singles(const Subject& subject, const std::string& measure, const std::string& contender,
                 Points points, std::size_t stride, Ask ask) {
  constexpr std::size_t run_length = 256;
  subject.add(measure, contender, run_length, [=, next = std::size_t{0}]() mutable {
    for (std::size_t i = 0; i < run_length; ++i) {
      benchmark::DoNotOptimize(ask(points.subspan(next + i * stride, stride)));
    }
    next = (next + run_length * stride) % points.size();
  });
}

template <class Checker>
void add_position_and_motion(const Subject& subject, const std::string& prefix,
                             const std::string& contender, const Workload& work,
                             const Checker& checker) {
  add_singles(subject, prefix + "position", contender, work.positions, 1,
              [&](Points p) { return checker.is_free(p[0]); });
  if (prefix.empty() && !work.near_positions.empty()) {
    add_singles(subject, "near_position", contender, work.near_positions, 1,
                [&](Points p) { return checker.is_free(p[0]); });
  }
  add_singles(subject, prefix + "motion", contender, work.motions, 2,
              [&](Points p) { return checker.is_free(p[0], p[1]); });
}

inline constexpr std::size_t latency_samples = 20000;

// The subject outlives the run.
void add_query_benchmarks(const Subject& subject);
void add_plan_benchmarks(const Subject& subject);
void add_turning_benchmarks(const Subject& subject);
void add_controller_benchmarks(const Subject& subject);
void add_cloud_benchmarks(const Subject& subject);
void add_scaling_benchmarks(const Subject& subject);
/// Between free positions that do not see each other. The space and the workload outlive the run
/// too.
void add_random_pairs(const Subject& subject, const std::string& measure,
                      const ConfigurationSpace& space, const Workload& work);

}  // namespace clearway::bench
