// From the poses and pieces of the public interface to the paths that queries take.
#pragma once

#include "clearway/pose.hpp"
#include "clearway/trajectory.hpp"
#include "cspace/query/turn_view.hpp"
#include "math/bezier.hpp"

namespace clearway::detail {

/// Holds what its path points to. Input that is no path gives one without points, which is blocked.
class PathOf {
 public:
  explicit PathOf(std::span<const AxisPose> poses);
  /// One pose, or the two ends of a motion.
  PathOf(const TurnView& view, std::span<const GripperPose> poses);
  /// A piece that turns, from `begin` to `end` of its parameter.
  PathOf(const TurnView& view, const TrajectoryPiece& piece, double begin = 0, double end = 1);
  /// The angles are about `axis`, from `orientation`. A wrist's stops hold for as much of
  /// that as turns about its own axis.
  PathOf(const TurnView& view, View<Vec4> points, const Eigen::Vector3d& axis,
         const PackedQuaternion& orientation);

  TurningPath path() const {
    return {{points_.data(), count_}, is_on_wrist_ ? nullptr : &about_, stops_};
  }

 private:
  void set_axis(const TurnView& view, const Eigen::Vector3d& axis,
                const PackedQuaternion& orientation);
  void set_stops(const TurnView& view, const PackedQuaternion& orientation);

  std::array<Vec4, max_control_points> points_;
  std::size_t count_ = 0;
  bool is_on_wrist_ = true;
  TurnAxis about_;
  Interval stops_{-largest_angle, largest_angle};
};

}  // namespace clearway::detail
