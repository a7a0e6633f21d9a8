// One query of a robot's batch, as a curve in joint space that kernels can read.
#pragma once

#include "resident_robot.cuh"
#include "robot/query/robot_batch.hpp"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// A curve as in kinematics/chain_view.hpp. It ends where the query leaves the joints' ranges, and
/// a state is a segment that stands still.
class JointSegment {
 public:
  /// Without ranges, it is the whole query.
  CLEARWAY_ON_DEVICE JointSegment(const RobotBatch& batch, Index query, View<Interval> ranges = {})
      : batch_(batch), query_(query) {
    // The share is rounded toward the start, so that the segment stays within the range.
    constexpr double short_of_end = 1 - 1e-14;
    for (Index j = 0; j < ranges.size(); ++j) {
      const auto [least, most] = ranges[j];
      const double from = first(j);
      const double to = last(j);
      if (!(from >= least && from <= most && std::fabs(to) <= largest_angle)) {
        exit_ = 0;
      } else if (to < least || to > most) {
        exit_ = lesser(exit_, ((to < least ? least : most) - from) / (to - from) * short_of_end);
      }
    }
  }

  /// The query's parameter at which it leaves the ranges, or infinity.
  CLEARWAY_ON_DEVICE double exit() const { return exit_; }
  /// The query's parameter at the segment's end.
  CLEARWAY_ON_DEVICE double share() const { return lesser(exit_, 1.0); }
  /// Whether the ranges alone answer the query.
  CLEARWAY_ON_DEVICE bool is_out_of_bounds() const {
    return exit_ == 0 || (exit_ <= 1 && wants_any(batch_.want()));
  }

  CLEARWAY_ON_DEVICE Interval range_of(Index coordinate, Interval span) const {
    const double begin = at(coordinate, span.begin);
    const double end = at(coordinate, span.end);
    return {lesser(begin, end), greater(begin, end)};
  }
  CLEARWAY_ON_DEVICE double value_of(const MovingJoint& joint, double t) const {
    return joint.offset + joint.factor * at(joint.coordinate, t);
  }
  CLEARWAY_ON_DEVICE JointRates rates_of(const MovingJoint& joint) const {
    return {std::fabs(joint.factor * step(joint.coordinate)), 0};
  }
  CLEARWAY_ON_DEVICE double magnitude_of(const MovingJoint& joint) const {
    const Index j = joint.coordinate;
    return std::fabs(joint.offset) +
           std::fabs(joint.factor) * greater(std::fabs(first(j)), std::fabs(last(j)));
  }

 private:
  CLEARWAY_ON_DEVICE double first(Index j) const { return batch_.number(query_, 0, j); }
  CLEARWAY_ON_DEVICE double last(Index j) const {
    return batch_.number(query_, batch_.states_per_query - 1, j);
  }
  CLEARWAY_ON_DEVICE double step(Index j) const { return (last(j) - first(j)) * share(); }
  CLEARWAY_ON_DEVICE double at(Index j, double t) const { return first(j) + step(j) * t; }

  const RobotBatch& batch_;
  Index query_;
  double exit_ = infinity;
};

/// The pose of a pair's link in the frame of its fixed body, at the segment's start.
CLEARWAY_ON_DEVICE inline Transform<> start_pose(const RobotDeviceView& view,
                                                 const DevicePair& pair,
                                                 const JointSegment& segment) {
  return view.fixed_offset_of(pair)
      .inverse()
      .after(pair.chain.pose_at(view.joints, segment, 0))
      .after(view.links[pair.link].place.offset);
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
