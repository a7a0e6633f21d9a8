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

/// The failed plan for a blocked position or move, which `what` names.
Plan blocked_plan(const ConfigurationSpace& space, const Contact& contact, PlanStatus status,
                  const std::string& what);

}  // namespace clearway::detail
