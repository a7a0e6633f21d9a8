// The motion of one body as it is seen from another that moves too.
#pragma once

#include "collision/motion.hpp"

namespace clearway::detail {

/// A motion as in motion.hpp. The points and the axes of its arguments outlive it.
class RelativeMotion {
 public:
  /// Both motions are in one frame and over one parameter. No point of the moving body is farther
  /// than `radius` from its origin.
  CLEARWAY_HD RelativeMotion(const TurningMotion& moving, const TurningMotion& fixed, double radius)
      : moving_(moving), fixed_(fixed), own_(moving), other_(fixed), radius_(radius) {}

  CLEARWAY_HD Transform<> pose_at(double t) const {
    return fixed_.pose_at(t).inverse().after(moving_.pose_at(t));
  }

  /// The chord is the slerp between the two ends. A point's distance from where that takes it is 0
  /// at both ends, and so at most an eighth of their two accelerations over the stretch.
  CLEARWAY_HD Chord<TurningSweep> chord(Interval span, double /*straight*/) const {
    const Transform<> first = pose_at(span.begin);
    const Transform<> last = pose_at(span.end);
    const AxisAngle turn = axis_angle_of(last.rotation.after(first.rotation.inverse()));
    const double width = span.end - span.begin;
    const double distance =
        (norm(first.translation) + norm(last.translation) + (own_.speed + other_.speed) * width) /
            2 +
        radius_;
    const double noise = curve_rounding * (own_.magnitude + other_.magnitude +
                                           (own_.most_angle + other_.most_angle + 1) * distance);
    const TurningSweep sweep{{first.translation, last.translation - first.translation, noise, 0},
                             {turn.axis, first.rotation, true},
                             0,
                             turn.angle,
                             radius_};

    // Near half a turn the axis is ill-defined, and the sweep may miss the last rotation.
    const Rotation reached = sweep.rotation_at(1);
    double miss = 0;
    for (int i = 0; i < 3; ++i) miss += norm(reached.columns[i] - last.rotation.columns[i]);
    return {sweep,
            (acceleration(distance) * width * width + radius_ * turn.angle * turn.angle) / 8 +
                radius_ * miss};
  }

 private:
  /// Bounds on a motion and its derivatives, from their control points.
  struct Rates {
    CLEARWAY_HD explicit Rates(const TurningMotion& motion) {
      const View<Vec4> p = motion.points;
      const double degree = size_of(p) - 1;
      for (Index i = 0; i < p.size(); ++i) {
        magnitude = greater(magnitude, largest(absolute(p[i].position) + absolute(motion.origin)));
        most_angle = greater(most_angle, std::fabs(p[i].angle));
        const Vec4 first = i > 0 ? (p[i] - p[i - 1]) * degree : Vec4{};
        const Vec4 second =
            i > 1 ? (p[i] - p[i - 1] * 2 + p[i - 2]) * (degree * (degree - 1)) : Vec4{};
        speed = greater(speed, norm(first.position));
        turn_rate = greater(turn_rate, std::fabs(first.angle));
        acceleration = greater(acceleration, norm(second.position));
        turn_acceleration = greater(turn_acceleration, std::fabs(second.angle));
      }
    }

    /// How much the turning accelerates a point, for each metre from the axis.
    CLEARWAY_HD double per_metre() const { return turn_rate * turn_rate + turn_acceleration; }

    double magnitude = 0;
    double most_angle = 0;
    double speed = 0;
    double turn_rate = 0;
    double acceleration = 0;
    double turn_acceleration = 0;
  };

  /// Bounds the acceleration in the fixed body's frame of a point within `distance` of its origin.
  /// That frame's own turning adds the Coriolis, centrifugal and Euler terms.
  CLEARWAY_HD double acceleration(double distance) const {
    const double speed = own_.speed + other_.speed + own_.turn_rate * radius_;
    return own_.acceleration + other_.acceleration + own_.per_metre() * radius_ +
           2 * other_.turn_rate * speed + other_.per_metre() * distance;
  }

  TurningMotion moving_;
  TurningMotion fixed_;
  Rates own_;
  Rates other_;
  double radius_;
};

}  // namespace clearway::detail
