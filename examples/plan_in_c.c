/* Plans a problem file through the C interface, and prints the trajectory ten times a second. */
#include <clearway/clearway.h>
#include <stdio.h>

int main(int argc, char** argv) {
  clearway_problem* problem = NULL;
  clearway_space* space = NULL;
  clearway_trajectory* trajectory = NULL;
  clearway_result result = clearway_problem_load(argc == 2 ? argv[1] : NULL, &problem);
  if (result == CLEARWAY_OK) result = clearway_space_build(problem, &space);
  if (result == CLEARWAY_OK) result = clearway_plan_problem(space, problem, 10, &trajectory);
  if (result != CLEARWAY_OK) fprintf(stderr, "%s\n", clearway_last_error());

  for (int step = 0; 0.1 * step < clearway_trajectory_duration(trajectory); ++step) {
    const clearway_state state = clearway_trajectory_at(trajectory, 0.1 * step);
    const clearway_proximity gap = clearway_nearest(space, state.position, 10);
    printf("%.3f %.3f %.3f is %.3f m from %s\n", state.position[0], state.position[1],
           state.position[2], gap.distance, clearway_obstacle_name(space, gap.obstacle));
  }
  clearway_trajectory_destroy(trajectory);
  clearway_space_destroy(space);
  clearway_problem_destroy(problem);
  return result == CLEARWAY_OK ? 0 : 1;
}
