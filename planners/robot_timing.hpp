// Times a robot's courses one after another. It is at rest between them.
#pragma once

#include "planners/robot_ends.hpp"
#include "trajectory/ramps.hpp"

namespace clearway::detail {

class RobotTiming {
 public:
  /// The task outlives it.
  RobotTiming(const RobotTask& task, const Joints& start);

  /// These return the failed plan if a moving start cannot be joined. Each course begins where the
  /// last has ended, but for full turns.
  std::optional<RobotPlan> add(const Course<any_count>& course,
                               const CourseFrom<any_count>& course_from);
  std::optional<RobotPlan> add(FollowedLines lines);

  /// The plan, with all but the goal's index.
  RobotPlan finish() &&;

 private:
  const RobotTask& task_;
  MotionState<Joints> state_;
  std::vector<RobotTrajectoryPiece> pieces_;
  RobotPlan plan_{.status = PlanStatus::solved};
};

}  // namespace clearway::detail
