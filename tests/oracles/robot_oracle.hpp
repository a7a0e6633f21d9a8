// A robot's true poses from Orocos KDL, and its true distances from FCL. It shares no code with
// Clearway.
#pragma once

#include <map>

#include "clearway/robot_space.hpp"
#include "oracles/oracle.hpp"
#include "oracles/robot_layout.hpp"

namespace clearway::testing {

JointVector curve_state(std::span<const JointVector> states, double t);

class RobotOracle {
 public:
  /// The description names its planned joints.
  RobotOracle(const RobotDescription& robot, Scene scene);

  const RobotLayout& layout() const { return layout_; }

  Eigen::Isometry3d pose(const JointVector& state, int link) const;
  Jacobian jacobian(const JointVector& state, int link) const;

  /// The pairs that are checked, each as a contact.
  const std::vector<RobotContact>& pairs() const { return pairs_; }
  bool is_checked(const RobotContact& pair) const;
  double clearance_of(const RobotContact& pair) const {
    return pair.obstacle >= 0 ? scene_.clearance : 0;
  }

  /// Never too small, and too large by at most the pair's `error`. 0 in contact.
  double distance(const JointVector& state, const RobotContact& pair) const;
  double error(const RobotContact& pair) const { return oracle_of(pair).error(); }
  /// The least of the chosen pairs.
  double distance(const JointVector& state, Pairs chosen) const;

  /// By conservative advancement of each pair in steps of 20 um or more: the first parameter below
  /// `end` at which one is within its clearance, or infinity. A single state has the parameter 0.
  double first_contact(std::span<const JointVector> states, double end = 1) const;

 private:
  const Oracle& oracle_of(const RobotContact& pair) const;
  double top_speed(std::span<const JointVector> states, int link) const;

  RobotLayout layout_;
  Scene scene_;
  int coordinate_count_;
  std::vector<RobotContact> pairs_;
  mutable std::map<std::array<int, 3>, Oracle> oracles_;
};

}  // namespace clearway::testing
