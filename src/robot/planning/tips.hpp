// The far ends of a robot's chains, and how the joints move them along straight lines. An arm has
// one tip, which is its hand with all that it holds.
#pragma once

#include "robot/planning/joint_space.hpp"

namespace clearway::detail {

class Tips {
 public:
  /// The space outlives it.
  explicit Tips(const JointSpace& space);

  /// It is 0 for a robot whose moving links have no geometry.
  Index count() const { return size_of(groups_); }

  Vec3 position(Index tip, const Joints& state) const;
  /// This unit vector leads along the last joint's axis, from the tip back toward that joint.
  Vec3 backward(Index tip, const Joints& state) const;
  /// The joints' rates that come nearest to moving the tip at this velocity without turning it.
  /// What is left free, as by a seventh joint, follows the preferred rates.
  Joints rates(Index tip, const Joints& state, Vec3 velocity, const Joints& preferred) const;

 private:
  const RobotModel& model_;
  Vector<const LinkGroup*> groups_;
};

}  // namespace clearway::detail
