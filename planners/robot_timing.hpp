// Times a robot's course and its tool's lines, one after another.
#pragma once

#include "planners/robot_ends.hpp"
#include "trajectory/ramps.hpp"

namespace clearway::detail {

class RobotTiming {
 public:
  /// The task outlives it.
  RobotTiming(const RobotTask& task, const Joints& start);

  /// These return the failed plan if a moving start cannot be joined. Each begins where the last
  /// has ended, but for full turns. The robot rests between two lines.
  std::optional<RobotPlan> add(FollowedLines lines);
  /// The two lines lead away from the ends, and may be null.
  std::optional<RobotPlan> add(const FollowedLines* retreat, const Course<any_count>& course,
                               const CourseFrom<any_count>& course_from,
                               const FollowedLines* approach);

  /// The plan, with all but the goal's index.
  RobotPlan finish() &&;

 private:
  using Pieces = TimedPieces<any_count>;

  bool is_moving() const { return !state_.velocity.isZero(0) || !state_.acceleration.isZero(0); }
  /// Adds pieces that are at rest at the course's end.
  std::optional<RobotPlan> add_course(const Course<any_count>& course,
                                      const CourseFrom<any_count>& course_from);
  FollowedLines turned_to_here(FollowedLines lines) const;

  const RobotTask& task_;
  AxisLimits<any_count> limits_;
  CurveTest<any_count> is_free_;
  MotionState<Joints> state_;
  /// Each has the pieces of one course or line, and whether that is a line in contact.
  Vector<std::pair<Pieces, bool>> sections_;
  RobotPlan plan_{.status = PlanStatus::solved};
};

}  // namespace clearway::detail
