#include <iostream>

#include "clearway/problem.hpp"
#include "clearway/system.hpp"
#include "timings.hpp"

int main(int argc, char** argv) try {
  using namespace clearway::bench;
  if (argc != 4) {
    std::cerr << "usage: clearway_gpu_bench PROBLEM|" << plane_curves
              << " SECONDS LARGEST_BATCH\nIt prints " << timing_header << "\n";
    return 2;
  }
  const std::filesystem::path problem = argv[1];
  const double deadline = steady_seconds() + std::stod(argv[2]);
  std::string name = problem.stem().string();
  std::ranges::replace(name, ',', '_');
  const Timings timings{name, !clearway::system_info().cuda_devices.empty(), deadline,
                        std::max<std::size_t>(std::stoul(argv[3]), smallest_batch)};
  if (problem == plane_curves) {
    time_plane_curves(timings);
    return 0;
  }
  const clearway::Problem loaded = clearway::load_problem(problem);
  time_frames(timings, loaded);
  if (loaded.robot) {
    time_robot_batches(timings, loaded);
  } else {
    time_batches(timings, time_builds(timings, loaded.scene));
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << "clearway_gpu_bench: " << error.what() << "\n";
  return 2;
}
