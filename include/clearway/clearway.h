/* Clearway for C99 and for other languages. No exception crosses it. A point is three doubles.
 * Functions are in clearway::core unless they say otherwise. */
#ifndef CLEARWAY_CLEARWAY_H
#define CLEARWAY_CLEARWAY_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(readability-identifier-naming): C has no namespaces. */
typedef enum clearway_result {
  CLEARWAY_OK = 0,
  CLEARWAY_BAD_INPUT =
      1, /* A null pointer, a bad file or option, or a file that cannot be written. */
  CLEARWAY_OUT_OF_MEMORY = 2,
  CLEARWAY_INTERNAL_ERROR = 3,
  CLEARWAY_NO_PATH = 4,
  CLEARWAY_TIMEOUT = 5,
  CLEARWAY_INVALID_START = 6,
  CLEARWAY_INVALID_GOAL = 7
} clearway_result;

/* Each is immutable and thread-safe. A function that fails to make one sets it to null. */
typedef struct clearway_problem clearway_problem;
typedef struct clearway_space clearway_space;
typedef struct clearway_trajectory clearway_trajectory;

enum { CLEARWAY_NONE = -1, CLEARWAY_OUT_OF_BOUNDS = -2 };

typedef struct clearway_contact {
  double t;         /* All before it is free. */
  int32_t obstacle; /* CLEARWAY_NONE if all is free. */
  int32_t gripper_part;
} clearway_contact;

/* As clearway::Proximity. */
typedef struct clearway_proximity {
  double distance;
  int32_t obstacle;
  int32_t gripper_part;
  double on_gripper[3];
  double on_obstacle[3];
  double gradient[3];
} clearway_proximity;

typedef struct clearway_state {
  double position[3];
  double velocity[3];
  double acceleration[3];
} clearway_state;

typedef struct clearway_plan_options {
  double velocity; /* The three limits, on Euclidean norms. */
  double acceleration;
  double jerk;
  double contact;    /* How deep start and goal may lie in blocked space. */
  double time_limit; /* In seconds. */
} clearway_plan_options;

/* As clearway::Limits. Each limits the norm, or each axis if its three numbers are not all 0. */
typedef struct clearway_limits {
  double velocity;
  double acceleration;
  double jerk;
  double axis_velocity[3];
  double axis_acceleration[3];
  double axis_jerk[3];
} clearway_limits;

/* As clearway::Stop, at one time. */
typedef struct clearway_stop {
  double duration;
  clearway_contact contact; /* Its t is in seconds. */
  clearway_state state;
} clearway_stop;

/* A pose is so many doubles: x, y and z, and then an angle, or qx, qy, qz and qw. */
enum { CLEARWAY_POSITION = 3, CLEARWAY_AXIS_POSE = 4, CLEARWAY_GRIPPER_POSE = 7 };

/* As clearway::TurnState. All of it is 0 for a gripper that does not turn. */
typedef struct clearway_turn_state {
  double orientation[4]; /* qx, qy, qz and qw. */
  double axis[3];
  double angle;
  double velocity;
  double acceleration;
} clearway_turn_state;
/* NOLINTEND(readability-identifier-naming) */

/* Why this thread's last function with a result did not give CLEARWAY_OK, or "" if it did. */
const char* clearway_last_error(void);

/* In clearway::io. */
clearway_result clearway_problem_load(const char* file, clearway_problem** problem);
clearway_result clearway_problem_ends(const clearway_problem* problem, double start[3],
                                      double goal[3]);
/* The whole poses, of the size that the problem's `turn` gives. */
clearway_result clearway_problem_poses(const clearway_problem* problem, double start[7],
                                       double goal[7], size_t* pose_size);

clearway_result clearway_space_build(const clearway_problem* problem, clearway_space** space);
clearway_result clearway_space_load(const char* file, clearway_space** space);
clearway_result clearway_space_save(const clearway_space* space, const char* file);

/* In clearway::planners. Null options are the defaults. The second takes all from the problem. */
clearway_result clearway_plan(const clearway_space* space, const double start[3],
                              const double goal[3], const clearway_plan_options* options,
                              clearway_trajectory** trajectory);
clearway_result clearway_plan_problem(const clearway_space* space, const clearway_problem* problem,
                                      double time_limit, clearway_trajectory** trajectory);

/* In clearway::planners. From a start that may be moving. Null limits are the defaults. */
clearway_result clearway_plan_from(const clearway_space* space, const clearway_state* start,
                                   const double goal[3], const clearway_limits* limits,
                                   double preferred_clearance, double time_limit,
                                   clearway_trajectory** trajectory);

/* In clearway::planners. Between two poses. The angular limits are those of velocity, acceleration
 * and jerk. Null limits of either kind are the defaults. */
clearway_result clearway_plan_turning(const clearway_space* space, const double* start,
                                      const double* goal, size_t pose_size,
                                      const clearway_limits* limits, const double angular_limits[3],
                                      double time_limit, clearway_trajectory** trajectory);

clearway_result clearway_least_clearance(const clearway_space* space,
                                         const clearway_trajectory* trajectory, double* clearance);

/* The shortest translation to a free position: CLEARWAY_NO_PATH if there is none. After
 * CLEARWAY_TIMEOUT it is the best that was found, or zero. */
clearway_result clearway_penetration(const clearway_space* space, const double position[3],
                                     double time_limit, double translation[3]);

/* These take null too. */
void clearway_problem_destroy(clearway_problem* problem);
void clearway_space_destroy(clearway_space* space);
void clearway_trajectory_destroy(clearway_trajectory* trajectory);

/* The rest is for real-time loops, as in C++. It cannot fail: a null pointer, like input that is
 * not finite, is blocked. `count` points are a position, a segment or a Bezier curve. */
int clearway_is_free(const clearway_space* space, const double* points, size_t count);
clearway_contact clearway_first_contact(const clearway_space* space, const double* points,
                                        size_t count);
double clearway_free_travel(const clearway_space* space, const double position[3],
                            const double direction[3], double limit);
clearway_proximity clearway_nearest(const clearway_space* space, const double position[3],
                                    double limit);
/* From `time` on. The contact's t is a time too. */
clearway_contact clearway_trajectory_contact(const clearway_space* space,
                                             const clearway_trajectory* trajectory, double time);
/* The quickest stop from a state, and its state after `time`. Null limits are the defaults. */
clearway_stop clearway_quickest_stop(const clearway_space* space, const clearway_state* from,
                                     const clearway_limits* limits, double time);

/* The same for `count` poses of `pose_size` doubles each. Another size is blocked. */
int clearway_is_free_turning(const clearway_space* space, const double* poses, size_t pose_size,
                             size_t count);
clearway_contact clearway_first_contact_turning(const clearway_space* space, const double* poses,
                                                size_t pose_size, size_t count);
clearway_proximity clearway_nearest_turning(const clearway_space* space, const double* pose,
                                            size_t pose_size, double limit);
/* `turn` belongs to `from`, and is replaced by the turn after `time`. */
clearway_stop clearway_quickest_stop_turning(const clearway_space* space,
                                             const clearway_state* from, clearway_turn_state* turn,
                                             const clearway_limits* limits,
                                             const double angular_limits[3], double time);

double clearway_trajectory_duration(const clearway_trajectory* trajectory);
clearway_state clearway_trajectory_at(const clearway_trajectory* trajectory, double time);
clearway_turn_state clearway_trajectory_turn_at(const clearway_trajectory* trajectory, double time);

/* They last as long as the space. */
const char* clearway_obstacle_name(const clearway_space* space, int32_t obstacle);
const char* clearway_gripper_part_name(const clearway_space* space, int32_t gripper_part);

#ifdef __cplusplus
}
#endif

#endif
