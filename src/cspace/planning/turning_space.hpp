// What the planners may know of a space when the gripper turns.
#pragma once

#include "clearway/configuration_space.hpp"
#include "math/tilt.hpp"

namespace clearway::detail {

struct Space;

/// The poses within `half` of `centre`, in each of the four numbers.
struct PoseBox {
  Vec4 centre;
  Vec4 half;
};

/// A Vec4 is a pose of the wrist. A margin adds to the clearance. The space outlives it.
class TurningSpace {
 public:
  explicit TurningSpace(const ConfigurationSpace& space);

  /// Turning is then also blocked by this limit, which outlives it. A wrist keeps to the angles
  /// around `start_angle` at which the limit holds.
  void limit_tilt(const TiltLimit& tilt, double start_angle);
  /// It is null without such a limit.
  const TiltLimit* tilt() const { return tilt_; }
  /// The wrist's stops, or the nearer ones of the tilt. The tests of a Vec4 know only the former.
  Interval stops() const { return stops_; }

  const ConfigurationSpace& whole() const { return whole_; }
  const Aabb& bounds() const { return bounds_; }
  /// No point of the gripper is farther from the wrist's axis.
  double wrist_radius() const;
  /// Nor from its origin.
  double radius() const;

  bool is_free(const Vec4& pose) const;
  bool is_free(const Vec4& from, const Vec4& to, double margin) const;
  bool is_free(const GripperPose& from, const GripperPose& to, double margin) const;
  /// It is far quicker than `is_free` near an obstacle, but conservative: it may be false where the
  /// gripper is nearer than it moves within a slice.
  bool is_plainly_free(const Vec4& from, const Vec4& to, double margin) const;
  /// Whether a pose has so much room that no motion fails that test for its sake.
  bool has_room(const Vec4& pose, double margin) const;

  /// Whether a Bezier curve with angles about `axis`, from `orientation`, is free, and keeps a
  /// distance from obstacles if that is not 0.
  bool is_free(View<Eigen::Vector4d> control_points, const Eigen::Vector3d& axis,
               const PackedQuaternion& orientation, double distance) const;
  /// The scene's, from which the wrist turns.
  PackedQuaternion orientation() const;

  /// An obstacle that is proved to block all of a box whose centre it blocks, or `no_index`.
  Index blocker_of(const PoseBox& box) const;

 private:
  bool slices_block(const PoseBox& box) const;

  const ConfigurationSpace& whole_;
  const Space& space_;
  Aabb bounds_;
  Interval stops_;
  const TiltLimit* tilt_ = nullptr;
};

}  // namespace clearway::detail
