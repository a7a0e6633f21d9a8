#include "planners/ompl/pose_adapters.hpp"

#include <ompl/base/MotionValidator.h>
#include <ompl/base/ScopedState.h>
#include <ompl/base/StateValidityChecker.h>

#include <atomic>

#include "cspace/planning/turning_space.hpp"
#include "math/eigen.hpp"

namespace clearway::detail {
namespace {

namespace ob = ompl::base;

template <class Pose>
class PoseChecker final : public ob::StateValidityChecker {
 public:
  PoseChecker(ob::SpaceInformation* information, const ConfigurationSpace& space)
      : StateValidityChecker(information),
        space_(space),
        map_(space, *information->getStateSpace()) {
    specs_.clearanceComputationType = ob::StateValidityCheckerSpecs::BOUNDED_APPROXIMATE;
  }

  using StateValidityChecker::clearance;
  using StateValidityChecker::isValid;

  bool isValid(const ob::State* state) const override { return space_.is_free(pose_in(state)); }
  double clearance(const ob::State* state) const override {
    return space_.distance(pose_in(state)) - space_.clearance();
  }

 private:
  Pose pose_in(const ob::State* state) const {
    Pose pose;
    map_.read(state, pose);
    return pose;
  }

  ConfigurationSpace space_;
  PoseMap map_;
};

template <class Pose>
class PoseMotionValidator final : public ob::MotionValidator {
 public:
  PoseMotionValidator(ob::SpaceInformation* information, const ConfigurationSpace& space,
                      double margin)
      : MotionValidator(information),
        space_(space),
        turning_(space_),
        map_(space, *information->getStateSpace()),
        margin_(margin) {}

  bool checkMotion(const ob::State* from, const ob::State* to) const override {
    const bool valid = is_valid(from, to);
    // The counters are plain integers, and planners call from several threads.
    std::atomic_ref(valid ? valid_ : invalid_).fetch_add(1, std::memory_order_relaxed);
    return valid;
  }

  bool checkMotion(const ob::State* from, const ob::State* to,
                   std::pair<ob::State*, double>& last_valid) const override {
    if (checkMotion(from, to)) return true;
    // By bisection, since the state space alone knows the motion. The state to fill may be an end.
    constexpr int halvings = 10;
    ob::ScopedState<> state(si_->getStateSpace());
    double valid = 0;
    for (int i = 1; i <= halvings; ++i) {
      const double trial = valid + std::ldexp(1.0, -i);
      si_->getStateSpace()->interpolate(from, to, trial, state.get());
      if (is_valid(from, state.get())) valid = trial;
    }
    si_->getStateSpace()->interpolate(from, to, valid, state.get());
    if (last_valid.first != nullptr)
      si_->copyState(last_valid.first, valid > 0 ? state.get() : from);
    last_valid.second = valid;
    return false;
  }

 private:
  /// Within the tolerance a motion and its end may be judged apart, and OMPL counts on the end.
  bool is_valid(const ob::State* from, const ob::State* to) const {
    return map_.passes(from, to,
                       PoseMap::MotionTest<Pose>([this](const Pose& first, const Pose& last) {
                         if constexpr (std::is_same_v<Pose, AxisPose>) {
                           return turning_.is_free(from_eigen(first), from_eigen(last), margin_) &&
                                  space_.is_free(last);
                         } else {
                           return turning_.is_free(first, last, margin_) && space_.is_free(last);
                         }
                       }));
  }

  ConfigurationSpace space_;
  TurningSpace turning_;
  PoseMap map_;
  double margin_;
};

template <class Pose>
void install(const ConfigurationSpace& space, ob::SpaceInformation& information, double margin) {
  information.setStateValidityChecker(std::make_shared<PoseChecker<Pose>>(&information, space));
  information.setMotionValidator(
      std::make_shared<PoseMotionValidator<Pose>>(&information, space, margin));
}

}  // namespace

void install_pose_checks(const ConfigurationSpace& space, ob::SpaceInformation& information,
                         double margin) {
  const bool is_free_to_turn =
      rotation_space_of(*information.getStateSpace()) == RotationSpace::sphere;
  (is_free_to_turn ? install<GripperPose> : install<AxisPose>)(space, information, margin);
}

}  // namespace clearway::detail
