#include "c_api/guard.hpp"
#include "clearway/plan.hpp"
#include "math/pose_numbers.hpp"

namespace clearway::detail {
namespace {

template <class Handle, class Search>
clearway_result plan_into(Handle** trajectory, const Search& search) noexcept {
  return guarded([&] {
    *required(trajectory, "trajectory") = nullptr;
    auto result = search();
    if (result.solved()) *trajectory = new Handle{std::move(result.trajectory)};
    constexpr std::array results{CLEARWAY_OK, CLEARWAY_NO_PATH, CLEARWAY_TIMEOUT,
                                 CLEARWAY_INVALID_START, CLEARWAY_INVALID_GOAL};
    return report(results.at(static_cast<std::size_t>(result.status)), result.message.c_str());
  });
}

}  // namespace
}  // namespace clearway::detail

clearway_result clearway_plan(const clearway_space* space, const double start[3],
                              const double goal[3], const clearway_plan_options* options,
                              clearway_trajectory** trajectory) {
  using clearway::detail::required;
  return clearway::detail::plan_into(trajectory, [&] {
    clearway::PlanOptions settings;
    if (options != nullptr) {
      settings.motion = {{options->velocity, options->acceleration, options->jerk},
                         options->contact};
      settings.time_limit = options->time_limit;
    }
    return plan(*required(space, "space"), Eigen::Vector3d(required(start, "start")),
                Eigen::Vector3d(required(goal, "goal")), settings);
  });
}

clearway_result clearway_plan_problem(const clearway_space* space, const clearway_problem* problem,
                                      double time_limit, clearway_trajectory** trajectory) {
  using clearway::detail::required;
  return clearway::detail::plan_into(trajectory, [&] {
    const clearway::Problem& task = *required(problem, "problem");
    return plan(*required(space, "space"), task, {.time_limit = time_limit});
  });
}

clearway_result clearway_plan_from(const clearway_space* space, const clearway_state* start,
                                   const double goal[3], const clearway_limits* limits,
                                   double preferred_clearance, double time_limit,
                                   clearway_trajectory** trajectory) {
  using clearway::detail::point_at;
  using clearway::detail::required;
  return clearway::detail::plan_into(trajectory, [&] {
    const clearway::Motion motion{.limits = clearway::detail::limits_at(limits),
                                  .start_velocity = point_at(required(start, "start")->velocity),
                                  .start_acceleration = point_at(start->acceleration),
                                  .preferred_clearance = preferred_clearance};
    return plan(*required(space, "space"), point_at(start->position),
                point_at(required(goal, "goal")), {.time_limit = time_limit, .motion = motion});
  });
}

clearway_result clearway_plan_turning(const clearway_space* space, const double* start,
                                      const double* goal, size_t pose_size,
                                      const clearway_limits* limits, const double angular_limits[3],
                                      double time_limit, clearway_trajectory** trajectory) {
  using clearway::detail::pose_at;
  using clearway::detail::required;
  return clearway::detail::plan_into(trajectory, [&] {
    const auto between = [&]<class Pose>() {
      return plan(*required(space, "space"), pose_at<Pose>(required(start, "start")),
                  pose_at<Pose>(required(goal, "goal")),
                  {.time_limit = time_limit,
                   .motion = {.limits = clearway::detail::limits_at(limits, angular_limits)}});
    };
    if (pose_size == CLEARWAY_POSITION) return between.operator()<Eigen::Vector3d>();
    if (pose_size == CLEARWAY_AXIS_POSE) return between.operator()<clearway::AxisPose>();
    if (pose_size == CLEARWAY_GRIPPER_POSE) return between.operator()<clearway::GripperPose>();
    throw clearway::Error("a pose has 3, 4 or 7 numbers, not " + std::to_string(pose_size));
  });
}

clearway_result clearway_robot_plan(const clearway_robot_space* space,
                                    const clearway_robot_state* start, const double* goal,
                                    double preferred_clearance, double time_limit,
                                    clearway_robot_trajectory** trajectory) {
  using clearway::detail::required;
  return clearway::detail::plan_into(trajectory, [&] {
    const Eigen::Index count = required(space, "space")->robot().limits().min.size();
    const auto state_at = [&](const double* values) {
      return clearway::JointVector(Eigen::VectorXd::Map(values, count));
    };
    const clearway::Motion motion{
        .preferred_clearance = preferred_clearance,
        .start_joint_velocity = state_at(required(start, "start")->velocity),
        .start_joint_acceleration = state_at(start->acceleration)};
    return plan(*space, state_at(start->position), state_at(required(goal, "goal")),
                {.time_limit = time_limit, .motion = motion});
  });
}

clearway_result clearway_robot_plan_problem(const clearway_robot_space* space,
                                            const clearway_problem* problem, double time_limit,
                                            clearway_robot_trajectory** trajectory) {
  using clearway::detail::required;
  return clearway::detail::plan_into(trajectory, [&] {
    const clearway::Problem& task = *required(problem, "problem");
    return plan(*required(space, "space"), task, {.time_limit = time_limit});
  });
}
