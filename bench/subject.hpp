#pragma once

#include <benchmark/benchmark.h>

#include "clearway/clearway.hpp"
#include "fcl_peers.hpp"
#include "workload.hpp"

namespace clearway::bench {

inline const SpaceOptions one_core{.threads = 1, .backend = Backend::cpu};

/// One problem file, ready for every contender.
struct Subject {
  explicit Subject(const std::filesystem::path& file)
      : name(file.stem().string()),
        problem(load_problem(file)),
        space(problem.scene, one_core),
        threaded_space(problem.scene, {.backend = Backend::cpu}),
        workload(space),
        peers(make_fcl_peers(problem.scene)) {}

  /// Registers `name/measure/contender`. Each iteration of `run` does `count` of what is measured.
  template <class Run>
  void add(const std::string& measure, const std::string& contender, std::size_t count,
           Run run) const {
    benchmark::RegisterBenchmark(
        (name + "/" + measure + "/" + contender).c_str(),
        [=](benchmark::State& state) mutable {
          while (state.KeepRunningBatch(static_cast<benchmark::IterationCount>(count))) run();
        })
        ->UseRealTime();
  }

  std::string name;
  Problem problem;
  ConfigurationSpace space;
  ConfigurationSpace threaded_space;
  Workload workload;
  std::vector<std::unique_ptr<Peer>> peers;
};

// The subject outlives the run.
void add_query_benchmarks(const Subject& subject);
void add_plan_benchmarks(const Subject& subject);
/// Needs a device.
void add_gpu_benchmarks(const Subject& subject);

}  // namespace clearway::bench
