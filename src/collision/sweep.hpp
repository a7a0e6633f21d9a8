// The three simple motions that the BVHs can test directly. Any other motion is tested as a series
// of these.
#pragma once

#include "math/rotation.hpp"

namespace clearway::detail {

/// How near two bodies must be to count as in contact, in metres.
struct Threshold {
  double reach;  ///< At this distance or less there is always a contact.
  double slack;  ///< Beyond reach + slack there is none.
};

/// The moving body's origin goes through the points `from + t * step`, and its axes stay parallel
/// to the fixed body's. A pose is a sweep with no step. The last two members are a `Threshold`.
struct Sweep {
  Vec3 from;
  Vec3 step;
  double reach;
  double slack;

  CLEARWAY_HD Vec3 at(double t) const { return from + step * t; }
};

/// A sweep with one rotation throughout.
struct RotatedSweep : Sweep {
  Rotation rotation;
};

/// A sweep that also turns evenly about an axis through the moving body's origin.
struct TurningSweep : Sweep {
  TurnAxis about;
  double angle;
  double turn;    ///< The angle at t is `angle + t * turn`.
  double radius;  ///< No point of the moving body is farther from the axis.

  CLEARWAY_HD Rotation rotation_at(double t) const { return about.at(angle + turn * t); }

  /// Cuts `span` into the fewest equal stretches that turn by at most `most_turn` each, and returns
  /// where the first one ends.
  CLEARWAY_HD double stretch_end(Interval span, double most_turn) const {
    const double rest = span.end - span.begin;
    const double parts = std::ceil(rest * std::fabs(turn) / most_turn);
    return parts > 1 ? span.begin + rest / parts : span.end;
  }
};

CLEARWAY_HD inline NoRotation rotation_of(const Sweep& /*sweep*/) { return {}; }
CLEARWAY_HD inline const Rotation& rotation_of(const RotatedSweep& sweep) { return sweep.rotation; }
void rotation_of(const TurningSweep& sweep) = delete;

CLEARWAY_HD inline Sweep resting_at(const Transform<NoRotation>& pose, Threshold threshold) {
  return {pose.translation, Vec3{}, threshold.reach, threshold.slack};
}

CLEARWAY_HD inline RotatedSweep resting_at(const Transform<>& pose, Threshold threshold) {
  return {{pose.translation, Vec3{}, threshold.reach, threshold.slack}, pose.rotation};
}

}  // namespace clearway::detail
