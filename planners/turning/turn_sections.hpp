// A piece of a trajectory turns about one axis. So a course of whole poses is timed as one of
// positions and angles, whose axis changes only while the angle is at rest.
#pragma once

#include "cspace/planning/turning_space.hpp"
#include "planners/timing/course.hpp"

namespace clearway::detail {

/// From one segment of a course on, its angles are about `axis`, from `orientation`.
struct TurnFrame {
  Index first_segment;
  Eigen::Vector3d axis;
  PackedQuaternion orientation;
};

/// A course from rest to rest. The segment before each later frame is pinned and does not turn, so
/// the gripper can move on while the axis changes.
struct TurnSection {
  Course<4> course;
  Vector<TurnFrame> frames;

  const TurnFrame& frame_of(Index segment) const {
    return *std::prev(std::ranges::upper_bound(frames, segment, {}, &TurnFrame::first_segment));
  }
};

/// A radian of the gripper counts as so many metres. It is at least 1, so that the tolerance also
/// holds in radians.
inline double lever_of(const TurningSpace& space) { return greater(space.radius(), 1.0); }

/// The last four numbers of a waypoint are a unit quaternion's x, y, z and w. One that lies off an
/// axis by what moves the gripper a quarter of the tolerance counts as on it. With `keeps_lines`,
/// each change of axis is a stop.
Vector<TurnSection> sections_of(const TurningSpace& space, const Course<7>& whole,
                                bool keeps_lines);

}  // namespace clearway::detail
