// Loads a problem file and plans.
#include <clearway/clearway.hpp>
#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 2) throw clearway::Error("usage: plan_file PROBLEM.yaml");
  const clearway::Problem problem = clearway::load_problem(argv[1]);
  const clearway::ConfigurationSpace space(problem.scene);
  std::cout << "the straight move is "
            << (space.is_free(problem.start, problem.goal) ? "free\n" : "blocked\n");

  const clearway::Plan plan =
      clearway::plan(space, problem.start, problem.goal, {.motion = problem.motion});
  std::cout << to_string(plan.status) << " " << plan.message << "\n";
  for (const Eigen::Vector3d& waypoint : plan.waypoints) std::cout << waypoint.transpose() << "\n";
  if (!plan.solved()) return 1;
  const clearway::TrajectoryState halfway = plan.trajectory.at(plan.trajectory.duration() / 2);
  std::cout << "halfway, it moves at " << halfway.velocity.norm() << " m/s\n";
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 2;
}
