// Takes a robot's tool along straight lines. The result is states so close together that the tool
// is proved to keep to the line on each segment between them.
#pragma once

#include <variant>

#include "planners/timing/course.hpp"
#include "robot/planning/link_touches.hpp"
#include "robot/planning/tool_poses.hpp"

namespace clearway::detail {

struct ToolTarget {
  GripperPose pose;
  std::optional<Joints> state{};  ///< The robot must be in this state there.
};

struct FollowedLines {
  std::shared_ptr<const ToolPath> path;
  Vector<Joints> states;
  Vector<Index> lines{};  ///< For each segment, it has the line of the path that it follows.
  Vector<Index> stops{};  ///< The path has a sharp corner at these states.
  /// It is null unless the lines leave a state in contact. They go no deeper into these.
  std::shared_ptr<const LinkTouches> touches{};

  FollowedLines reversed() const;
  /// The segments that follow these lines.
  FollowedLines part(Range wanted) const;
};

struct LineFault {
  enum class Kind {
    reach,        ///< The branch ends, or a joint's range does.
    singularity,  ///< The joints would have to jump.
    tilt,
    other_state,  ///< The tool arrives, and the robot is not in the state that is asked for.
    blocked,
    pressed,
  };

  Kind kind;
  Index line;
  Joints state;  ///< The robot gets this far.
  RobotContact contact{};
};

class LineFollower {
 public:
  /// The arguments outlive it.
  LineFollower(const JointSpace& space, const ToolPoses& tool) : space_(space), tool_(tool) {}

  /// So many ways to follow the same lines are worth a try. All but the first swing the joints that
  /// a redundant chain has to spare.
  Index way_count() const { return tool_.chain().is_redundant() ? 12 : 1; }

  /// It minds the ranges and the tilt, and not the obstacles. The tool is at the first target in
  /// the state `from`. A continuous joint may reach the last state with full turns.
  std::variant<FollowedLines, LineFault> follow(const Joints& from, View<ToolTarget> targets,
                                                Index way = 0) const;

  /// The first contact, by the rules of the lines' touches if they have any.
  std::optional<LineFault> contact_on(const FollowedLines& lines) const;

  /// This object outlives it.
  Course<any_count> course_along(const FollowedLines& lines) const;

  /// Says where and why, as in "at [0.4, 0, 0.2], link 'hand' meets obstacle 'shelf'".
  std::string text_of(const LineFault& fault) const;

 private:
  const JointSpace& space_;
  const ToolPoses& tool_;
};

}  // namespace clearway::detail
