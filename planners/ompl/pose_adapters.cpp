#include "planners/ompl/pose_adapters.hpp"

#include <ompl/base/StateValidityChecker.h>

#include "cspace/planning/turning_space.hpp"
#include "math/eigen.hpp"
#include "planners/ompl/bisecting_validator.hpp"

namespace clearway::detail {
namespace {

namespace ob = ompl::base;

template <class Pose>
class PoseChecker final : public ob::StateValidityChecker {
 public:
  PoseChecker(ob::SpaceInformation* information, const ConfigurationSpace& space,
              const TiltLimit* tilt)
      : StateValidityChecker(information),
        space_(space),
        map_(space, *information->getStateSpace()),
        tilt_(tilt) {
    specs_.clearanceComputationType = ob::StateValidityCheckerSpecs::BOUNDED_APPROXIMATE;
  }

  using StateValidityChecker::clearance;
  using StateValidityChecker::isValid;

  bool isValid(const ob::State* state) const override {
    const Pose pose = pose_in(state);
    if constexpr (std::is_same_v<Pose, GripperPose>) {
      if (tilt_ != nullptr && !tilt_->holds(pose.orientation)) return false;
    }
    return space_.is_free(pose);
  }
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
  const TiltLimit* tilt_;
};

template <class Pose>
class PoseMotionValidator final : public BisectingValidator {
 public:
  PoseMotionValidator(ob::SpaceInformation* information, const ConfigurationSpace& space,
                      double margin, const TiltLimit* tilt)
      : BisectingValidator(information),
        space_(space),
        turning_(space_),
        map_(space, *information->getStateSpace()),
        margin_(margin) {
    if (tilt != nullptr) turning_.limit_tilt(*tilt, 0);
  }

 private:
  bool is_valid(const State* from, const State* to) const override {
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
void install(const ConfigurationSpace& space, ob::SpaceInformation& information, double margin,
             const TiltLimit* tilt) {
  information.setStateValidityChecker(
      std::make_shared<PoseChecker<Pose>>(&information, space, tilt));
  information.setMotionValidator(
      std::make_shared<PoseMotionValidator<Pose>>(&information, space, margin, tilt));
}

}  // namespace

void install_pose_checks(const ConfigurationSpace& space, ob::SpaceInformation& information,
                         double margin, const TiltLimit* tilt) {
  const bool is_free_to_turn =
      rotation_space_of(*information.getStateSpace()) == RotationSpace::sphere;
  (is_free_to_turn ? install<GripperPose> : install<AxisPose>)(space, information, margin, tilt);
}

}  // namespace clearway::detail
