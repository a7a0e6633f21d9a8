// Whether a plan's start and goal can be used, and the straight moves that leave and reach them.
#pragma once

#include <variant>

#include "planners/goal_pool.hpp"
#include "planners/search/pose_space.hpp"

namespace clearway::detail {

inline std::string via_name(std::size_t number) {
  return "via point " + std::to_string(number + 1);
}

/// What is asked of the start, of a via point or of a goal.
struct EndRequest {
  enum class Role { start, via, goal };

  static EndRequest of_start(const Motion& motion, const StopTest& stop) {
    return {Role::start, PlanStatus::invalid_start, stop, motion.retreat, motion.contact};
  }
  static EndRequest of_via(std::size_t number, const StopTest& stop) {
    return {.role = Role::via, .refusal = PlanStatus::invalid_goal, .stop = stop, .number = number};
  }
  static EndRequest of_goals(const Motion& motion, std::size_t count, const StopTest& stop) {
    return {Role::goal, PlanStatus::invalid_goal, stop, -motion.approach, motion.contact, 0, count};
  }
  EndRequest for_goal(std::size_t goal) const {
    EndRequest own = *this;
    if (role == Role::goal) own.number = goal;
    return own;
  }

  /// Reads like "the goal", or where there are several like "goals[2]".
  std::string name() const;
  std::string move_name() const;
  std::string timeout_text() const;
  std::string depth_text() const;

  Role role;
  PlanStatus refusal;
  const StopTest& stop;
  /// This is the straight move from the end that the user asks for, or zero.
  Eigen::Vector3d away = Eigen::Vector3d::Zero();
  double contact = 0;
  std::size_t number = 0;
  std::size_t goal_count = 1;
};

/// Returns the failed plan if the end cannot be used. It keeps its orientation through the moves. A
/// pose is a Vec3, a Vec4 or a GripperPose.
template <class Pose>
std::variant<CourseEnd<Pose>, Plan> resolve_end(const TurningSpace& space, const Pose& pose,
                                                const EndRequest& request);

/// The failed plan for a blocked position or move, which `what` names. `touch` is named in place of
/// a contact that is only within the clearance.
Plan blocked_plan(const ConfigurationSpace& space, Contact contact, PlanStatus status,
                  const std::string& what, const Contact& touch = {});

}  // namespace clearway::detail
