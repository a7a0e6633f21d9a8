// What a control loop cares about: the slowest calls, and the cost of an edit.
#include <algorithm>
#include <chrono>

#include "subject.hpp"

namespace clearway::bench {
namespace {

/// Times each call alone, the clock's own cost included.
template <class Call>
void add_latency(const Subject& subject, const std::string& measure, const Call& call) {
  const auto run = [call](benchmark::State& state) {
    using Clock = std::chrono::steady_clock;
    std::vector<double> times(latency_samples);
    while (state.KeepRunning()) {
      for (std::size_t i = 0; i < times.size(); ++i) {
        const Clock::time_point begin = Clock::now();
        benchmark::DoNotOptimize(call(i));
        times[i] = std::chrono::duration<double, std::nano>(Clock::now() - begin).count();
      }
    }
    std::ranges::sort(times);
    state.counters["median"] = times[times.size() / 2];
    state.counters["tail"] = times[times.size() - times.size() / 1000];
    state.counters["maximum"] = times.back();
  };
  benchmark::RegisterBenchmark((subject.name + "/latency/" + measure).c_str(), run)->Iterations(1);
}

/// The first cylinder, or else the last obstacle.
const Part& small_obstacle(const Scene& scene) {
  const auto can = std::ranges::find_if(scene.obstacles, [](const Part& part) {
    return std::holds_alternative<Cylinder>(part.shape);
  });
  return can != scene.obstacles.end() ? *can : scene.obstacles.back();
}

}  // namespace

void add_controller_benchmarks(const Subject& subject) {
  const ConfigurationSpace& space = subject.space;
  const Workload& work = subject.workload;
  const auto motion = [&](std::size_t i) {
    return std::span(work.motions).subspan(2 * i % work.motions.size(), 2);
  };
  add_latency(subject, "position", [&](std::size_t i) {
    return space.is_free(work.positions[i % work.positions.size()]);
  });
  add_latency(subject, "motion",
              [&, motion](std::size_t i) { return space.is_free(motion(i)[0], motion(i)[1]); });
  add_latency(subject, "first_contact",
              [&, motion](std::size_t i) { return space.first_contact(motion(i)).t; });
  add_latency(subject, "nearest",
              [&, motion](std::size_t i) { return space.nearest(motion(i)[0]).distance; });
  add_latency(subject, "nearest_within_5_cm",
              [&, motion](std::size_t i) { return space.nearest(motion(i)[0], 0.05).distance; });
  const Problem& problem = subject.problem;
  if (const Plan result = plan(space, problem.start, problem.goal); result.solved()) {
    add_latency(subject, "rest_of_trajectory", [&, trajectory = result.trajectory](std::size_t i) {
      return space.is_free(trajectory,
                           trajectory.duration() * static_cast<double>(i) / latency_samples);
    });
  }

  if (problem.scene.obstacles.empty()) return;
  const Part& moved = small_obstacle(problem.scene);
  subject.add("edit", "clearway", 1,
              [&, edit = SceneEdit().move_obstacle(
                      moved.name, moved.position + Eigen::Vector3d(0.03, 0.04, 0))] {
                benchmark::DoNotOptimize(space.edited(edit));
              });

  const auto penetration = [&](benchmark::State& state) {
    std::vector<double> times;
    while (state.KeepRunning()) {
      for (std::size_t i = 0; i < work.positions.size() && times.size() < 100; ++i) {
        if (space.is_free(work.positions[i])) continue;
        const auto begin = std::chrono::steady_clock::now();
        benchmark::DoNotOptimize(space.penetration(work.positions[i]));
        times.push_back(
            std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - begin)
                .count());
      }
    }
    std::ranges::sort(times);
    state.counters["median"] = times.empty() ? NAN : times[times.size() / 2];
    state.counters["maximum"] = times.empty() ? NAN : times.back();
  };
  benchmark::RegisterBenchmark((subject.name + "/penetration").c_str(), penetration)
      ->Iterations(1)
      ->Repetitions(1);
}

}  // namespace clearway::bench
