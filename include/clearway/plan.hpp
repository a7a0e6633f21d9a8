// Planning. Link clearway::planners.
#pragma once

#include <cstdint>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "clearway/configuration_space.hpp"
#include "clearway/motion.hpp"
#include "clearway/robot_space.hpp"
#include "clearway/trajectory.hpp"

namespace clearway {

struct Problem;

/// Says how a plan ended. `no_path` is a proof, and `timeout` is no answer.
enum class PlanStatus { solved, no_path, timeout, invalid_start, invalid_goal };

/// Returns the enumerator's own name.
std::string_view to_string(PlanStatus status) noexcept;

/// Says how to plan.
struct PlanOptions {
  /// This is one of `planner_names()`, in upper or lower case. Empty takes the complete planner.
  std::string planner{};
  /// A sampling planner gives the same path for the same seed, unless the time limit cuts in.
  std::uint32_t seed = 1;
  /// The plan ends in `timeout` after this many seconds.
  double time_limit = 10;
  Motion motion{};
  /// The complete planner uses at most this many bytes.
  std::size_t memory_limit = std::size_t{256} << 20;
  std::stop_token cancel{};  ///< A plan that is cancelled ends in `timeout`.
};

/// Holds a path with its trajectory, or the reason that there is none.
struct Plan {
  PlanStatus status = PlanStatus::timeout;
  /// These run from start to goal. The segments between them are free, but for the two marked
  /// below.
  std::vector<Eigen::Vector3d> waypoints{};
  /// The gripper's origin travels this many metres.
  double length = 0;
  /// It passes every waypoint and ends at rest. A moving start may leave out the waypoints before
  /// the first via point.
  Trajectory trajectory{};
  bool contact_at_start = false;  ///< The first segment leaves a blocked start.
  bool contact_at_goal = false;   ///< The last segment reaches a blocked goal.
  /// These obstacles block an end, or seal the way.
  std::vector<std::string> blocking{};
  /// Tells a person why it is not solved.
  std::string message{};
  /// A plan that turns has an orientation for each waypoint, and about an axis also an angle.
  std::vector<double> angles{};
  std::vector<PackedQuaternion> orientations{};
  /// Of a list of goals, it reaches this one. It is 0 for a single goal, and -1 unless solved.
  int goal_index = -1;

  bool solved() const noexcept { return status == PlanStatus::solved; }
};

/// Holds a robot's path with its trajectory, or the reason that there is none. The fields that
/// `Plan` has too mean the same.
struct RobotPlan {
  PlanStatus status = PlanStatus::timeout;
  /// A line of the tool has many of these, and all its segments may be in contact.
  std::vector<JointVector> waypoints{};
  /// This is the Euclidean length of the segments in joint space.
  double length = 0;
  RobotTrajectory trajectory{};
  bool contact_at_start = false;
  bool contact_at_goal = false;
  /// These obstacles block an end, seal the way, or stopped the search most often. Where the robot
  /// meets itself, the second link stands here.
  std::vector<std::string> blocking{};
  std::vector<std::string> blocking_links{};  ///< These links meet them.
  std::string message{};
  int goal_index = -1;

  bool solved() const noexcept { return status == PlanStatus::solved; }
};

/// Returns the names that `PlanOptions::planner` takes. The complete planner is the first.
std::vector<std::string> planner_names();

/// Plans a translation between two positions, in metres. Throws for bad options only. A plan that
/// fails says so in its status.
Plan plan(const ConfigurationSpace& space, const Eigen::Vector3d& start,
          const Eigen::Vector3d& goal, const PlanOptions& options = {});

/// Plans a motion that also turns about the scene's axis. On an endless wrist, it may end at the
/// goal's angle plus any number of full turns.
Plan plan(const ConfigurationSpace& space, const AxisPose& start, const AxisPose& goal,
          const PlanOptions& options = {});

/// Plans a motion that may turn in any way, and turns only as far as the obstacles ask. In a scene
/// with an axis it turns about that alone, and throws for a pose that is tilted.
Plan plan(const ConfigurationSpace& space, const GripperPose& start, const GripperPose& goal,
          const PlanOptions& options = {});

/// Plans to one of the goals that it can reach, in one search, and prefers the quicker. `no_path`
/// is a proof for all. Throws if there is none, or for one of another kind than the start.
Plan plan_to_any(const ConfigurationSpace& space, const Goal& start, const std::vector<Goal>& goals,
                 const PlanOptions& options = {});

/// Plans between the problem's ends, in the way that its scene turns. Its motion replaces that of
/// the options.
Plan plan(const ConfigurationSpace& space, const Problem& problem, PlanOptions options = {});

/// Plans a robot's motion between two states, within the limits of its joints. A continuous joint
/// may end at the goal's angle plus any number of full turns. Throws for a state of the wrong size,
/// and for a motion with limits, or with positions or rates of a gripper.
RobotPlan plan(const RobotSpace& space, const JointVector& start, const JointVector& goal,
               const PlanOptions& options = {});

/// Plans to any state that puts the tool at a pose in the world.
RobotPlan plan(const RobotSpace& space, const JointVector& start, const GripperPose& goal,
               const PlanOptions& options = {});

/// Plans to one of the goals, each of which is a state or a pose of the tool, as for a gripper.
RobotPlan plan_to_any(const RobotSpace& space, const JointVector& start,
                      const std::vector<Goal>& goals, const PlanOptions& options = {});

/// Plans between the ends of a problem with a robot. Its motion replaces that of the options.
RobotPlan plan(const RobotSpace& space, const Problem& problem, PlanOptions options = {});

}  // namespace clearway
