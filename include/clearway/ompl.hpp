// Clearway inside OMPL. Link clearway::planners.
#pragma once

#include <memory>

#include "clearway/robot_space.hpp"

namespace ompl::base {
class Planner;
class SpaceInformation;
}  // namespace ompl::base

namespace clearway {

/// Installs a state validity checker, an exact motion validator and a valid-state sampler, which
/// share the space's data and keep it alive. The state space is a RealVectorStateSpace of dimension
/// 3, or of 2 (x and y) for planar bounds. If it has no bounds yet, it gets the space's.
///
/// It may also be a compound of that and a rotation, which keeps OMPL's sampler: with SO(3), as
/// SE(3) is, a state is a GripperPose, and with SO(2) or R^1 an AxisPose. Any other state space
/// throws.
void use_in_ompl(const ConfigurationSpace& space,
                 const std::shared_ptr<ompl::base::SpaceInformation>& space_information);

/// Installs a state validity checker and an exact motion validator for a robot. The state space has
/// one dimension for each planned joint, in their order. It is a RealVectorStateSpace, or a
/// compound of those and of SO(2) for continuous joints. One that has no bounds yet gets the
/// joints' ranges, and a full turn each way for a continuous joint. Any other state space throws.
void use_in_ompl(const RobotSpace& space,
                 const std::shared_ptr<ompl::base::SpaceInformation>& space_information);

/// Makes the planner "Complete", for translations. It is deterministic, and its paths are taut.
/// Where it proves that no part of the goal, with its threshold, can be reached, it ends early in
/// INFEASIBLE (before OMPL 1.6: ABORT), and its property "blocking" names the obstacles.
std::shared_ptr<ompl::base::Planner> make_complete_planner(
    const ConfigurationSpace& space,
    const std::shared_ptr<ompl::base::SpaceInformation>& space_information);

/// Makes the planner "BatchPRM", for translations. Its roadmap is checked in a few batches, on the
/// space's backend. That grows only when a query needs it to, and is kept from query to query until
/// `clear()`.
std::shared_ptr<ompl::base::Planner> make_roadmap_planner(
    const ConfigurationSpace& space,
    const std::shared_ptr<ompl::base::SpaceInformation>& space_information);

}  // namespace clearway
