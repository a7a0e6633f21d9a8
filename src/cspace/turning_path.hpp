// From the poses and pieces of the public interface to the paths that queries take.
#pragma once

#include "clearway/pose.hpp"
#include "clearway/trajectory.hpp"
#include "cspace/query/turn_view.hpp"
#include "math/bezier.hpp"

namespace clearway::detail {

/// What turns the stored gripper to a usable orientation, of any length.
inline Rotation stored_rotation(const TurnView& view, const PackedQuaternion& orientation) {
  const auto [i, j, k, r] = view.unstored;
  const PackedQuaternion& q = orientation;
  const double x = q.w() * i + q.x() * r + q.y() * k - q.z() * j;
  const double y = q.w() * j + q.y() * r + q.z() * i - q.x() * k;
  const double z = q.w() * k + q.z() * r + q.x() * j - q.y() * i;
  const double w = q.w() * r - q.x() * i - q.y() * j - q.z() * k;
  const double s = 2 / q.squaredNorm();
  return {{Vec3{1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)},
           Vec3{s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w)},
           Vec3{s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y)}}};
}

/// Holds what its path points to. Input that is no path gives one without points, which is blocked.
class PathOf {
 public:
  explicit PathOf(std::span<const AxisPose> poses);
  /// One pose, or the two ends of a motion.
  PathOf(const TurnView& view, std::span<const GripperPose> poses);
  /// A piece that turns, from `begin` to `end` of its parameter.
  PathOf(const TurnView& view, const TrajectoryPiece& piece, double begin = 0, double end = 1);
  /// The angles are about `axis`, from `orientation`. They are the wrist's if those two are.
  PathOf(const TurnView& view, View<Vec4> points, const Eigen::Vector3d& axis,
         const PackedQuaternion& orientation);

  TurningPath path() const { return {{points_.data(), count_}, is_on_wrist_ ? nullptr : &swing_}; }

 private:
  void set_swing(const TurnView& view, const Eigen::Vector3d& axis,
                 const PackedQuaternion& orientation);

  std::array<Vec4, max_control_points> points_;
  std::size_t count_ = 0;
  bool is_on_wrist_ = true;
  Swing swing_;
};

}  // namespace clearway::detail
