// Converts between OMPL's states and positions.
#pragma once

#include <ompl/base/PlannerStatus.h>
#include <ompl/base/SpaceInformation.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>

#include "clearway/configuration_space.hpp"

namespace clearway::detail {

class StateMap {
 public:
  /// Throws unless the state space is R^3, or R^2 with planar bounds.
  StateMap(const ConfigurationSpace& space, const ompl::base::SpaceInformation& information);

  Eigen::Vector3d read(const ompl::base::State* state) const {
    const double* values = state->as<Values>()->values;
    return {values[0], values[1], planar_ ? plane_z_ : values[2]};
  }

  void write(const Eigen::Vector3d& position, ompl::base::State* state) const {
    std::copy_n(position.data(), planar_ ? 2 : 3, state->as<Values>()->values);
  }

 private:
  using Values = ompl::base::RealVectorStateSpace::StateType;

  bool planar_;
  double plane_z_;
};

std::vector<Eigen::Vector3d> sample_uniformly(const ompl::base::SpaceInformation& information,
                                              ompl::base::StateSampler& sampler,
                                              const StateMap& map, std::size_t count);

/// Throws for null.
const ompl::base::SpaceInformationPtr& required(const ompl::base::SpaceInformationPtr& information);

/// OMPL has INFEASIBLE from 1.6 on.
template <class Status = ompl::base::PlannerStatus>
Status infeasible() {
  if constexpr (requires { Status::INFEASIBLE; }) {
    return Status::INFEASIBLE;
  } else {
    return Status::ABORT;
  }
}

inline bool is_planar(const Bounds& bounds) { return bounds.min.z() == bounds.max.z(); }
/// Throws unless they are.
void require_planar(const Bounds& bounds);

}  // namespace clearway::detail
