// Converts between OMPL's compound states and poses.
#pragma once

#include <ompl/base/SpaceInformation.h>

#include "clearway/configuration_space.hpp"

namespace clearway::detail {

/// What the second part of a state space is. The first is R^3, or R^2 for planar bounds.
enum class RotationSpace { none, circle, line, sphere };

/// SO(2), R^1 and SO(3), in that order. `none` for a state space of any other form.
RotationSpace rotation_space_of(const ompl::base::StateSpace& states);

/// A state space for the positions in the bounds and these rotations, in which a radian counts as
/// `rotation_weight` metres. A line runs from `least` to `most`.
ompl::base::StateSpacePtr make_pose_states(const Bounds& bounds, RotationSpace rotations,
                                           double rotation_weight, double least = 0,
                                           double most = 0);

class PoseMap {
 public:
  /// The state space has rotations. Throws if it is planar and the bounds are not, or if it does
  /// not interpolate as OMPL's own compound spaces do.
  PoseMap(const ConfigurationSpace& space, const ompl::base::StateSpace& states);

  RotationSpace rotations() const { return rotations_; }

  /// With stops, an angle of SO(2) stands for the one between them.
  void read(const ompl::base::State* state, AxisPose& pose) const;
  void read(const ompl::base::State* state, GripperPose& pose) const;
  void write(const AxisPose& pose, ompl::base::State* state) const;
  void write(const GripperPose& pose, ompl::base::State* state) const;

  /// Calls `is_free(from, to)` with the motion that the state space interpolates, in one or two
  /// parts. False at once if that would pass a stop.
  template <class Pose>
  using MotionTest = std::function<bool(const Pose&, const Pose&)>;
  bool passes(const ompl::base::State* from, const ompl::base::State* to,
              const MotionTest<AxisPose>& is_free) const;
  bool passes(const ompl::base::State* from, const ompl::base::State* to,
              const MotionTest<GripperPose>& is_free) const;

 private:
  Eigen::Vector3d position_in(const ompl::base::State* state) const;
  void require_straight_motions() const;

  const ompl::base::StateSpace& states_;
  RotationSpace rotations_;
  bool planar_;
  double plane_z_;
  bool has_stops_;
  double middle_angle_;  ///< The angles of SO(2) are taken within half a turn of it.
};

}  // namespace clearway::detail
