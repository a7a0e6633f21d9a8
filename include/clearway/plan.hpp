// Planning. Link clearway::planners.
#pragma once

#include <cstdint>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "clearway/configuration_space.hpp"
#include "clearway/motion.hpp"
#include "clearway/trajectory.hpp"

namespace clearway {

struct Problem;

enum class PlanStatus { solved, no_path, timeout, invalid_start, invalid_goal };

/// The enumerator's own name.
std::string_view to_string(PlanStatus status) noexcept;

struct PlanOptions {
  /// One of `planner_names()`, in any case. Empty takes the first, the complete planner, and
  /// between two GripperPose RRTConnect.
  std::string planner{};
  /// For the sampling planners: the same seed gives the same path, unless the time limit cuts in.
  std::uint32_t seed = 1;
  double time_limit = 10;  ///< In seconds.
  Motion motion{};
  std::size_t memory_limit = std::size_t{256} << 20;  ///< In bytes, for the complete planner.
  std::stop_token cancel{};  ///< A plan that is cancelled ends in `timeout`.
};

struct Plan {
  PlanStatus status = PlanStatus::timeout;
  /// From start to goal, joined by segments that are free but for the two marked below.
  std::vector<Eigen::Vector3d> waypoints{};
  double length = 0;  ///< That the gripper's origin travels.
  /// Through every waypoint, to rest. A moving start may leave out those before the first via
  /// point.
  Trajectory trajectory{};
  bool contact_at_start = false;        ///< The first segment leaves a blocked start.
  bool contact_at_goal = false;         ///< The last segment reaches a blocked goal.
  std::vector<std::string> blocking{};  ///< The names of the obstacles at fault.
  std::string message{};                ///< Why it is not solved, for people.
  /// One for each waypoint of a plan that turns: both with an axis, and else only the second.
  std::vector<double> angles{};
  std::vector<PackedQuaternion> orientations{};

  bool solved() const noexcept { return status == PlanStatus::solved; }
};

std::vector<std::string> planner_names();

/// Throws for bad options only. A plan that fails says so in its status.
Plan plan(const ConfigurationSpace& space, const Eigen::Vector3d& start,
          const Eigen::Vector3d& goal, const PlanOptions& options = {});

/// On an endless wrist, it may end at the goal's angle plus any number of full turns.
Plan plan(const ConfigurationSpace& space, const AxisPose& start, const AxisPose& goal,
          const PlanOptions& options = {});

/// Needs one of OMPL's planners. The trajectory comes to rest wherever the axis of its turning
/// changes.
Plan plan(const ConfigurationSpace& space, const GripperPose& start, const GripperPose& goal,
          const PlanOptions& options = {});

/// Between the problem's ends, in the way that its scene turns. Its motion replaces that of the
/// options.
Plan plan(const ConfigurationSpace& space, const Problem& problem, PlanOptions options = {});

}  // namespace clearway
