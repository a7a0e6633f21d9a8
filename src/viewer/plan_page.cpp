#include "viewer/plan_page.hpp"

#include "viewer/blocked_surface.hpp"
#include "viewer/page_frame.hpp"

namespace clearway::viewer {
namespace {

constexpr double surface_samples = 600000;
constexpr int motion_samples = 1000;

/// Adds the quaternion that turns the gripper from how it is drawn, at the scene's orientation.
void add_turn(const Scene& scene, const PackedQuaternion& orientation,
              std::vector<double>& numbers) {
  add_quaternion(
      Eigen::Quaterniond(orientation.normalized()) * scene.orientation.normalized().conjugate(),
      numbers);
}

/// Of several goals, the page shows the one that the plan reaches.
Problem with_reached_goal(Problem problem, const Plan& plan) {
  if (problem.goals.empty() || !plan.solved()) return problem;
  problem.goal = plan.waypoints.back();
  if (!plan.angles.empty()) problem.goal_angle = plan.angles.back();
  if (!plan.orientations.empty()) problem.goal_orientation = plan.orientations.back();
  return problem;
}

std::vector<double> end_turns(const Problem& problem) {
  const Scene& scene = problem.scene;
  std::vector<double> turns;
  if (scene.turn.kind == Turn::Kind::free) {
    add_turn(scene, problem.start_orientation, turns);
    add_turn(scene, problem.goal_orientation, turns);
  } else if (scene.turn.kind == Turn::Kind::axis) {
    const Eigen::Vector3d axis = scene.turn.axis.stableNormalized();
    for (const double angle : {problem.start_angle, problem.goal_angle})
      add_turn(scene, Eigen::AngleAxisd(angle, axis) * Eigen::Quaterniond(scene.orientation),
               turns);
  }
  return turns;
}

json motion_json(const PageFrame& frame, const Scene& scene, const ConfigurationSpace& space,
                 const Trajectory& trajectory) {
  std::vector<Eigen::Vector3d> positions;
  std::vector<double> speeds;
  std::vector<double> clearances;
  std::vector<double> turns;
  std::vector<double> angles;
  for (int i = 0; i <= motion_samples && !trajectory.pieces().empty(); ++i) {
    const TrajectoryState state = trajectory.at(trajectory.duration() * i / motion_samples);
    positions.push_back(state.position);
    speeds.push_back(state.velocity.norm());
    clearances.push_back(state.turn
                             ? space.distance(GripperPose{state.position, state.turn->orientation})
                             : space.distance(state.position));
    if (!state.turn) continue;
    add_turn(scene, state.turn->orientation, turns);
    if (scene.turn.kind == Turn::Kind::axis) angles.push_back(state.turn->angle);
  }
  return {{"duration", trajectory.duration()},
          {"positions", frame.points(positions)},
          {"turns", turns},
          {"angles", angles},
          {"speeds", speeds},
          {"clearances", clearances},
          {"leastClearance", space.least_clearance(trajectory)}};
}

}  // namespace

std::string plan_page(const std::string& title, const Problem& given,
                      const ConfigurationSpace& space, const Plan& plan) {
  const Problem problem = with_reached_goal(given, plan);
  const Scene scene = space.scene();
  const PageFrame frame(scene.bounds);
  const Limits& limits = problem.motion.limits;
  json data{{"title", title},
            {"status", to_string(plan.status)},
            {"message", plan.message},
            {"length", plan.length},
            {"speedLimit", limits.axis_velocity ? limits.axis_velocity->norm() : limits.velocity},
            {"preferredClearance", problem.motion.preferred_clearance},
            {"frame", frame.description()},
            {"bounds", frame.points({scene.bounds.min, scene.bounds.max})},
            {"ends", frame.points({problem.start, problem.goal})},
            {"endTurns", end_turns(problem)},
            {"motion", motion_json(frame, scene, space, plan.trajectory)},
            {"blocking", plan.blocking},
            {"gripper", json::array()},
            {"obstacles", json::array()}};
  for (const Part& part : scene.gripper)
    data["gripper"].push_back(frame.shape(part, Eigen::Isometry3d(scene.orientation.normalized())));
  for (const Part& part : scene.obstacles) data["obstacles"].push_back(frame.obstacle(part));
  for (const auto& [obstacle, mesh] : blocked_surface(space, surface_samples))
    data["obstacles"][obstacle]["blocked"] = frame.surface(mesh);
  return page_around(data);
}

}  // namespace clearway::viewer
