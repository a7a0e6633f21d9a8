// The states at which a robot's leg may end. Inverse kinematics finds those of a pose, a few at
// first, and more for as long as the search fails.
#pragma once

#include "planners/robot_ends.hpp"

namespace clearway::detail {

/// It has the members of a `GoalPool`.
class RobotGoals {
 public:
  /// Each goal is a state or a usable pose. The task and the goals outlive it.
  RobotGoals(const RobotTask& task, View<Goal> goals, const EndRequest& request,
             const Joints& from);
  RobotGoals(const RobotGoals&) = delete;
  RobotGoals& operator=(const RobotGoals&) = delete;
  ~RobotGoals() = default;

  void find_more(const StopTest& stop);
  View<RobotEnd> ends() const { return pool_.ends(); }
  bool is_spent() const { return open_count_ == 0 && pool_.is_spent(); }
  RobotPlan refusal();
  RobotPlan sealed(RobotPlan proof) const;

 private:
  struct PoseGoal {
    Index number;
    PoseSolutions solutions;
    bool is_open = true;  ///< More seeds are worth a try.
    bool is_refused = false;
  };

  void add_state(const Joints& state, Index number);
  /// Returns whether that has taken a seed.
  bool try_seed(PoseGoal& goal);
  std::optional<Joints> next_state(PoseSolutions& solutions);

  const RobotTask& task_;
  View<Goal> goals_;
  EndRequest request_;
  Joints from_;
  GoalPool<RobotEnd, RobotPlan> pool_;
  Vector<PoseGoal> poses_;  ///< The nearest come first.
  std::size_t open_count_ = 0;
  std::size_t next_pose_ = 0;
  Index seeds_per_round_ = 0;
  Index seed_count_ = 0;
  std::optional<Joints> quickest_;  ///< It is the best of the states that may be usable.
  double least_seconds_ = infinity;
};

/// About how far the tool has to go, with a radian as a few decimetres.
inline double tool_gap(const GripperPose& from, const GripperPose& to) {
  return travel_of(step_between(from, to, 0.3));
}

}  // namespace clearway::detail
