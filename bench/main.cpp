#include <iostream>

#include "summary.hpp"

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (argc < 2) {
    std::cerr << "usage: clearway_bench [--benchmark_...] PROBLEM...\n";
    return 2;
  }
  try {
    std::list<clearway::bench::Subject> subjects;
    std::list<clearway::bench::RobotSubject> robots;
    for (const char* file : std::span(argv, argc).subspan(1)) {
      clearway::Problem problem = clearway::load_problem(file);
      if (problem.robot) {
        add_robot_benchmarks(robots.emplace_back(file, std::move(problem)));
        continue;
      }
      add_turning_benchmarks(subjects.emplace_back(file, std::move(problem)));
      add_plan_benchmarks(subjects.back());
      if (subjects.back().problem.scene.turn.kind != clearway::Turn::Kind::none) continue;
      add_query_benchmarks(subjects.back());
      add_controller_benchmarks(subjects.back());
      add_cloud_benchmarks(subjects.back());
      add_scaling_benchmarks(subjects.back());
    }
    clearway::bench::Summary summary;
    benchmark::RunSpecifiedBenchmarks(&summary);
    summary.print(robots);
    summary.print(subjects);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "clearway_bench: " << error.what() << "\n";
    return 2;
  }
}
