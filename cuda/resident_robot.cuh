// A robot among obstacles in device memory.
#pragma once

#include "kinematics/chain_view.hpp"
#include "resident_space.cuh"
#include "robot/model/float_bounds.hpp"
#include "robot/model/pair_grid.hpp"

namespace clearway::detail {

/// The twin of `MountedLink`.
struct DeviceLink {
  BallBlock balls;
  FloatBall bound;
  FloatBox box;
  Index number;
  LinkPlace place;
  double radius;  ///< No point is farther from the link's origin.
  BodyView body;
  View<PartPair> allowed;  ///< These parts of it and of the obstacles may touch.
  ChainView chain;         ///< It leads from the base frame.
};

/// A link that moves against the obstacles, or against a link of an earlier frame.
struct DevicePair {
  Index link;
  Index other;  ///< It is `no_index` for the obstacles.
  ChainView chain;
  View<PairGrid> table;  ///< It has one or none.

  CLEARWAY_HD bool is_self() const { return other != no_index; }
};

/// What kernels read of a robot's workcell. The names are those of `RobotView`.
struct RobotDeviceView {
  View<MovingJoint> joints;
  View<FloatPose> origins;
  View<Interval> ranges;  ///< There is one for each coordinate.
  View<DeviceLink> links;
  View<DevicePair> pairs;  ///< The outer links among the obstacles come first.
  BodyView obstacles;
  View<NodeBlock> top;
  Index top_lanes;
  double clearance;
  double slack;
  float rounding;
  float self_rounding;
  StackPool stacks;

  CLEARWAY_HD BodyPair bodies_of(const DevicePair& pair) const {
    const DeviceLink& own = links[pair.link];
    return {own.body, pair.is_self() ? links[pair.other].body : obstacles,
            pair.is_self() ? View<PartPair>{} : own.allowed, stacks};
  }
  CLEARWAY_HD Threshold threshold_of(const DevicePair& pair) const {
    return {pair.is_self() ? 0 : clearance, slack};
  }
  /// Places the pair's fixed body in the frame that its chain begins in.
  CLEARWAY_HD Transform<> fixed_offset_of(const DevicePair& pair) const {
    return pair.is_self() ? links[pair.other].place.offset : Transform<>{};
  }
};

struct ResidentRobot {
  RobotDeviceView view;
  /// These own the obstacles, the arrays of the robot, and the lists that point into those.
  std::array<std::shared_ptr<const void>, 3> owners;
};

namespace CLEARWAY_DEVICE_NAMESPACE {

/// The arrays of the workcell that a device took last. The next one sends only where it differs.
struct KeptRobot {
  PackedArrays obstacles;
  PackedArrays model;
};

std::shared_ptr<const ResidentRobot> upload_robot(const RobotView& host, KeptRobot& kept,
                                                  StreamHandle stream);

}  // namespace CLEARWAY_DEVICE_NAMESPACE
}  // namespace clearway::detail
