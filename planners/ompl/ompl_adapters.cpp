#include <ompl/base/MotionValidator.h>
#include <ompl/base/StateValidityChecker.h>
#include <ompl/base/ValidStateSampler.h>
#include <ompl/base/spaces/RealVectorStateProjections.h>

#include <algorithm>
#include <atomic>

#include "clearway/ompl.hpp"
#include "planners/ompl/ompl_states.hpp"
#include "planners/ompl/pose_adapters.hpp"

namespace clearway {
namespace {

namespace ob = ompl::base;
using detail::StateMap;

class ValidityChecker final : public ob::StateValidityChecker {
 public:
  ValidityChecker(ob::SpaceInformation* information, const ConfigurationSpace& space)
      : StateValidityChecker(information), space_(space), map_(space, *information) {
    specs_.clearanceComputationType = ob::StateValidityCheckerSpecs::BOUNDED_APPROXIMATE;
  }

  using StateValidityChecker::clearance;
  using StateValidityChecker::isValid;

  bool isValid(const ob::State* state) const override { return space_.is_free(map_.read(state)); }

  double clearance(const ob::State* state) const override {
    return space_.distance(map_.read(state)) - space_.clearance();
  }

 private:
  ConfigurationSpace space_;
  StateMap map_;
};

class ExactMotionValidator final : public ob::MotionValidator {
 public:
  ExactMotionValidator(ob::SpaceInformation* information, const ConfigurationSpace& space)
      : MotionValidator(information), space_(space), map_(space, *information) {}

  bool checkMotion(const ob::State* from, const ob::State* to) const override {
    const bool valid = is_valid(map_.read(from), map_.read(to));
    // The counters are plain integers, and planners call from several threads.
    static_assert(std::is_integral_v<decltype(valid_)>);
    std::atomic_ref(valid ? valid_ : invalid_).fetch_add(1, std::memory_order_relaxed);
    return valid;
  }

  bool checkMotion(const ob::State* from, const ob::State* to,
                   std::pair<ob::State*, double>& last_valid) const override {
    if (checkMotion(from, to)) return true;
    // Read first: the state to fill may be one of the ends.
    const Eigen::Vector3d a = map_.read(from);
    const Eigen::Vector3d b = map_.read(to);
    last_valid.second = last_valid_parameter(a, b);
    if (last_valid.first != nullptr) {
      map_.write(last_valid.second > 0 ? a + last_valid.second * (b - a) : a, last_valid.first);
    }
    return false;
  }

 private:
  /// Within the tolerance a segment and its end may be judged apart, and OMPL counts on the end.
  bool is_valid(const Eigen::Vector3d& from, const Eigen::Vector3d& to) const {
    return space_.is_free(from, to) && space_.is_free(to);
  }

  /// Backs away from the contact, by more each time, until the shortened motion is valid.
  double last_valid_parameter(const Eigen::Vector3d& a, const Eigen::Vector3d& b) const {
    const double contact = space_.first_contact(a, b).t;
    double retreat = space_.tolerance() / (b - a).norm();
    while (retreat > 0 && retreat < contact) {
      if (is_valid(a, a + (contact - retreat) * (b - a))) return contact - retreat;
      retreat *= 4;
    }
    return 0;
  }

  ConfigurationSpace space_;
  StateMap map_;
};

class FreeStateSampler final : public ob::ValidStateSampler {
 public:
  FreeStateSampler(const ob::SpaceInformation* information, const ConfigurationSpace& space)
      : ValidStateSampler(information),
        space_(space),
        map_(space, *information),
        sampler_(information->allocStateSampler()) {
    name_ = "clearway";
  }

  bool sample(ob::State* state) override {
    for (unsigned attempt = 0; attempt < attempts_; ++attempt) {
      if (next_ == block_.size()) draw_block();
      if (free_[next_++] == 0) continue;
      map_.write(block_[next_ - 1], state);
      return true;
    }
    return false;
  }

  bool sampleNear(ob::State* state, const ob::State* near, double distance) override {
    for (unsigned attempt = 0; attempt < attempts_; ++attempt) {
      sampler_->sampleUniformNear(state, near, distance);
      if (space_.is_free(map_.read(state))) return true;
    }
    return false;
  }

 private:
  /// Blocks double, so that a short search wastes little and a long one gets batches worth a GPU.
  void draw_block() {
    block_ = sample_uniformly(*si_, *sampler_, map_,
                              std::clamp<std::size_t>(2 * block_.size(), 64, 1 << 17));
    free_.assign(block_.size(), 0);
    next_ = 0;
    space_.are_free(block_, 1, free_);
  }

  ConfigurationSpace space_;
  StateMap map_;
  ob::StateSamplerPtr sampler_;
  std::vector<Eigen::Vector3d> block_;
  std::vector<std::uint8_t> free_;
  std::size_t next_ = 0;
};

void adopt_bounds_if_unset(ob::RealVectorStateSpace& states, const Bounds& bounds) {
  ob::RealVectorBounds limits = states.getBounds();
  if (limits.low != limits.high) return;
  for (unsigned axis = 0; axis < states.getDimension(); ++axis) {
    limits.setLow(axis, bounds.min[axis]);
    limits.setHigh(axis, bounds.max[axis]);
  }
  states.setBounds(limits);
}

/// KPIECE explores the boxes of a grid over a projection. OMPL's own drops one of three dimensions,
/// so that a shelf's inside shares its boxes with the room before it. In the plane, that of
/// OMPL 1.5 fails an assertion.
void project_whole_if_unset(ob::RealVectorStateSpace& states) {
  if (states.hasDefaultProjection()) return;
  std::vector<unsigned> axes{0, 1, 2};
  axes.resize(states.getDimension());
  std::vector<double> cell_sizes = states.getBounds().getDifference();
  for (double& size : cell_sizes) size = std::max(size / 20, 1e-6);
  states.registerDefaultProjection(
      std::make_shared<ob::RealVectorOrthogonalProjectionEvaluator>(&states, cell_sizes, axes));
}

void use_with_rotations(const ConfigurationSpace& space, ob::SpaceInformation& information) {
  detail::install_pose_checks(space, information, 0);
  auto& states = *information.getStateSpace()->as<ob::CompoundStateSpace>();
  auto& positions = *states.as<ob::RealVectorStateSpace>(0);
  adopt_bounds_if_unset(positions, space.bounds());
  project_whole_if_unset(positions);
  if (!states.hasDefaultProjection())
    states.registerDefaultProjection(std::make_shared<ob::SubspaceProjectionEvaluator>(
        &states, 0, positions.getDefaultProjection()));
  if (detail::rotation_space_of(states) != detail::RotationSpace::line) return;
  auto& angles = *states.as<ob::RealVectorStateSpace>(1);
  if (angles.getBounds().low != angles.getBounds().high) return;
  if (!std::isfinite(space.turn().max - space.turn().min))
    throw Error("the angle's R^1 needs bounds, since the wrist has no two stops to take them from");
  angles.setBounds(space.turn().min, space.turn().max);
}

}  // namespace

void use_in_ompl(const ConfigurationSpace& space,
                 const ob::SpaceInformationPtr& space_information) {
  ob::SpaceInformation& information = *detail::required(space_information);
  if (detail::rotation_space_of(*information.getStateSpace()) != detail::RotationSpace::none) {
    use_with_rotations(space, information);
    return;
  }
  information.setStateValidityChecker(std::make_shared<ValidityChecker>(&information, space));
  information.setMotionValidator(std::make_shared<ExactMotionValidator>(&information, space));
  information.setValidStateSamplerAllocator([space](const ob::SpaceInformation* owner) {
    return std::make_shared<FreeStateSampler>(owner, space);
  });
  auto& states = *information.getStateSpace()->as<ob::RealVectorStateSpace>();
  adopt_bounds_if_unset(states, space.bounds());
  project_whole_if_unset(states);
}

}  // namespace clearway
