#include "clearway/plan.hpp"

#include "clearway/problem.hpp"
#include "math/eigen.hpp"
#include "planners/plan_course.hpp"
#include "planners/plan_ends.hpp"
#include "planners/plan_legs.hpp"
#include "planners/plan_options.hpp"
#include "planners/plan_timing.hpp"
#include "planners/planner_choice.hpp"
#include "planners/wrist_poses.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace {

using detail::from_eigen;
using detail::PlanEnd;

/// Throws if the motion has turning, or joints, that a plan of this kind would leave out.
void require_turning(const Motion& motion, Turn::Kind kind) {
  if (!motion.via_states.empty() || motion.start_joint_velocity.size() > 0 ||
      motion.start_joint_acceleration.size() > 0)
    throw Error("only a robot's plan takes via states, or the rates of joints");
  const auto require = [&](std::size_t count, Turn::Kind own, const std::string& name) {
    const std::size_t needed = kind == own ? motion.via.size() : 0;
    if (count != needed)
      throw Error("this plan needs " + std::to_string(needed) + " " + name + ", and has " +
                  std::to_string(count));
  };
  require(motion.via_angles.size(), Turn::Kind::axis, "via angles");
  require(motion.via_orientations.size(), Turn::Kind::free, "via orientations");
  if (kind != Turn::Kind::axis &&
      (motion.start_angular_velocity != 0 || motion.start_angular_acceleration != 0))
    throw Error("only a plan about an axis can start with an angular velocity or acceleration");
}

template <class Pose, int N>
std::variant<Trajectory, Plan> timed(const detail::LegSearch& legs,
                                     detail::CourseSearch<Pose, detail::LegSearch>& search,
                                     const detail::Course<N>& course) {
  if constexpr (std::is_same_v<Pose, GripperPose>) {
    return time_course(legs.space, course, legs.options.motion);
  } else {
    return time_course(legs.space, course, legs.options.motion,
                       [&](const detail::VecN<N>& numbers) {
                         return search.course_from_rest(detail::pose_of(numbers));
                       });
  }
}

template <int N>
void add_waypoints(const detail::Course<N>& course, Plan& plan) {
  const TrajectoryPiece& piece = plan.trajectory.pieces()[0];
  plan.waypoints.reserve(course.waypoints.size());
  for (const detail::VecN<N>& waypoint : course.waypoints) {
    const Eigen::Vector3d position = waypoint.template head<3>();
    if (!plan.waypoints.empty()) plan.length += (position - plan.waypoints.back()).norm();
    plan.waypoints.push_back(position);
    if constexpr (N == 4) {
      plan.angles.push_back(waypoint.w());
      plan.orientations.emplace_back(Eigen::AngleAxisd(waypoint.w(), piece.axis) *
                                     Eigen::Quaterniond(piece.orientation));
    }
    if constexpr (N == 7) plan.orientations.emplace_back(&waypoint[3]);
  }
}

template <class Pose>
detail::CourseEnd<Pose> course_end(const Pose& pose, PlanEnd end) {
  return {detail::moved_to(pose, end.free_position), end.in_contact};
}

/// A pose is a Vec3, a Vec4 or a GripperPose.
template <class Pose>
Plan search_and_time(const ConfigurationSpace& space, const Pose& start,
                     const std::vector<Pose>& vias, const Pose& goal, const std::string& planner,
                     const PlanOptions& options) {
  using detail::to_public;
  const Motion& motion = options.motion;
  const detail::StopTest stop = detail::stop_test(options, options.time_limit);

  const auto first = detail::resolve_end(space, to_public(start), motion.retreat, motion.contact,
                                         PlanStatus::invalid_start, stop);
  if (const Plan* refusal = std::get_if<Plan>(&first)) return *refusal;
  const auto last = detail::resolve_end(space, to_public(goal), -motion.approach, motion.contact,
                                        PlanStatus::invalid_goal, stop);
  if (const Plan* refusal = std::get_if<Plan>(&last)) return *refusal;
  for (std::size_t i = 0; i < vias.size(); ++i) {
    detail::check_interruption(i + 1);
    if (const Contact contact = space.first_contact(to_public(vias[i])); contact.blocked())
      return detail::blocked_plan(space, contact, PlanStatus::invalid_goal,
                                  "via point " + std::to_string(i + 1),
                                  detail::nearest_in_touch(space, to_public(vias[i])));
  }

  const detail::LegSearch legs{space, options, planner, stop};
  detail::CourseSearch<Pose, detail::LegSearch> search(legs, vias, goal,
                                                       course_end(goal, std::get<PlanEnd>(last)));
  auto found = search.course_from(start, course_end(start, std::get<PlanEnd>(first)));
  if (const Plan* failure = std::get_if<Plan>(&found)) return *failure;
  auto& course = std::get<0>(found);
  auto trajectory = timed(legs, search, course);
  if (const Plan* failure = std::get_if<Plan>(&trajectory)) return *failure;

  if (course.segment_count() == 0)
    course.waypoints.push_back(detail::numbers_of(search.reached_goal()));
  Plan plan{.status = PlanStatus::solved,
            .trajectory = std::get<Trajectory>(std::move(trajectory)),
            .contact_at_start = course.contact_at_start,
            .contact_at_goal = course.contact_at_goal};
  add_waypoints(course, plan);
  return plan;
}

template <class Pose>
Plan plan_between(const ConfigurationSpace& space, const Pose& start, const std::vector<Pose>& vias,
                  const Pose& goal, const std::string& planner, const PlanOptions& options) {
  return detail::plan_in_time(
      options, [&] { return search_and_time(space, start, vias, goal, planner, options); });
}

/// A scene with a wrist gets a plan that its wrist can do, in the form that was asked for.
Plan plan_on_wrist(const ConfigurationSpace& space, const std::vector<GripperPose>& poses,
                   const PlanOptions& options) {
  const std::vector<detail::Vec4> own = detail::wrist_poses(space, poses);
  Plan plan = plan_between(space, own.front(), {own.begin() + 1, own.end() - 1}, own.back(),
                           detail::resolve_planner(options.planner, Turn::Kind::axis), options);
  plan.angles.clear();
  return plan;
}

/// One that cannot be normalized stays as it is, and is then blocked.
GripperPose normalized(GripperPose pose) {
  if (detail::is_usable(pose.orientation)) pose.orientation.normalize();
  return pose;
}

}  // namespace

std::string_view to_string(PlanStatus status) noexcept {
  constexpr std::array names{"solved", "no_path", "timeout", "invalid_start", "invalid_goal"};
  return names[static_cast<std::size_t>(status)];
}

Plan plan(const ConfigurationSpace& space, const Eigen::Vector3d& start,
          const Eigen::Vector3d& goal, const PlanOptions& options) {
  require_turning(options.motion, Turn::Kind::none);
  if (const Turn& turn = space.turn();
      turn.kind == Turn::Kind::axis && (turn.min > 0 || turn.max < 0))
    return {.status = PlanStatus::invalid_start,
            .blocking = {"bounds"},
            .message = "a position has the angle 0, which is beyond the wrist's stops"};
  std::vector<detail::Vec3> vias;
  vias.reserve(options.motion.via.size());
  for (const Eigen::Vector3d& via : options.motion.via) vias.push_back(from_eigen(via));
  return plan_between(space, from_eigen(start), vias, from_eigen(goal),
                      detail::resolve_planner(options.planner), options);
}

Plan plan(const ConfigurationSpace& space, const AxisPose& start, const AxisPose& goal,
          const PlanOptions& options) {
  const Motion& motion = options.motion;
  require_turning(motion, Turn::Kind::axis);
  std::vector<detail::Vec4> vias;
  vias.reserve(motion.via.size());
  for (std::size_t i = 0; i < motion.via.size(); ++i)
    vias.push_back({from_eigen(motion.via[i]), motion.via_angles[i]});
  return plan_between(space, from_eigen(start), vias, from_eigen(goal),
                      detail::resolve_planner(options.planner, Turn::Kind::axis), options);
}

Plan plan(const ConfigurationSpace& space, const GripperPose& start, const GripperPose& goal,
          const PlanOptions& options) {
  const Motion& motion = options.motion;
  require_turning(motion, Turn::Kind::free);
  std::vector<GripperPose> vias;
  vias.reserve(motion.via.size());
  for (std::size_t i = 0; i < motion.via.size(); ++i)
    vias.push_back(normalized({motion.via[i], motion.via_orientations[i]}));
  if (space.turn().kind == Turn::Kind::axis) {
    vias.insert(vias.begin(), start);
    vias.push_back(goal);
    return plan_on_wrist(space, vias, options);
  }
  return plan_between(space, normalized(start), vias, normalized(goal),
                      detail::resolve_planner(options.planner, Turn::Kind::free), options);
}

Plan plan(const ConfigurationSpace& space, const Problem& problem, PlanOptions options) {
  if (problem.robot) throw Error("the problem has a robot, so it needs a RobotSpace");
  options.motion = problem.motion;
  if (problem.scene.turn.kind == Turn::Kind::axis)
    return plan(space, AxisPose{problem.start, problem.start_angle},
                AxisPose{problem.goal, problem.goal_angle}, options);
  if (problem.scene.turn.kind == Turn::Kind::free)
    return plan(space, GripperPose{problem.start, problem.start_orientation},
                GripperPose{problem.goal, problem.goal_orientation}, options);
  return plan(space, problem.start, problem.goal, options);
}

}  // namespace clearway
