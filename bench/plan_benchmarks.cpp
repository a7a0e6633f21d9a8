#include <algorithm>
#include <chrono>

#include "math/eigen.hpp"
#include "plan_peers.hpp"
#include "planners/plan_timing.hpp"
#include "planners/search/complete_search.hpp"
#include "planners/search/free_space.hpp"
#include "subject.hpp"

namespace clearway::bench {
namespace {

template <class Measure>
double median_of(int runs, const Measure& measure) {
  std::vector<double> values(runs);
  std::ranges::generate(values, measure);
  std::ranges::sort(values,
                    [](double a, double b) { return a < b || (std::isnan(b) && !std::isnan(a)); });
  return values[runs / 2];
}

const Peer& fastest_peer(const Subject& subject) {
  const auto time = [&](const std::unique_ptr<Peer>& peer) {
    return median_of(3, [&] {
      const auto begin = std::chrono::steady_clock::now();
      for (std::size_t i = 0; i < 1000; i += 2) {
        benchmark::DoNotOptimize(
            peer->is_free(subject.workload.motions[i], subject.workload.motions[i + 1]));
      }
      return std::chrono::duration<double>(std::chrono::steady_clock::now() - begin).count();
    });
  };
  std::vector<double> times(subject.peers.size());
  std::ranges::transform(subject.peers, times.begin(), time);
  return *subject.peers[std::ranges::min_element(times) - times.begin()];
}

/// The duration of the time-optimal jerk-limited move from rest to rest, by its closed forms.
double least_duration(double length, const Limits& limits) {
  const double v = limits.velocity;
  const double a = limits.acceleration;
  const double j = limits.jerk;
  const double to_full_speed = v * j >= a * a ? v / a + a / j : 2 * std::sqrt(v / j);
  if (length >= v * to_full_speed) return length / v + to_full_speed;
  if (length >= 2 * a * a * a / (j * j)) return a / j + std::sqrt(a * a / (j * j) + 4 * length / a);
  return 4 * std::cbrt(length / (2 * j));
}

double duration_through(const Subject& subject, const std::vector<Eigen::Vector3d>& waypoints) {
  return std::get<Trajectory>(detail::time_course(detail::TurningSpace(subject.space), {waypoints},
                                                  {.limits = subject.problem.motion.limits}))
      .duration();
}

/// Takes each of the plan's segments as a move of its own.
void count_straight_moves(const Subject& subject, const Plan& plan, benchmark::State& state) {
  double stopping = 0;
  double excess = 0;
  for (std::size_t i = 1; i < plan.waypoints.size(); ++i) {
    const double duration = duration_through(subject, {plan.waypoints[i - 1], plan.waypoints[i]});
    const double length = (plan.waypoints[i] - plan.waypoints[i - 1]).norm();
    stopping += duration;
    excess = std::max(excess, duration / least_duration(length, subject.problem.motion.limits) - 1);
  }
  state.counters["stopping_duration"] = stopping;
  state.counters["straight_excess"] = excess;
}

/// From loaded geometry to a path. RRTConnect stops at its first, which it does not simplify.
void add_first_plan(const Subject& subject, const PlanOptions& options) {
  const Problem& problem = subject.problem;
  subject.add("first_plan", "clearway", 1, [&, options] {
    SpaceOptions quick = one_core;
    quick.effort = Effort::quick;
    if (!plan(ConfigurationSpace(problem.scene, quick), problem.start, problem.goal, options)
             .solved())
      throw Error(subject.name + " is not solved in a quick space");
  });
  for (const bool on_mesh : {true, false}) {
    const auto run = [&, on_mesh](benchmark::State& state) {
      const Peer& peer = on_mesh ? *subject.peers[0] : fastest_peer(subject);
      while (state.KeepRunning())
        state.SetIterationTime(
            median_of(5, [&] { return time_rrt_connect(peer, problem, false); }));
    };
    benchmark::RegisterBenchmark(
        (subject.name + "/first_path/" + (on_mesh ? "mesh" : "fastest")).c_str(), run)
        ->UseManualTime()
        ->Iterations(1);
  }
}

void add_turning_plan(const Subject& subject) {
  const Problem& problem = subject.problem;
  subject.add("turning_plan", "clearway", 1,
              [&] { benchmark::DoNotOptimize(plan(subject.space, problem)); });
  if (problem.scene.turn.kind != Turn::Kind::axis || !plan(subject.space, problem).solved()) return;
  for (const int lever_in_cm : {5, 15, 50}) {
    const auto run = [&, lever_in_cm](benchmark::State& state) {
      const Peer& peer = fastest_peer(subject);
      while (state.KeepRunning())
        state.SetIterationTime(median_of(
            11, [&] { return time_turning_rrt_connect(peer, problem, lever_in_cm / 100.0); }));
    };
    benchmark::RegisterBenchmark(
        (subject.name + "/turning_plan/rrt_connect_" + std::to_string(lever_in_cm)).c_str(), run)
        ->UseManualTime()
        ->Iterations(1);
  }
}

}  // namespace

void add_plan_benchmarks(const Subject& subject) {
  if (subject.problem.scene.turn.kind != Turn::Kind::none) {
    add_turning_plan(subject);
    return;
  }
  const Problem& problem = subject.problem;
  const ConfigurationSpace& space = subject.space;
  const PlanOptions options{.motion = {.limits = problem.motion.limits}};
  const Plan result = plan(space, problem.start, problem.goal, options);
  subject.add("plan", "clearway", 1, [&, options] {
    benchmark::DoNotOptimize(plan(space, problem.start, problem.goal, options));
  });
  add_random_pairs(subject, "pairs", space, subject.workload);
  if (!result.solved() || result.length == 0) return;

  subject.add("taut_path", "clearway", 1, [&, options] {
    const detail::Vec3 start = detail::from_eigen(problem.start);
    const detail::Vec3 goal = detail::from_eigen(problem.goal);
    benchmark::DoNotOptimize(search_completely({detail::PlanningSpace(space), start, goal}, start,
                                               {&goal, 1}, options.memory_limit,
                                               [] { return false; }));
  });
  subject.add("smoothing", "clearway", 1, [&, result] {
    benchmark::DoNotOptimize(duration_through(subject, result.waypoints));
  });
  PlanOptions preferring = options;
  preferring.motion.preferred_clearance = 0.02;
  subject.add("preferring_plan", "clearway", 1, [&, preferring] {
    benchmark::DoNotOptimize(plan(space, problem.start, problem.goal, preferring));
  });

  const auto rrt_connect = [&, peer = static_cast<const Peer*>(nullptr)](
                               benchmark::State& state) mutable {
    if (peer == nullptr) peer = &fastest_peer(subject);
    state.SetLabel(peer->name());
    while (state.KeepRunning())
      state.SetIterationTime(median_of(21, [&] { return time_rrt_connect(*peer, problem, true); }));
  };
  benchmark::RegisterBenchmark((subject.name + "/plan/rrt_connect").c_str(), rrt_connect)
      ->UseManualTime()
      ->Iterations(1);

  add_first_plan(subject, options);

  const auto quality = [&, result](benchmark::State& state) {
    while (state.KeepRunning())
      state.counters["bit_star_length"] =
          median_of(3, [&] { return bit_star_length(space, problem, 2); });
    state.counters["length"] = result.length;
    state.counters["duration"] = result.trajectory.duration();
    count_straight_moves(subject, result, state);
  };
  benchmark::RegisterBenchmark((subject.name + "/quality").c_str(), quality)
      ->Iterations(1)
      ->Repetitions(1);
}

}  // namespace clearway::bench
