// Whether a plan's start and goal can be used, and the straight moves that leave and reach them.
#pragma once

#include <variant>

#include "clearway/plan.hpp"
#include "planners/search/path.hpp"

namespace clearway::detail {

struct PlanEnd {
  Vec3 free_position;  ///< Where the search starts or ends.
  bool in_contact;
};

/// `away` is the straight move from the end that the user asks for, or zero. `refusal` is
/// `invalid_start` or `invalid_goal`. Returns the failed plan if the end cannot be used.
std::variant<PlanEnd, Plan> resolve_end(const ConfigurationSpace& space,
                                        const Eigen::Vector3d& position,
                                        const Eigen::Vector3d& away, double contact,
                                        PlanStatus refusal, const StopTest& stop);

/// The same for an end that keeps its orientation through these moves.
std::variant<PlanEnd, Plan> resolve_end(const ConfigurationSpace& space, const AxisPose& pose,
                                        const Eigen::Vector3d& away, double contact,
                                        PlanStatus refusal, const StopTest& stop);
std::variant<PlanEnd, Plan> resolve_end(const ConfigurationSpace& space, const GripperPose& pose,
                                        const Eigen::Vector3d& away, double contact,
                                        PlanStatus refusal, const StopTest& stop);

/// The two parts that have no distance at a pose, if any have none. Without a clearance they are
/// not looked for, since any contact is then a touch.
template <class Pose>
Contact nearest_in_touch(const ConfigurationSpace& space, const Pose& pose) {
  if (space.clearance() == 0) return {};
  const Proximity nearest = space.nearest(pose, space.tolerance());
  return nearest.distance > 0 ? Contact{} : Contact{0, nearest.obstacle, nearest.gripper_part};
}

/// The failed plan for a blocked position or move, which `what` names. `touch` is named in place of
/// a contact that is only within the clearance.
Plan blocked_plan(const ConfigurationSpace& space, Contact contact, PlanStatus status,
                  const std::string& what, const Contact& touch = {});

}  // namespace clearway::detail
