#include <algorithm>

#include "c_api/guard.hpp"
#include "math/pose_numbers.hpp"

namespace {

using clearway::detail::guarded;
using clearway::detail::make_handle;
using clearway::detail::name_for_c;
using clearway::detail::point_at;
using clearway::detail::pose_at;
using clearway::detail::report;
using clearway::detail::required;

static_assert(CLEARWAY_NONE == clearway::Contact::none &&
              CLEARWAY_OUT_OF_BOUNDS == clearway::Contact::out_of_bounds);

constexpr clearway_contact refused_query{0, CLEARWAY_OUT_OF_BOUNDS, CLEARWAY_NONE};

void store(const Eigen::Vector3d& point, double* values) { std::copy_n(point.data(), 3, values); }

clearway_contact to_c(const clearway::Contact& contact) {
  return {contact.t, contact.obstacle, contact.gripper_part};
}

clearway_state to_c(const clearway::TrajectoryState& given) {
  clearway_state state{};
  store(given.position, state.position);
  store(given.velocity, state.velocity);
  store(given.acceleration, state.acceleration);
  return state;
}

clearway_turn_state to_c(const std::optional<clearway::TurnState>& given) {
  if (!given) return {};
  clearway_turn_state turn{{}, {}, given->angle, given->velocity, given->acceleration};
  std::copy_n(given->orientation.coeffs().data(), 4, turn.orientation);
  store(given->axis, turn.axis);
  return turn;
}

clearway_proximity to_c(const clearway::Proximity& found) {
  clearway_proximity result{found.distance, found.obstacle, found.gripper_part, {}, {}, {}};
  store(found.on_gripper, result.on_gripper);
  store(found.on_obstacle, result.on_obstacle);
  store(found.gradient, result.gradient);
  return result;
}

clearway::TrajectoryState state_at(const clearway_state& state) {
  return {point_at(state.position), point_at(state.velocity), point_at(state.acceleration)};
}

/// No points at all are blocked.
std::span<const Eigen::Vector3d> points_at(const double* values, std::size_t count) {
  return {reinterpret_cast<const Eigen::Vector3d*>(values), values != nullptr ? count : 0};
}

/// Calls `query` with the poses as the C++ interface takes them.
template <class Result, class Query>
Result ask_of_poses(const double* values, std::size_t pose_size, std::size_t count, Result refusal,
                    const Query& query) {
  if (values == nullptr || count == 0 || count > clearway::max_control_points) return refusal;
  if (pose_size == CLEARWAY_POSITION) return query(points_at(values, count));
  if (pose_size == CLEARWAY_AXIS_POSE) {
    static_assert(sizeof(clearway::AxisPose) == CLEARWAY_AXIS_POSE * sizeof(double));
    return query(std::span(reinterpret_cast<const clearway::AxisPose*>(values), count));
  }
  if (pose_size != CLEARWAY_GRIPPER_POSE || count > 2) return refusal;
  const auto first = pose_at<clearway::GripperPose>(values);
  return count == 1 ? query(first)
                    : query(first, pose_at<clearway::GripperPose>(values + pose_size));
}

const clearway::Problem& gripper_problem(const clearway_problem* problem) {
  if (required(problem, "problem")->robot)
    throw clearway::Error(
        "the problem has a robot; use clearway_problem_states and clearway_robot_space_build");
  return *problem;
}

}  // namespace

clearway_result clearway_problem_ends(const clearway_problem* problem, double start[3],
                                      double goal[3]) {
  return guarded([&] {
    store(gripper_problem(problem).start, required(start, "start"));
    store(problem->goal, required(goal, "goal"));
    return CLEARWAY_OK;
  });
}

clearway_result clearway_problem_poses(const clearway_problem* problem, double start[7],
                                       double goal[7], size_t* pose_size) {
  return guarded([&] {
    using Kind = clearway::Turn::Kind;
    const Kind kind = gripper_problem(problem).scene.turn.kind;
    store(problem->start, required(start, "start"));
    store(problem->goal, required(goal, "goal"));
    *required(pose_size, "pose_size") = CLEARWAY_POSITION;
    if (kind == Kind::axis) {
      *pose_size = CLEARWAY_AXIS_POSE;
      start[3] = problem->start_angle;
      goal[3] = problem->goal_angle;
    } else if (kind == Kind::free) {
      *pose_size = CLEARWAY_GRIPPER_POSE;
      std::copy_n(problem->start_orientation.coeffs().data(), 4, start + 3);
      std::copy_n(problem->goal_orientation.coeffs().data(), 4, goal + 3);
    }
    return CLEARWAY_OK;
  });
}

clearway_result clearway_space_build(const clearway_problem* problem, clearway_space** space) {
  return make_handle(space, "space",
                     [&] { return clearway::ConfigurationSpace(gripper_problem(problem).scene); });
}

clearway_result clearway_space_load(const char* file, clearway_space** space) {
  return make_handle(space, "space",
                     [&] { return clearway::ConfigurationSpace::load(required(file, "file")); });
}

clearway_result clearway_space_save(const clearway_space* space, const char* file) {
  return guarded([&] {
    required(space, "space")->save(required(file, "file"));
    return CLEARWAY_OK;
  });
}

clearway_result clearway_penetration(const clearway_space* space, const double position[3],
                                     double time_limit, double translation[3]) {
  return guarded([&] {
    const Eigen::Vector3d point(required(position, "position"));
    if (!point.allFinite()) throw clearway::Error("the position is not finite");
    const clearway::Penetration result = required(space, "space")->penetration(point, time_limit);
    store(result.translation, required(translation, "translation"));
    if (std::isinf(result.least_depth))
      return report(CLEARWAY_NO_PATH, "all of the bounds is blocked");
    return result.depth - result.least_depth <= space->tolerance()
               ? CLEARWAY_OK
               : report(CLEARWAY_TIMEOUT, "the search reached its limit");
  });
}

clearway_result clearway_least_clearance(const clearway_space* space,
                                         const clearway_trajectory* trajectory, double* clearance) {
  return guarded([&] {
    *required(clearance, "clearance") =
        required(space, "space")->least_clearance(*required(trajectory, "trajectory"));
    return CLEARWAY_OK;
  });
}

void clearway_problem_destroy(clearway_problem* problem) { delete problem; }
void clearway_space_destroy(clearway_space* space) { delete space; }
void clearway_trajectory_destroy(clearway_trajectory* trajectory) { delete trajectory; }

int clearway_is_free(const clearway_space* space, const double* points, size_t count) {
  return space != nullptr && space->is_free(points_at(points, count)) ? 1 : 0;
}

clearway_contact clearway_first_contact(const clearway_space* space, const double* points,
                                        size_t count) {
  return space != nullptr ? to_c(space->first_contact(points_at(points, count))) : refused_query;
}

double clearway_free_travel(const clearway_space* space, const double position[3],
                            const double direction[3], double limit) {
  return space != nullptr ? space->free_travel(point_at(position), point_at(direction), limit) : 0;
}

clearway_proximity clearway_nearest(const clearway_space* space, const double position[3],
                                    double limit) {
  return clearway_nearest_turning(space, position, CLEARWAY_POSITION, limit);
}

int clearway_is_free_turning(const clearway_space* space, const double* poses, size_t pose_size,
                             size_t count) {
  const auto query = [&](const auto&... given) { return space->is_free(given...); };
  return space != nullptr && ask_of_poses(poses, pose_size, count, false, query) ? 1 : 0;
}

clearway_contact clearway_first_contact_turning(const clearway_space* space, const double* poses,
                                                size_t pose_size, size_t count) {
  const auto query = [&](const auto&... given) { return to_c(space->first_contact(given...)); };
  return space != nullptr ? ask_of_poses(poses, pose_size, count, refused_query, query)
                          : refused_query;
}

clearway_proximity clearway_nearest_turning(const clearway_space* space, const double* pose,
                                            size_t pose_size, double limit) {
  if (space != nullptr && pose_size == CLEARWAY_POSITION)
    return to_c(space->nearest(point_at(pose), limit));
  if (space != nullptr && pose != nullptr && pose_size == CLEARWAY_AXIS_POSE)
    return to_c(space->nearest(pose_at<clearway::AxisPose>(pose), limit));
  if (space != nullptr && pose != nullptr && pose_size == CLEARWAY_GRIPPER_POSE)
    return to_c(space->nearest(pose_at<clearway::GripperPose>(pose), limit));
  return to_c(clearway::Proximity{.obstacle = CLEARWAY_OUT_OF_BOUNDS});
}

clearway_contact clearway_trajectory_contact(const clearway_space* space,
                                             const clearway_trajectory* trajectory, double time) {
  return space != nullptr && trajectory != nullptr ? to_c(space->first_contact(*trajectory, time))
                                                   : refused_query;
}

double clearway_trajectory_duration(const clearway_trajectory* trajectory) {
  return trajectory != nullptr ? trajectory->duration() : 0;
}

clearway_state clearway_trajectory_at(const clearway_trajectory* trajectory, double time) {
  return to_c(trajectory != nullptr ? trajectory->at(time) : clearway::Trajectory().at(time));
}

clearway_stop clearway_quickest_stop(const clearway_space* space, const clearway_state* from,
                                     const clearway_limits* limits, double time) {
  if (space == nullptr || from == nullptr) return {0, refused_query, {}};
  const clearway::Stop stop =
      space->quickest_stop(state_at(*from), clearway::detail::limits_at(limits));
  return {stop.duration(), to_c(stop.contact()), to_c(stop.at(time))};
}

clearway_stop clearway_quickest_stop_turning(const clearway_space* space,
                                             const clearway_state* from, clearway_turn_state* turn,
                                             const clearway_limits* limits,
                                             const double angular_limits[3], double time) {
  if (space == nullptr || from == nullptr || turn == nullptr) return {0, refused_query, {}};
  clearway::TrajectoryState state = state_at(*from);
  state.turn =
      clearway::TurnState{clearway::PackedQuaternion(turn->orientation), point_at(turn->axis),
                          turn->angle, turn->velocity, turn->acceleration};
  const clearway::Stop stop =
      space->quickest_stop(state, clearway::detail::limits_at(limits, angular_limits));
  const clearway::TrajectoryState later = stop.at(time);
  *turn = to_c(later.turn);
  return {stop.duration(), to_c(stop.contact()), to_c(later)};
}

clearway_turn_state clearway_trajectory_turn_at(const clearway_trajectory* trajectory,
                                                double time) {
  return to_c(trajectory != nullptr ? trajectory->at(time).turn : std::nullopt);
}

const char* clearway_obstacle_name(const clearway_space* space, int32_t obstacle) {
  return space != nullptr ? name_for_c(space->obstacle_name(obstacle)) : "";
}

const char* clearway_gripper_part_name(const clearway_space* space, int32_t gripper_part) {
  return space != nullptr ? name_for_c(space->gripper_part_name(gripper_part)) : "";
}
