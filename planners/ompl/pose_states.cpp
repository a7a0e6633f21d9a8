#include "planners/ompl/pose_states.hpp"

#include <ompl/base/spaces/RealVectorStateSpace.h>
#include <ompl/base/spaces/SO2StateSpace.h>
#include <ompl/base/spaces/SO3StateSpace.h>

#include "planners/ompl/ompl_states.hpp"
#include "planners/search/pose_space.hpp"
#include "util/messages.hpp"

namespace clearway::detail {
namespace {

namespace ob = ompl::base;
using Reals = ob::RealVectorStateSpace;

template <class Space, class State>
auto* part_of(State* state, unsigned number) {
  return state->template as<ob::CompoundState>()->template as<typename Space::StateType>(number);
}

struct StateFreer {
  const ob::StateSpace* states;
  void operator()(ob::State* state) const { states->freeState(state); }
};

std::unique_ptr<ob::State, StateFreer> state_in(const ob::StateSpace& states) {
  return {states.allocState(), {&states}};
}

double middle_angle_of(const Turn& turn) {
  if (turn.max - turn.min <= full_turn) return (turn.min + turn.max) / 2;
  return lesser(greater(0.0, turn.min + full_turn / 2), turn.max - full_turn / 2);
}

}  // namespace

RotationSpace rotation_space_of(const ob::StateSpace& states) {
  const auto* compound = dynamic_cast<const ob::CompoundStateSpace*>(&states);
  if (compound == nullptr || compound->getSubspaceCount() != 2) return RotationSpace::none;
  const auto* first = dynamic_cast<const Reals*>(compound->getSubspace(0).get());
  if (first == nullptr || (first->getDimension() != 2 && first->getDimension() != 3))
    return RotationSpace::none;
  const ob::StateSpace* second = compound->getSubspace(1).get();
  if (dynamic_cast<const ob::SO2StateSpace*>(second) != nullptr) return RotationSpace::circle;
  if (dynamic_cast<const ob::SO3StateSpace*>(second) != nullptr) return RotationSpace::sphere;
  return dynamic_cast<const Reals*>(second) != nullptr && second->getDimension() == 1
             ? RotationSpace::line
             : RotationSpace::none;
}

ob::StateSpacePtr make_pose_states(const Bounds& bounds, RotationSpace rotations,
                                   double rotation_weight, double least, double most) {
  const auto states = std::make_shared<ob::CompoundStateSpace>();
  states->addSubspace(std::make_shared<Reals>(is_planar(bounds) ? 2 : 3), 1);
  if (rotations == RotationSpace::line) {
    const auto line = std::make_shared<Reals>(1);
    // OMPL refuses a space with no extent.
    line->setBounds(least, greater(most, least + 1e-9));
    states->addSubspace(line, rotation_weight);
  } else if (rotations == RotationSpace::circle) {
    states->addSubspace(std::make_shared<ob::SO2StateSpace>(), rotation_weight);
  } else {
    // Its distance is half of the angle.
    states->addSubspace(std::make_shared<ob::SO3StateSpace>(), 2 * rotation_weight);
  }
  return states;
}

PoseMap::PoseMap(const ConfigurationSpace& space, const ob::StateSpace& states)
    : states_(states),
      rotations_(rotation_space_of(states)),
      planar_(states.as<ob::CompoundStateSpace>()->getSubspace(0)->getDimension() == 2),
      plane_z_(space.bounds().min.z()),
      has_stops_(std::isfinite(space.turn().min) || std::isfinite(space.turn().max)),
      middle_angle_(middle_angle_of(space.turn())) {
  if (planar_) require_planar(space.bounds());
  require_straight_motions();
}

// A class such as DubinsStateSpace has the form of SE(2), and other motions.
void PoseMap::require_straight_motions() const {
  constexpr double share = 0.3;
  const auto from = state_in(states_);
  const auto to = state_in(states_);
  const auto between = state_in(states_);
  const auto strays = [&](const auto& first, const auto& last, const auto& expected) {
    write(first, from.get());
    write(last, to.get());
    states_.interpolate(from.get(), to.get(), share, between.get());
    write(expected, from.get());
    return !(states_.distance(from.get(), between.get()) < 1e-4);
  };
  const Eigen::Vector3d end(-0.3, 0.4, 0.2);
  const GripperPose turned{end, PackedQuaternion(0.5, 0.5, -0.5, 0.5)};
  if (rotations_ == RotationSpace::sphere
          ? strays(GripperPose{}, turned, lerp(GripperPose{}, turned, share))
          : strays(AxisPose{}, AxisPose{end, 2}, AxisPose{end * share, 2 * share}))
    throw Error(in_quotes(states_.getName()) +
                " does not move in straight lines with an even turn, which are the motions that "
                "Clearway proves");
}

Eigen::Vector3d PoseMap::position_in(const ob::State* state) const {
  const double* values = part_of<Reals>(state, 0)->values;
  return {values[0], values[1], planar_ ? plane_z_ : values[2]};
}

void PoseMap::read(const ob::State* state, AxisPose& pose) const {
  pose.position = position_in(state);
  if (rotations_ == RotationSpace::line) {
    pose.angle = part_of<Reals>(state, 1)->values[0];
    return;
  }
  pose.angle = part_of<ob::SO2StateSpace>(state, 1)->value;
  if (std::fabs(pose.angle - middle_angle_) > full_turn / 2)
    pose.angle = nearest_alike(pose.angle, middle_angle_);
}

void PoseMap::read(const ob::State* state, GripperPose& pose) const {
  const auto& q = *part_of<ob::SO3StateSpace>(state, 1);
  pose = {position_in(state), PackedQuaternion(q.w, q.x, q.y, q.z)};
}

void PoseMap::write(const AxisPose& pose, ob::State* state) const {
  std::copy_n(pose.position.data(), planar_ ? 2 : 3, part_of<Reals>(state, 0)->values);
  if (rotations_ == RotationSpace::line) {
    part_of<Reals>(state, 1)->values[0] = pose.angle;
    return;
  }
  // OMPL's angles stop short of pi.
  const double angle = std::remainder(pose.angle, full_turn);
  part_of<ob::SO2StateSpace>(state, 1)->value = angle < full_turn / 2 ? angle : -angle;
}

void PoseMap::write(const GripperPose& pose, ob::State* state) const {
  std::copy_n(pose.position.data(), planar_ ? 2 : 3, part_of<Reals>(state, 0)->values);
  auto& q = *part_of<ob::SO3StateSpace>(state, 1);
  const PackedQuaternion unit = pose.orientation.normalized();
  q.x = unit.x();
  q.y = unit.y();
  q.z = unit.z();
  q.w = unit.w();
}

bool PoseMap::passes(const ob::State* from, const ob::State* to,
                     const MotionTest<AxisPose>& is_free) const {
  AxisPose first;
  AxisPose last;
  read(from, first);
  read(to, last);
  if (rotations_ == RotationSpace::line) return is_free(first, last);
  // OMPL goes the other way round only for more than half a turn.
  double turn =
      part_of<ob::SO2StateSpace>(to, 1)->value - part_of<ob::SO2StateSpace>(from, 1)->value;
  if (std::fabs(turn) > full_turn / 2) turn -= std::copysign(full_turn, turn);
  if (std::fabs(first.angle + turn - last.angle) < 1) return is_free(first, last);
  return !has_stops_ && is_free(first, {last.position, first.angle + turn});
}

bool PoseMap::passes(const ob::State* from, const ob::State* to,
                     const MotionTest<GripperPose>& is_free) const {
  GripperPose first;
  GripperPose last;
  read(from, first);
  read(to, last);
  const double cosine = std::fabs(first.orientation.dot(last.orientation));
  // OMPL takes quaternions whose product is within 1e-9 of 1 for equal, and then does not turn.
  if (cosine > 1 - 2e-9 && first.orientation.coeffs() != last.orientation.coeffs() &&
      !is_free(first, {last.position, first.orientation}))
    return false;
  if (cosine > 1e-9) return is_free(first, last);
  // At half a turn, rounding decides the way. So the state space is asked.
  const auto state = state_in(states_);
  states_.interpolate(from, to, 0.5, state.get());
  GripperPose middle;
  read(state.get(), middle);
  return is_free(first, middle) && is_free(middle, last);
}

}  // namespace clearway::detail
