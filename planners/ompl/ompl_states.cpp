#include "planners/ompl/ompl_states.hpp"

#include <ompl/base/ScopedState.h>

#include "util/messages.hpp"

namespace clearway::detail {

StateMap::StateMap(const ConfigurationSpace& space, const ompl::base::SpaceInformation& information)
    : planar_(information.getStateDimension() == 2), plane_z_(space.bounds().min.z()) {
  const ompl::base::StateSpace& states = *information.getStateSpace();
  const unsigned dimension = states.getDimension();
  if (dynamic_cast<const ompl::base::RealVectorStateSpace*>(&states) == nullptr ||
      (dimension != 2 && dimension != 3)) {
    throw Error(
        "Clearway plans translations, in a RealVectorStateSpace of dimension 3, or 2 for planar "
        "bounds. For OMPL's planners it also checks such a space compounded with SO(2), SO(3) or "
        "R^1. " +
        in_quotes(states.getName()) + ", of dimension " + std::to_string(dimension) +
        ", does not fit");
  }
  if (planar_) require_planar(space.bounds());
}

void require_planar(const Bounds& bounds) {
  if (is_planar(bounds)) return;
  throw Error("a state space of dimension 2 needs planar bounds, but z runs from " +
              to_text(bounds.min.z()) + " to " + to_text(bounds.max.z()));
}

std::vector<Eigen::Vector3d> sample_uniformly(const ompl::base::SpaceInformation& information,
                                              ompl::base::StateSampler& sampler,
                                              const StateMap& map, std::size_t count) {
  ompl::base::ScopedState<> state(information.getStateSpace());
  std::vector<Eigen::Vector3d> positions(count);
  for (Eigen::Vector3d& position : positions) {
    sampler.sampleUniform(state.get());
    position = map.read(state.get());
  }
  return positions;
}

const ompl::base::SpaceInformationPtr& required(
    const ompl::base::SpaceInformationPtr& information) {
  if (!information) throw Error("Clearway needs a SpaceInformation, and got null");
  return information;
}

}  // namespace clearway::detail
