// The state space in which `plan` runs one of OMPL's planners for a robot.
#pragma once

#include <ompl/base/SpaceInformation.h>

#include "planners/robot/joint_coordinates.hpp"

namespace clearway::detail {

class JointStates {
 public:
  /// A joint with a period gets SO(2), and any other R^1. The space outlives it.
  JointStates(const JointCoordinates& space, const Joints& start, View<Joints> goals,
              const Joints& periods);
  JointStates(const JointStates&) = delete;
  JointStates& operator=(const JointStates&) = delete;
  ~JointStates() = default;

  /// It has the space's checks, which point into this object.
  const ompl::base::SpaceInformationPtr& information() const { return information_; }

  void write(const Joints& joints, ompl::base::State* state) const;
  Joints read(const ompl::base::State* state) const;

 private:
  class Validator;

  const JointCoordinates& space_;
  Joints periods_;
  ompl::base::SpaceInformationPtr information_;
};

}  // namespace clearway::detail
