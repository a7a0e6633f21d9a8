// The states that put the tool at one pose, as seeds from all over the joints' ranges find them.
#pragma once

#include <optional>

#include "kinematics/pose_solver.hpp"

namespace clearway::detail {

class PoseSolutions {
 public:
  /// The solver outlives it, and the orientation is a unit quaternion. The seeds begin at `offset`
  /// in their sequence.
  PoseSolutions(const PoseSolver& solver, GripperPose pose, Joints near, Index offset = 0);

  /// Returns the state that a seed leads to, if that is new. Each joint has the full turns that
  /// bring it nearest to `near`, or with `any_turns` those that come.
  std::optional<Joints> try_from(Joints seed, bool any_turns = false);
  /// The same for the next seed of the sequence.
  std::optional<Joints> try_next(bool any_turns = false) {
    return try_from(next_seed(), any_turns);
  }

  const GripperPose& pose() const { return pose_; }
  View<Joints> states() const { return states_; }
  Index seed_count() const { return seed_count_; }
  /// So many seeds in a row have found nothing new.
  Index idle_count() const { return idle_count_; }
  /// Whether a bound shows that no state reaches the pose.
  bool is_too_far() const;

  /// Reads like "no state comes nearer than ...". It needs one seed to have been tried.
  std::string miss_text() const;

  /// Whether each state at the pose is proved to be one of those found, but for full turns of
  /// continuous joints. It gives up beyond four joints.
  bool are_proved_complete() const;

 private:
  Joints next_seed() const;
  Joints nearest_turns(Joints state, bool any_turns) const;

  const PoseSolver* solver_;
  GripperPose pose_;
  Joints near_;
  Index offset_;
  Index seed_count_ = 0;
  Index idle_count_ = 0;
  Vector<Joints> states_;
  Joints nearest_;
  double least_miss_ = infinity;
};

/// Reads like ", with joint 'a' at the end of its range", or is empty if none is there.
std::string range_end_text(const JointTree& tree, const Joints& state);

}  // namespace clearway::detail
