// A RobotSpace's checks on an OMPL state space of its joints.
#include <ompl/base/StateValidityChecker.h>
#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/base/spaces/SO2StateSpace.h>

#include <algorithm>
#include <numbers>

#include "clearway/ompl.hpp"
#include "planners/ompl/bisecting_validator.hpp"
#include "planners/ompl/ompl_states.hpp"
#include "util/messages.hpp"

namespace clearway {
namespace {

namespace ob = ompl::base;

constexpr double whole_turn = 2 * std::numbers::pi;

/// Whether a full turn of a continuous joint leaves every link where it was.
bool repeats_each_turn(const std::vector<Joint>& joints, const std::string& name) {
  return std::ranges::all_of(joints, [&](const Joint& joint) {
    return joint.kind == Joint::Kind::fixed || joint.mimic != name ||
           (joint.multiplier == std::round(joint.multiplier) &&
            repeats_each_turn(joints, joint.name));
  });
}

/// Reads the states of one state space as a robot's.
class JointMap {
 public:
  /// Gives the ranges to each R^n that has no bounds yet.
  JointMap(const Robot& robot, ob::StateSpace& states) : is_compound_(states.isCompound()) {
    std::vector<ob::StateSpace*> parts{&states};
    if (is_compound_) {
      parts.clear();
      for (const ob::StateSpacePtr& part : states.as<ob::CompoundStateSpace>()->getSubspaces())
        parts.push_back(part.get());
    }
    const std::vector<std::string>& joints = robot.joint_names();
    const bool is_plain = !is_compound_ || typeid(states) == typeid(ob::CompoundStateSpace);
    if (!is_plain || states.getDimension() != joints.size() ||
        !std::ranges::all_of(parts, is_known))
      throw Error("the state space " + detail::in_quotes(states.getName()) +
                  " must be R^n, or a compound of R^n and SO(2), with one dimension for each of " +
                  detail::comma_list(joints));
    for (ob::StateSpace* part : parts) {
      const bool is_circle = typeid(*part) == typeid(ob::SO2StateSpace);
      parts_.push_back({size_, static_cast<int>(part->getDimension()), is_circle});
      is_circle ? check_circle(robot)
                : adopt_ranges(robot.limits(), *part->as<ob::RealVectorStateSpace>());
      size_ += parts_.back().count;
    }
  }

  JointVector read(const ob::State* state) const {
    JointVector values(size_);
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      const ob::State* own = is_compound_ ? state->as<ob::CompoundState>()->components[i] : state;
      std::copy_n(parts_[i].is_circle ? &own->as<ob::SO2StateSpace::StateType>()->value
                                      : own->as<ob::RealVectorStateSpace::StateType>()->values,
                  parts_[i].count, &values[parts_[i].first]);
    }
    return values;
  }

  /// SO(2) goes the shorter way round.
  JointVector reached_from(const JointVector& from, JointVector to) const {
    for (const auto& [first, count, is_circle] : parts_) {
      const double turn = to[first] - from[first];
      if (is_circle && std::fabs(turn) > std::numbers::pi)
        to[first] -= std::copysign(whole_turn, turn);
    }
    return to;
  }

 private:
  struct Subspace {
    int first;
    int count;
    bool is_circle;
  };

  /// A subclass may interpolate in a way of its own.
  static bool is_known(const ob::StateSpace* part) {
    return typeid(*part) == typeid(ob::RealVectorStateSpace) ||
           typeid(*part) == typeid(ob::SO2StateSpace);
  }

  void check_circle(const Robot& robot) const {
    const std::string& name = robot.joint_names()[size_];
    if (std::isfinite(robot.limits().min[size_]) ||
        !repeats_each_turn(robot.description().joints, name))
      throw Error(
          "joint " + detail::in_quotes(name) +
          " has a range, or a mimic that a full turn moves, so SO(2) cannot hold it; use R^1");
  }

  void adopt_ranges(const JointLimits& limits, ob::RealVectorStateSpace& part) const {
    ob::RealVectorBounds bounds = part.getBounds();
    if (bounds.low != bounds.high) return;
    for (unsigned i = 0; i < part.getDimension(); ++i) {
      const bool has_range = std::isfinite(limits.min[size_ + i]);
      bounds.setLow(i, has_range ? limits.min[size_ + i] : -whole_turn);
      bounds.setHigh(i, has_range ? limits.max[size_ + i] : whole_turn);
    }
    part.setBounds(bounds);
  }

  bool is_compound_;
  int size_ = 0;
  std::vector<Subspace> parts_;
};

class RobotChecker final : public ob::StateValidityChecker {
 public:
  RobotChecker(ob::SpaceInformation* information, RobotSpace space, JointMap map)
      : StateValidityChecker(information), space_(std::move(space)), map_(std::move(map)) {
    specs_.clearanceComputationType = ob::StateValidityCheckerSpecs::BOUNDED_APPROXIMATE;
  }

  using StateValidityChecker::clearance;
  using StateValidityChecker::isValid;

  bool isValid(const ob::State* state) const override { return space_.is_free(map_.read(state)); }

  /// Links that are always close would hide the obstacles, so they count only once they touch.
  double clearance(const ob::State* state) const override {
    const JointVector values = map_.read(state);
    const double room = space_.distance(values, unlimited, Pairs::obstacles) - space_.clearance();
    return space_.is_free(values) ? room : std::min(room, 0.0);
  }

 private:
  RobotSpace space_;
  JointMap map_;
};

class RobotMotionValidator final : public detail::BisectingValidator {
 public:
  RobotMotionValidator(ob::SpaceInformation* information, RobotSpace space, JointMap map)
      : BisectingValidator(information), space_(std::move(space)), map_(std::move(map)) {}

 private:
  bool is_valid(const State* from, const State* to) const override {
    const JointVector first = map_.read(from);
    const JointVector last = map_.read(to);
    return space_.is_free(last) && space_.is_free(first, map_.reached_from(first, last));
  }

  RobotSpace space_;
  JointMap map_;
};

/// KPIECE and its kin explore a grid over a projection. The first joints move the robot most.
class FirstJoints final : public ob::ProjectionEvaluator {
 public:
  FirstJoints(const ob::StateSpace* states, JointMap map)
      : ProjectionEvaluator(states), map_(std::move(map)) {}

  unsigned getDimension() const override { return std::min(space_->getDimension(), 3U); }
  void project(const ob::State* state, Eigen::Ref<Eigen::VectorXd> projection) const override {
    projection = map_.read(state).head(getDimension());
  }

 private:
  JointMap map_;
};

}  // namespace

void use_in_ompl(const RobotSpace& space, const ob::SpaceInformationPtr& space_information) {
  ob::SpaceInformation& information = *detail::required(space_information);
  ob::StateSpace& states = *information.getStateSpace();
  const JointMap map(space.robot(), states);
  information.setStateValidityChecker(std::make_shared<RobotChecker>(&information, space, map));
  information.setMotionValidator(std::make_shared<RobotMotionValidator>(&information, space, map));
  if (!states.hasDefaultProjection())
    states.registerDefaultProjection(std::make_shared<FirstJoints>(&states, map));
}

}  // namespace clearway
