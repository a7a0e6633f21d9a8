#include "planners/ompl/joint_states.hpp"

#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/base/spaces/SO2StateSpace.h>

#include "clearway/ompl.hpp"
#include "planners/ompl/bisecting_validator.hpp"
#include "planners/sampling/coordinates.hpp"

namespace clearway::detail {

namespace ob = ompl::base;

class JointStates::Validator final : public BisectingValidator {
 public:
  explicit Validator(const JointStates& states)
      : BisectingValidator(states.information_.get()), states_(states) {}

 private:
  bool is_valid(const State* from, const State* to) const override {
    const Joints first = states_.read(from);
    const Joints last = states_.read(to);
    return states_.space_.is_free(last) &&
           states_.space_.can_join(first, nearest_alike(last, first, states_.periods_));
  }

  const JointStates& states_;
};

JointStates::JointStates(const JointCoordinates& space, const Joints& start, View<Joints> goals,
                         const Joints& periods)
    : space_(space), periods_(periods) {
  Joints least = start;
  Joints most = start;
  for (const Joints& goal : goals) {
    least = least.cwiseMin(goal);
    most = most.cwiseMax(goal);
  }
  const auto compound = std::make_shared<ob::CompoundStateSpace>();
  std::shared_ptr<ob::RealVectorStateSpace> run;
  for (Eigen::Index j = 0; j < start.size(); ++j) {
    if (periods[j] > 0) {
      compound->addSubspace(std::make_shared<ob::SO2StateSpace>(), 1);
      run = nullptr;
      continue;
    }
    if (!run) compound->addSubspace(run = std::make_shared<ob::RealVectorStateSpace>(), 1);
    const bool has_range = std::isfinite(space.least()[j]);
    run->addDimension(has_range ? space.least()[j] : least[j] - full_turn,
                      has_range ? space.most()[j] : most[j] + full_turn);
  }
  information_ =
      std::make_shared<ob::SpaceInformation>(periods.isZero(0) ? ob::StateSpacePtr(run) : compound);
  // This gives the projection. The checks that take the place of its own keep a margin, and count
  // what blocks them.
  use_in_ompl(space.space().whole(), information_);
  information_->setStateValidityChecker(
      [this](const ob::State* state) { return space_.is_free(read(state)); });
  information_->setMotionValidator(std::make_shared<Validator>(*this));
}

void JointStates::write(const Joints& joints, ob::State* state) const {
  const ob::StateSpace& states = *information_->getStateSpace();
  for (unsigned j = 0; j < joints.size(); ++j) *states.getValueAddressAtIndex(state, j) = joints[j];
  states.enforceBounds(state);
}

// OMPL's interpolation may round past the end of a range. Its samples hardly ever keep a limit on
// the tilt, so each stands for one nearby that does.
Joints JointStates::read(const ob::State* state) const {
  Joints joints = periods_;
  for (unsigned j = 0; j < joints.size(); ++j)
    joints[j] = *information_->getStateSpace()->getValueAddressAtIndex(state, j);
  joints = clamped_to(space_, joints);
  const ToolTilt* tilt = space_.space().tilt();
  return tilt == nullptr || tilt->holds(joints) ? joints : space_.levelled(joints);
}

}  // namespace clearway::detail
