// Whether a robot's start or goal can be used, and the straight move that leaves or reaches it.
#pragma once

#include "planners/goal_pool.hpp"
#include "planners/plan_ends.hpp"
#include "planners/robot/tool_lines.hpp"

namespace clearway::detail {

struct RobotEnd : CourseEnd<Joints> {
  /// It is null unless the move is a curve in joint space. It then leads from the end to `pose`.
  std::shared_ptr<const FollowedLines> line{};
};

/// The robot, with what a plan asks of its tool.
class RobotTask {
 public:
  /// The arguments outlive it. It throws for a robot with no tool only once that is needed.
  RobotTask(const RobotSpace& space, const PlanOptions& options, const Joints& start);
  RobotTask(const RobotTask&) = delete;
  RobotTask& operator=(const RobotTask&) = delete;
  ~RobotTask() = default;

  const PlanOptions& options() const { return options_; }
  const JointSpace& space() const { return space_; }
  const ToolPoses& tool() const;
  const LineFollower& follower() const;

  /// The failed plan for a state that is blocked, or tilts the tool too far. With a contact depth,
  /// a state that only touches obstacles has none.
  std::optional<RobotPlan> refusal_of(const Joints& state, const EndRequest& request) const;
  /// The same for a pose, by what holds for all its states.
  std::optional<RobotPlan> refusal_of(const GripperPose& pose, const EndRequest& request) const;
  std::optional<RobotPlan> refusal_of(const Goal& goal, const EndRequest& request) const {
    if (const auto* pose = std::get_if<GripperPose>(&goal)) return refusal_of(*pose, request);
    return refusal_of(Joints(std::get<JointVector>(goal)), request);
  }

  /// `pose` is null for a state that the user gave. Any other stands for that pose, and only what
  /// the tool carries may be in contact, as it is in all states there.
  GoalCheck check_of(const Joints& state, const EndRequest& request, const GripperPose* pose) const;
  std::variant<RobotEnd, RobotPlan> resolve(const Joints& state, const EndRequest& request,
                                            const GripperPose* pose = nullptr) const;

  /// The failed plan unless a line that leads away from an end is free, or is within the contact
  /// depth. It then gets its touches.
  std::optional<RobotPlan> admit(FollowedLines& line, const EndRequest& request,
                                 const GripperPose* pose) const;
  /// `what` names the line.
  RobotPlan refusal_for(const LineFault& fault, PlanStatus status, const std::string& what) const;

 private:
  bool may_touch(const RobotContact& contact, const EndRequest& request,
                 const GripperPose* pose) const;
  std::optional<RobotPlan> tilt_refusal(const PackedQuaternion& orientation,
                                        const EndRequest& request) const;
  RobotPlan blocked_plan(const Joints& state, PlanStatus status, const std::string& what) const;
  std::variant<RobotEnd, RobotPlan> leave_contact(const Joints& state, const EndRequest& request,
                                                  const GripperPose* pose) const;
  RobotEnd end_of(FollowedLines line) const;

  const PlanOptions& options_;
  JointSpace space_;
  mutable std::optional<ToolPoses> tool_;
  mutable std::optional<LineFollower> follower_;
  std::optional<ToolTilt> tilt_;
};

}  // namespace clearway::detail
