// What the planners may know of a robot among its obstacles.
#pragma once

#include <optional>

#include "kinematics/tool_tilt.hpp"
#include "robot/workcell.hpp"

namespace clearway::detail {

/// A contact that a planner met. It need not be the motion's first.
struct Blockage : LinkHit {
  bool is_in_margin = false;  ///< The link is free, but lacks the margin of a widened space.
  bool is_tilt = false;       ///< The tool tilts too far, and there is no pair.
};

/// The distance of one pair at a state, in metres, and its derivative by each joint.
struct DistanceSlope {
  double distance;
  Joints gradient;
};

/// The states that it is given lie within the joints' ranges. The space outlives it.
class JointSpace {
 public:
  explicit JointSpace(const RobotSpace& space);

  const RobotSpace& whole() const { return whole_; }
  const RobotView& view() const { return view_; }
  const JointLimits& limits() const { return view_.model.tree.limits; }
  /// No link gets farther from the robot's base.
  double reach() const { return view_.model.reach; }
  /// This is the radius of the largest set of links that move as one.
  double link_size() const { return view_.model.link_size; }
  /// For each joint, the most that a point of the robot moves for one unit of it.
  Joints levers() const;
  /// It has a full turn for each continuous joint that leaves every link where it was, and else 0.
  Joints periods() const;

  /// States and motions are then also blocked by this limit, which outlives it.
  void limit_tilt(const ToolTilt& tilt) { tilt_ = tilt.can_be_passed() ? &tilt : nullptr; }
  /// It is null without such a limit.
  const ToolTilt* tilt() const { return tilt_; }

  /// Motions keep `share::path_margin` of the tolerance to spare, if all these states have it.
  JointSpace with_path_margin(const Joints& start, View<Joints> goals) const;
  /// Finds the links that are nearer than this to one obstacle at all of these states, as a
  /// shoulder is to its table. `widened` and `nearest` then leave those pairs out.
  void exempt_close_pairs(double distance, View<Joints> states);
  /// The links also keep this much more than the clearance from the obstacles.
  JointSpace widened(double margin) const;

  Blockage blockage(const Joints& state) const;
  Blockage blockage(const Joints& from, const Joints& to) const;
  /// A Bezier curve may leave the ranges, and is then blocked.
  bool is_free(View<Joints> control_points) const;
  RobotContact contact_of(const Blockage& blockage) const;

  /// At a free state, how much room the pair of a blockage has left. It is empty if they are far
  /// apart.
  std::optional<DistanceSlope> room_at(const Joints& state, const Blockage& blockage) const;
  /// The distance from the obstacles, or `limit` with a gradient of zero.
  DistanceSlope nearest(const Joints& state, double limit) const;

 private:
  JointSpace(const RobotSpace& space, RobotView view) : whole_(space), view_(std::move(view)) {}

  template <class Query>
  Blockage ask(const Query& query) const;
  Blockage tilt_blockage(View<Joints> control_points) const;
  /// It checks only the pairs that a margin applies to.
  RobotView margin_view(double margin) const;

  const RobotSpace& whole_;
  RobotView view_;
  std::optional<RobotView> wide_;
  const ToolTilt* tilt_ = nullptr;
  /// These are the allowed contacts and the exempt pairs together. It is null if none is exempt.
  std::shared_ptr<const Vector<Vector<PartPair>>> exempt_;
};

}  // namespace clearway::detail
