// The page of a robot's plan. It has the pose of each link at each sample, and so no kinematics.
#include "viewer/page_frame.hpp"
#include "viewer/plan_page.hpp"

namespace clearway::viewer {
namespace {

constexpr int robot_samples = 400;

std::vector<RobotTrajectoryState> samples_of(const RobotTrajectory& trajectory) {
  std::vector<RobotTrajectoryState> samples;
  for (int i = 0; i <= robot_samples && !trajectory.pieces().empty(); ++i)
    samples.push_back(trajectory.at(trajectory.duration() * i / robot_samples));
  return samples;
}

/// The box that the links' origins pass through, with room around it.
Bounds bounds_around(const Robot& robot, int link_count, const std::vector<JointVector>& states) {
  Eigen::AlignedBox3d box;
  for (const JointVector& state : states) {
    for (int link = 0; link < link_count; ++link) box.extend(robot.pose(state, link).position);
  }
  const Eigen::Vector3d room =
      Eigen::Vector3d::Constant(std::max(box.sizes().maxCoeff() / 4, 0.05));
  return {box.min() - room, box.max() + room};
}

json track_of(const PageFrame& frame, const Robot& robot, int link,
              const std::vector<JointVector>& states) {
  std::vector<Eigen::Vector3d> positions;
  std::vector<double> turns;
  for (const JointVector& state : states) {
    const GripperPose pose = robot.pose(state, link);
    positions.push_back(pose.position);
    add_quaternion(pose.orientation, turns);
  }
  return {{"positions", frame.points(positions)}, {"turns", turns}};
}

/// The jerk is the mean between two samples.
json joints_json(const Robot& robot, const std::vector<RobotTrajectoryState>& samples,
                 double duration) {
  const JointLimits& limits = robot.limits();
  json joints = json::array();
  for (Eigen::Index j = 0; j < limits.min.size() && !samples.empty(); ++j) {
    std::array<std::vector<double>, 4> rows;
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const std::size_t next = std::min<std::size_t>(i + 1, robot_samples);
      const double change = samples[next].acceleration[j] - samples[next - 1].acceleration[j];
      const std::array values{samples[i].position[j], samples[i].velocity[j],
                              samples[i].acceleration[j],
                              duration > 0 ? change * robot_samples / duration : 0};
      for (std::size_t k = 0; k < rows.size(); ++k)
        rows[k].push_back(std::round(values[k] * 1e6) / 1e6);
    }
    const auto plot = [&](std::size_t k, double least, double most) {
      return json{{"values", rows[k]}, {"least", least}, {"most", most}};
    };
    joints.push_back(
        {{"name", robot.joint_names()[j]},
         {"plots",
          {plot(0, limits.min[j], limits.max[j]), plot(1, -limits.velocity[j], limits.velocity[j]),
           plot(2, -limits.acceleration[j], limits.acceleration[j]),
           plot(3, -limits.jerk[j], limits.jerk[j])}}});
  }
  return joints;
}

json tool_motion_json(const PageFrame& frame, const RobotSpace& space, int tool,
                      const RobotTrajectory& trajectory,
                      const std::vector<RobotTrajectoryState>& samples) {
  std::vector<JointVector> states;
  std::vector<double> speeds;
  std::vector<double> clearances;
  for (const RobotTrajectoryState& sample : samples) {
    states.push_back(sample.position);
    speeds.push_back(space.robot()
                         .jacobian(sample.position, tool)
                         .topRows<3>()
                         .lazyProduct(sample.velocity)
                         .norm());
    clearances.push_back(space.distance(sample.position, unlimited, Pairs::obstacles));
  }
  json motion = track_of(frame, space.robot(), tool, states);
  motion.update({{"duration", trajectory.duration()},
                 {"angles", json::array()},
                 {"speeds", speeds},
                 {"clearances", clearances},
                 {"leastClearance", space.least_clearance(trajectory)}});
  return motion;
}

/// A plan that fails shows its first goal. Where that is a pose with no free state, it shows the
/// start in its place.
JointVector shown_goal(const Problem& problem, const RobotSpace& space, const RobotPlan& plan) {
  if (problem.goals.empty()) return problem.goal_state;
  if (plan.solved()) return plan.waypoints.back();
  const auto* pose = std::get_if<GripperPose>(problem.goals.data());
  if (pose == nullptr) return std::get<JointVector>(problem.goals[0]);
  const IkResult found = space.inverse_kinematics(*pose);
  return found.solved() ? found.states[0] : problem.start_state;
}

}  // namespace

std::string plan_page(const std::string& title, const Problem& problem, const RobotSpace& space,
                      const RobotPlan& plan) {
  const Robot& robot = space.robot();
  const RobotDescription description = robot.description();
  const Scene scene = space.scene();
  const auto link_count = static_cast<int>(description.links.size());
  const int tool = robot.tool() >= 0 ? robot.tool() : link_count - 1;
  const std::vector<RobotTrajectoryState> samples = samples_of(plan.trajectory);
  // A state that is not finite is refused by the plan, and is drawn at 0.
  const auto drawn = [](const JointVector& state) -> JointVector {
    return (state.array().abs() < 1e9).select(state, 0);
  };
  const std::vector ends{drawn(problem.start_state), drawn(shown_goal(problem, space, plan))};
  std::vector<JointVector> states = ends;
  for (const RobotTrajectoryState& sample : samples) states.push_back(sample.position);
  const Bounds bounds = bounds_around(robot, link_count, states);
  const PageFrame frame(bounds);
  const json tool_ends = track_of(frame, robot, tool, ends);
  json data{{"title", title},
            {"status", to_string(plan.status)},
            {"message", plan.message},
            {"length", plan.length},
            {"preferredClearance", problem.motion.preferred_clearance},
            {"frame", frame.description()},
            {"bounds", frame.points({bounds.min, bounds.max})},
            {"ends", tool_ends["positions"]},
            {"endTurns", tool_ends["turns"]},
            {"motion", tool_motion_json(frame, space, tool, plan.trajectory, samples)},
            {"blocking", plan.blocking},
            {"blockingLinks", plan.blocking_links},
            {"joints", joints_json(robot, samples, plan.trajectory.duration())},
            {"links", json::array()},
            {"gripper", json::array()},
            {"obstacles", json::array()}};
  for (int link = 0; link < link_count; ++link) {
    const Link& own = description.links[link];
    if (own.parts.empty()) continue;
    json& entry = data["links"].emplace_back(track_of(frame, robot, link, states));
    entry["name"] = own.name;
    for (const Part& part : own.parts)
      entry["parts"].push_back(frame.shape(part, Eigen::Isometry3d::Identity()));
  }
  for (const Part& part : scene.gripper)
    data["gripper"].push_back(frame.shape(part, Eigen::Isometry3d::Identity()));
  for (const Part& part : scene.obstacles) data["obstacles"].push_back(frame.obstacle(part));
  return page_around(data);
}

}  // namespace clearway::viewer
