/* This is Clearway's interface for C99 and for other languages. No exception crosses it. A point is
 * three doubles in the world's frame, and units are metres, seconds and radians. A function is in
 * the library clearway::core unless it names another. */
#ifndef CLEARWAY_CLEARWAY_H
#define CLEARWAY_CLEARWAY_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(readability-identifier-naming): C has no namespaces. */
/** Says how a call ended. `clearway_last_error` gives the reason for any result but the first. */
typedef enum clearway_result {
  CLEARWAY_OK = 0,
  /** A pointer is null, a file or an option is bad, or a file cannot be written. */
  CLEARWAY_BAD_INPUT = 1,
  CLEARWAY_OUT_OF_MEMORY = 2,
  CLEARWAY_INTERNAL_ERROR = 3,
  CLEARWAY_NO_PATH = 4,
  CLEARWAY_TIMEOUT = 5,
  CLEARWAY_INVALID_START = 6,
  CLEARWAY_INVALID_GOAL = 7
} clearway_result;

/** These three handles never change, so threads may share them. A function that fails to make one
 * sets it to null. */
typedef struct clearway_problem clearway_problem;
typedef struct clearway_space clearway_space;
typedef struct clearway_trajectory clearway_trajectory;

/** These stand in for an obstacle's index. Input that is not finite counts as out of bounds. */
enum { CLEARWAY_NONE = -1, CLEARWAY_OUT_OF_BOUNDS = -2 };

/** Says where a path is first blocked, and by what. */
typedef struct clearway_contact {
  double t;         /**< The path is free before this parameter. */
  int32_t obstacle; /**< This is CLEARWAY_NONE if the whole path is free. */
  int32_t gripper_part;
} clearway_contact;

/** Says where the gripper and the obstacles are nearest, as clearway::Proximity does. */
typedef struct clearway_proximity {
  double distance;
  int32_t obstacle;
  int32_t gripper_part;
  double on_gripper[3];
  double on_obstacle[3];
  double gradient[3];
} clearway_proximity;

/** Says where the gripper's origin is at one time, and how it moves. */
typedef struct clearway_state {
  double position[3];
  double velocity[3];
  double acceleration[3];
} clearway_state;

/** Holds the options of `clearway_plan`. The first three limit Euclidean norms. */
typedef struct clearway_plan_options {
  double velocity;
  double acceleration;
  double jerk;
  double contact;    /**< The start and the goal may lie this deep in blocked space. */
  double time_limit; /**< The search gives up after this many seconds. */
} clearway_plan_options;

/** Limits a motion. Each of the first three limits a norm, unless its three numbers for the axes
 * are not all 0. Those then limit x, y and z in its place. */
typedef struct clearway_limits {
  double velocity;
  double acceleration;
  double jerk;
  double axis_velocity[3];
  double axis_acceleration[3];
  double axis_jerk[3];
} clearway_limits;

/** Describes braking to rest, as clearway::Stop does. */
typedef struct clearway_stop {
  double duration;
  clearway_contact contact; /**< Its t is in seconds. */
  clearway_state state;     /**< This is the state at the time that was asked for. */
} clearway_stop;

/** A pose is so many doubles: x, y and z, and then an angle, or qx, qy, qz and qw. */
enum { CLEARWAY_POSITION = 3, CLEARWAY_AXIS_POSE = 4, CLEARWAY_GRIPPER_POSE = 7 };

/** Says how the gripper is turned at one time, as clearway::TurnState does. All of it is 0 for a
 * gripper that does not turn. */
typedef struct clearway_turn_state {
  double orientation[4]; /**< The order is qx, qy, qz and qw. */
  double axis[3];
  double angle;
  double velocity;
  double acceleration;
} clearway_turn_state;

/** These two handles are for a robot. A state is one double for each planned joint. */
typedef struct clearway_robot_space clearway_robot_space;
typedef struct clearway_robot_trajectory clearway_robot_trajectory;

enum { CLEARWAY_MAX_JOINTS = 32 };
/** These choose the pairs that a robot's distance is measured over. */
enum { CLEARWAY_ALL_PAIRS = 0, CLEARWAY_OBSTACLE_PAIRS = 1, CLEARWAY_SELF_PAIRS = 2 };

/** Says where a robot is first blocked, as clearway::RobotContact does. The motion is free if
 * `obstacle` and `other_link` are both CLEARWAY_NONE. */
typedef struct clearway_robot_contact {
  double t;
  int32_t obstacle;
  int32_t link;
  int32_t other_link;
} clearway_robot_contact;

/** Says where a link is nearest to anything, as clearway::RobotProximity does. */
typedef struct clearway_robot_proximity {
  double distance;
  int32_t obstacle;
  int32_t link;
  int32_t other_link;
  double on_link[3];
  double on_obstacle[3];
  double gradient[CLEARWAY_MAX_JOINTS];
} clearway_robot_proximity;

/** Describes the planned joints at one time. In a result, the numbers beyond them are NaN. */
typedef struct clearway_robot_state {
  double position[CLEARWAY_MAX_JOINTS];
  double velocity[CLEARWAY_MAX_JOINTS];
  double acceleration[CLEARWAY_MAX_JOINTS];
} clearway_robot_state;

/** Describes a robot's braking to rest, as `clearway_stop` does a gripper's. */
typedef struct clearway_robot_stop {
  double duration;
  clearway_robot_contact contact;
  clearway_robot_state state;
} clearway_robot_stop;

/** A piece of a robot's trajectory is a Bezier curve of `count` states, which takes `duration`. */
typedef struct clearway_robot_piece {
  double duration;
  const double* states;
  size_t count;
} clearway_robot_piece;
/* NOLINTEND(readability-identifier-naming) */

/** Returns why this thread's last call with a result did not give CLEARWAY_OK, or "" if it did. */
const char* clearway_last_error(void);

/** Reads a problem file. It is in clearway::io. */
clearway_result clearway_problem_load(const char* file, clearway_problem** problem);
/** Writes the positions of the problem's start and its first goal. */
clearway_result clearway_problem_ends(const clearway_problem* problem, double start[3],
                                      double goal[3]);
/** Writes their whole poses, and the size that the problem's `turn` gives to a pose. */
clearway_result clearway_problem_poses(const clearway_problem* problem, double start[7],
                                       double goal[7], size_t* pose_size);

/** Builds the configuration space of the problem's scene. */
clearway_result clearway_space_build(const clearway_problem* problem, clearway_space** space);
/** Reads a saved space. */
clearway_result clearway_space_load(const char* file, clearway_space** space);
/** Writes a space to a file. */
clearway_result clearway_space_save(const clearway_space* space, const char* file);

/** Plans from rest to rest between two positions. Null options are the defaults. It is in
 * clearway::planners, as the next three are. */
clearway_result clearway_plan(const clearway_space* space, const double start[3],
                              const double goal[3], const clearway_plan_options* options,
                              clearway_trajectory** trajectory);
/** Plans the motion that the problem asks for, with its ends and its limits. */
clearway_result clearway_plan_problem(const clearway_space* space, const clearway_problem* problem,
                                      double time_limit, clearway_trajectory** trajectory);

/** Plans from a start that may be moving. Null limits are the defaults. */
clearway_result clearway_plan_from(const clearway_space* space, const clearway_state* start,
                                   const double goal[3], const clearway_limits* limits,
                                   double preferred_clearance, double time_limit,
                                   clearway_trajectory** trajectory);

/** Plans between two poses. The angular limits are those of velocity, acceleration and jerk. Null
 * limits of either kind are the defaults. */
clearway_result clearway_plan_turning(const clearway_space* space, const double* start,
                                      const double* goal, size_t pose_size,
                                      const clearway_limits* limits, const double angular_limits[3],
                                      double time_limit, clearway_trajectory** trajectory);

/** Writes the least distance between the gripper and the obstacles along a trajectory. */
clearway_result clearway_least_clearance(const clearway_space* space,
                                         const clearway_trajectory* trajectory, double* clearance);

/** Writes the shortest translation to a free position, or returns CLEARWAY_NO_PATH if there is
 * none. After CLEARWAY_TIMEOUT it is the best that was found, or zero. */
clearway_result clearway_penetration(const clearway_space* space, const double position[3],
                                     double time_limit, double translation[3]);

/** Writes the ends of a problem that has a robot. Each needs room for CLEARWAY_MAX_JOINTS. It fails
 * unless the goal is one state. */
clearway_result clearway_problem_states(const clearway_problem* problem, double* start,
                                        double* goal, size_t* joint_count);
/** Puts the problem's robot among its obstacles. Unless `prepared` is null, the robot of that space
 * takes the place of the problem's, and is not prepared again. */
clearway_result clearway_robot_space_build(const clearway_problem* problem,
                                           const clearway_robot_space* prepared,
                                           clearway_robot_space** space);
/** These read and write a robot's saved space. */
clearway_result clearway_robot_space_load(const char* file, clearway_robot_space** space);
clearway_result clearway_robot_space_save(const clearway_robot_space* space, const char* file);
/** Writes the index of the link that has this name. */
clearway_result clearway_robot_link_index(const clearway_robot_space* space, const char* name,
                                          int32_t* link);
/** Writes 1 or 0 for each of `count` queries, on all threads. */
clearway_result clearway_robot_are_free(const clearway_robot_space* space, const double* states,
                                        size_t states_per_query, size_t count, uint8_t* free);
/** Makes a trajectory of `count` pieces, which it copies. */
clearway_result clearway_robot_trajectory_create(const clearway_robot_piece* pieces, size_t count,
                                                 size_t joint_count,
                                                 clearway_robot_trajectory** trajectory);

/** Plans a robot's motion from a state that may be moving. It is in clearway::planners, as the next
 * is. */
clearway_result clearway_robot_plan(const clearway_robot_space* space,
                                    const clearway_robot_state* start, const double* goal,
                                    double preferred_clearance, double time_limit,
                                    clearway_robot_trajectory** trajectory);
/** Plans the motion that a problem with a robot asks for. */
clearway_result clearway_robot_plan_problem(const clearway_robot_space* space,
                                            const clearway_problem* problem, double time_limit,
                                            clearway_robot_trajectory** trajectory);

/** Each of these frees a handle, which may be null. */
void clearway_problem_destroy(clearway_problem* problem);
void clearway_space_destroy(clearway_space* space);
void clearway_trajectory_destroy(clearway_trajectory* trajectory);
void clearway_robot_space_destroy(clearway_robot_space* space);
void clearway_robot_trajectory_destroy(clearway_robot_trajectory* trajectory);

/* The functions from here on are fit for a real-time loop. They cannot fail: a null pointer, like
 * input that is not finite, is blocked. */

/** Returns 1 if a path is free, and else 0. One point is a position, two are a segment, and more
 * are the control points of a Bezier curve. */
int clearway_is_free(const clearway_space* space, const double* points, size_t count);
/** Returns where such a path is first blocked. Its parameter runs from 0 to 1. */
clearway_contact clearway_first_contact(const clearway_space* space, const double* points,
                                        size_t count);
/** Returns how far the gripper may move along `direction`, up to `limit`. */
double clearway_free_travel(const clearway_space* space, const double position[3],
                            const double direction[3], double limit);
/** Finds the nearest obstacle that is within `limit` of the gripper. */
clearway_proximity clearway_nearest(const clearway_space* space, const double position[3],
                                    double limit);
/** Returns where a trajectory is first blocked from `time` on. The contact's t is a time too. */
clearway_contact clearway_trajectory_contact(const clearway_space* space,
                                             const clearway_trajectory* trajectory, double time);
/** Returns the quickest stop from a state, with its state after `time`. Null limits are the
 * defaults. */
clearway_stop clearway_quickest_stop(const clearway_space* space, const clearway_state* from,
                                     const clearway_limits* limits, double time);

/** Does as `clearway_is_free` for `count` poses of `pose_size` doubles each. An unknown size is
 * blocked, and so are more than two poses with quaternions. */
int clearway_is_free_turning(const clearway_space* space, const double* poses, size_t pose_size,
                             size_t count);
/** Does as `clearway_first_contact` for such poses. */
clearway_contact clearway_first_contact_turning(const clearway_space* space, const double* poses,
                                                size_t pose_size, size_t count);
/** Does as `clearway_nearest` for a pose. */
clearway_proximity clearway_nearest_turning(const clearway_space* space, const double* pose,
                                            size_t pose_size, double limit);
/** Does as `clearway_quickest_stop` for a gripper that turns. `turn` belongs to `from`, and is
 * replaced by the turn after `time`. */
clearway_stop clearway_quickest_stop_turning(const clearway_space* space,
                                             const clearway_state* from, clearway_turn_state* turn,
                                             const clearway_limits* limits,
                                             const double angular_limits[3], double time);

/** Returns how long a trajectory lasts. */
double clearway_trajectory_duration(const clearway_trajectory* trajectory);
/** Returns its state at `time`, which is clamped to the duration. */
clearway_state clearway_trajectory_at(const clearway_trajectory* trajectory, double time);
/** Returns how the gripper is turned at `time`. */
clearway_turn_state clearway_trajectory_turn_at(const clearway_trajectory* trajectory, double time);

/** Returns the name of an obstacle. The text lasts as long as the space. */
const char* clearway_obstacle_name(const clearway_space* space, int32_t obstacle);
/** Returns the name of a part of the gripper, which lasts as long. */
const char* clearway_gripper_part_name(const clearway_space* space, int32_t gripper_part);

/** These do for a robot what their namesakes do for a gripper. `count` states follow each other. */
int clearway_robot_is_free(const clearway_robot_space* space, const double* states, size_t count);
clearway_robot_contact clearway_robot_first_contact(const clearway_robot_space* space,
                                                    const double* states, size_t count);
clearway_robot_proximity clearway_robot_nearest(const clearway_robot_space* space,
                                                const double* state, double limit, int pairs);
clearway_robot_contact clearway_robot_trajectory_contact(
    const clearway_robot_space* space, const clearway_robot_trajectory* trajectory, double time);
clearway_robot_stop clearway_robot_quickest_stop(const clearway_robot_space* space,
                                                 const clearway_robot_state* from, double time);
double clearway_robot_trajectory_duration(const clearway_robot_trajectory* trajectory);
clearway_robot_state clearway_robot_trajectory_at(const clearway_robot_trajectory* trajectory,
                                                  double time);

/** Writes a link's pose in the world, and its Jacobian as 6 numbers for each joint. Either may be
 * null. They are NaN for an unknown link. */
void clearway_robot_kinematics(const clearway_robot_space* space, const double* state, int32_t link,
                               double pose[7], double* jacobian);

/** Returns how many joints are planned. */
size_t clearway_robot_joint_count(const clearway_robot_space* space);
/** These return names, which last as long as the space. */
const char* clearway_robot_joint_name(const clearway_robot_space* space, size_t joint);
const char* clearway_robot_link_name(const clearway_robot_space* space, int32_t link);
const char* clearway_robot_obstacle_name(const clearway_robot_space* space, int32_t obstacle);

#ifdef __cplusplus
}
#endif

#endif
