// The C functions for robots.
#include <algorithm>

#include "c_api/guard.hpp"
#include "robot/workcell.hpp"

namespace {

using clearway::JointVector;
using clearway::detail::guarded;
using clearway::detail::make_handle;
using clearway::detail::required;

static_assert(CLEARWAY_MAX_JOINTS == clearway::max_planned_joints);

constexpr clearway_robot_contact refused_robot_query{0, CLEARWAY_OUT_OF_BOUNDS, CLEARWAY_NONE,
                                                     CLEARWAY_NONE};

clearway_robot_contact contact_for_c(const clearway::RobotContact& contact) {
  return {contact.t, contact.obstacle, contact.link, contact.other_link};
}

/// What is not set is NaN.
clearway_robot_state state_for_c(const clearway::RobotTrajectoryState& given) {
  clearway_robot_state state;
  for (const auto& [from, to] : {std::pair{&given.position, +state.position},
                                 {&given.velocity, +state.velocity},
                                 {&given.acceleration, +state.acceleration}}) {
    std::fill(std::ranges::copy(*from, to).out, to + CLEARWAY_MAX_JOINTS, NAN);
  }
  return state;
}

/// It is empty for null, which the C++ interface blocks.
JointVector joints_at(const double* values, std::size_t count) {
  if (values == nullptr) return {};
  return Eigen::Map<const Eigen::VectorXd>(values, static_cast<Eigen::Index>(count));
}

JointVector joints_at(const double* values, const clearway_robot_space* space) {
  return joints_at(values, clearway_robot_joint_count(space));
}

clearway::RobotContact ask_robot(const clearway_robot_space* space, const double* states,
                                 std::size_t count, clearway::detail::Want want) {
  if (space == nullptr || states == nullptr || count > clearway::max_control_points)
    return {0, CLEARWAY_OUT_OF_BOUNDS};
  const auto& workcell = clearway::detail::Workcell::of(*space);
  return workcell.contact(workcell.list_of(states, count), want);
}

const clearway::Problem& robot_problem(const clearway_problem* problem) {
  if (!required(problem, "problem")->robot) throw clearway::Error("the problem has no robot");
  return *problem;
}

}  // namespace

clearway_result clearway_problem_states(const clearway_problem* problem, double* start,
                                        double* goal, size_t* joint_count) {
  return guarded([&] {
    if (!robot_problem(problem).goals.empty())
      throw clearway::Error(
          "the problem's goal is not one state; clearway_robot_plan_problem plans it");
    std::ranges::copy(problem->start_state, required(start, "start"));
    std::ranges::copy(problem->goal_state, required(goal, "goal"));
    *required(joint_count, "joint_count") = problem->start_state.size();
    return CLEARWAY_OK;
  });
}

clearway_result clearway_robot_space_build(const clearway_problem* problem,
                                           const clearway_robot_space* prepared,
                                           clearway_robot_space** space) {
  return make_handle(space, "space", [&] {
    const clearway::Problem& task = robot_problem(problem);
    return clearway::RobotSpace(
        prepared != nullptr ? prepared->robot() : clearway::Robot(*task.robot), task.scene);
  });
}

clearway_result clearway_robot_space_load(const char* file, clearway_robot_space** space) {
  return make_handle(space, "space",
                     [&] { return clearway::RobotSpace::load(required(file, "file")); });
}

clearway_result clearway_robot_space_save(const clearway_robot_space* space, const char* file) {
  return guarded([&] {
    required(space, "space")->save(required(file, "file"));
    return CLEARWAY_OK;
  });
}

clearway_result clearway_robot_link_index(const clearway_robot_space* space, const char* name,
                                          int32_t* link) {
  return guarded([&] {
    *required(link, "link") = required(space, "space")->robot().link_index(required(name, "name"));
    return CLEARWAY_OK;
  });
}

clearway_result clearway_robot_are_free(const clearway_robot_space* space, const double* states,
                                        size_t states_per_query, size_t count, uint8_t* free) {
  return guarded([&] {
    const std::size_t size = count * states_per_query * clearway_robot_joint_count(space);
    required(space, "space")
        ->are_free({required(states, "states"), size}, states_per_query,
                   {required(free, "free"), count});
    return CLEARWAY_OK;
  });
}

clearway_result clearway_robot_trajectory_create(const clearway_robot_piece* pieces, size_t count,
                                                 size_t joint_count,
                                                 clearway_robot_trajectory** trajectory) {
  return make_handle(trajectory, "trajectory", [&] {
    if (joint_count < 1 || joint_count > CLEARWAY_MAX_JOINTS)
      throw clearway::Error("a state has 1 to " + std::to_string(CLEARWAY_MAX_JOINTS) + " joints");
    std::vector<clearway::RobotTrajectoryPiece> own;
    for (const clearway_robot_piece& piece : std::span(required(pieces, "pieces"), count)) {
      own.push_back({piece.duration});
      for (std::size_t i = 0; i < piece.count; ++i)
        own.back().control_points.push_back(
            joints_at(required(piece.states, "states") + i * joint_count, joint_count));
    }
    return clearway::RobotTrajectory(std::move(own));
  });
}

void clearway_robot_space_destroy(clearway_robot_space* space) { delete space; }
void clearway_robot_trajectory_destroy(clearway_robot_trajectory* trajectory) { delete trajectory; }

size_t clearway_robot_joint_count(const clearway_robot_space* space) {
  return space != nullptr ? space->robot().joint_names().size() : 0;
}

int clearway_robot_is_free(const clearway_robot_space* space, const double* states, size_t count) {
  return ask_robot(space, states, count, clearway::detail::Want::any_contact).blocked() ? 0 : 1;
}

clearway_robot_contact clearway_robot_first_contact(const clearway_robot_space* space,
                                                    const double* states, size_t count) {
  return contact_for_c(ask_robot(space, states, count, clearway::detail::Want::first_contact));
}

clearway_robot_proximity clearway_robot_nearest(const clearway_robot_space* space,
                                                const double* state, double limit, int pairs) {
  const bool is_usable =
      space != nullptr && pairs >= CLEARWAY_ALL_PAIRS && pairs <= CLEARWAY_SELF_PAIRS;
  const clearway::RobotProximity found =
      is_usable
          ? space->nearest(joints_at(state, space), limit, static_cast<clearway::Pairs>(pairs))
          : clearway::RobotProximity{.obstacle = CLEARWAY_OUT_OF_BOUNDS};
  clearway_robot_proximity result{
      found.distance, found.obstacle, found.link, found.other_link, {}, {}, {}};
  std::ranges::copy(found.on_link, result.on_link);
  std::ranges::copy(found.on_obstacle, result.on_obstacle);
  std::ranges::copy(found.gradient, result.gradient);
  return result;
}

void clearway_robot_kinematics(const clearway_robot_space* space, const double* state, int32_t link,
                               double pose[7], double* jacobian) {
  if (space == nullptr) {
    if (pose != nullptr) std::fill_n(pose, CLEARWAY_GRIPPER_POSE, NAN);
    return;
  }
  const JointVector joints = joints_at(state, space);
  if (pose != nullptr) {
    const clearway::GripperPose placed = space->robot().pose(joints, link);
    std::ranges::copy(placed.orientation.coeffs(), std::ranges::copy(placed.position, pose).out);
  }
  if (jacobian == nullptr) return;
  const clearway::Jacobian columns = space->robot().jacobian(joints, link);
  std::copy_n(columns.data(), columns.size(), jacobian);
}

clearway_robot_contact clearway_robot_trajectory_contact(
    const clearway_robot_space* space, const clearway_robot_trajectory* trajectory, double time) {
  return space != nullptr && trajectory != nullptr
             ? contact_for_c(space->first_contact(*trajectory, time))
             : refused_robot_query;
}

clearway_robot_stop clearway_robot_quickest_stop(const clearway_robot_space* space,
                                                 const clearway_robot_state* from, double time) {
  if (space == nullptr || from == nullptr) return {0, refused_robot_query, state_for_c({})};
  const clearway::RobotStop stop =
      space->quickest_stop({joints_at(from->position, space), joints_at(from->velocity, space),
                            joints_at(from->acceleration, space)});
  return {stop.duration(), contact_for_c(stop.contact()), state_for_c(stop.at(time))};
}

double clearway_robot_trajectory_duration(const clearway_robot_trajectory* trajectory) {
  return trajectory != nullptr ? trajectory->duration() : 0;
}

clearway_robot_state clearway_robot_trajectory_at(const clearway_robot_trajectory* trajectory,
                                                  double time) {
  return state_for_c(trajectory != nullptr ? trajectory->at(time)
                                           : clearway::RobotTrajectoryState{});
}

const char* clearway_robot_joint_name(const clearway_robot_space* space, size_t joint) {
  return joint < clearway_robot_joint_count(space) ? space->robot().joint_names()[joint].c_str()
                                                   : "";
}

const char* clearway_robot_link_name(const clearway_robot_space* space, int32_t link) {
  return space != nullptr ? clearway::detail::name_for_c(space->link_name(link)) : "";
}

const char* clearway_robot_obstacle_name(const clearway_robot_space* space, int32_t obstacle) {
  return space != nullptr ? clearway::detail::name_for_c(space->obstacle_name(obstacle)) : "";
}
