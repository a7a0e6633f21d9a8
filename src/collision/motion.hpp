// Motions of one body relative to another, over a parameter from 0 to 1. Every motion has
//   pose_at(t)             the moving body's pose in the fixed body's frame
//   chord(span, straight)  a sweep from the pose at one end of `span` to that at the other, and a
//                          bound on how far any point of the body strays from that sweep
// That is all that continuous collision detection needs of it.
#pragma once

#include "collision/sweep.hpp"
#include "math/bezier.hpp"

namespace clearway::detail {

/// Bounds the rounding in a stretch's control points, as a share of the largest coordinate.
/// Trimming takes up to 30 levels of de Casteljau's steps with three roundings of 2^-53 each, which
/// makes 1e-14. A factor of 2 covers the length of the error and the move to the body's frame.
inline constexpr double curve_rounding = 2e-14;

/// A sweep that stands in for a stretch of a motion. Its reach covers the rounding alone.
template <class AnySweep>
struct Chord {
  AnySweep sweep;
  /// In metres, it bounds the distance from the sweep at the same parameter. Where the stretch is
  /// within `straight` of the sweep's path at any pace, it may bound that distance instead. That
  /// serves a yes or no, but not a time of impact.
  double deviation;
};

/// A line or a Bezier curve of positions, with no rotation.
class Translation {
 public:
  /// The points outlive it. The fixed body's frame lies at `origin` among them.
  CLEARWAY_HD Translation(View<Vec3> points, Vec3 origin) : points_(points), origin_(origin) {
    Vec3 most{};
    for (const Vec3& point : points) most = upper(most, absolute(point));
    noise_ = curve_rounding * largest(most + absolute(origin));
  }

  CLEARWAY_HD Transform<NoRotation> pose_at(double t) const {
    return {bezier_point(points_, t) - origin_};
  }

  CLEARWAY_HD Chord<Sweep> chord(Interval span, double straight) const {
    Bezier stretch(points_, origin_);
    stretch.trim(span.begin, span.end);
    const double bulge =
        straight > 0 && stretch.may_be_straight(straight) ? stretch.bulge() : infinity;
    return {{stretch.front(), stretch.back() - stretch.front(), noise_, 0},
            bulge <= straight ? bulge : stretch.deviation()};
  }

 private:
  View<Vec3> points_;
  Vec3 origin_;
  double noise_;
};

/// A line or a Bezier curve of positions and angles about one axis. That is the motion of a wrist,
/// and with two points also a slerp between any two poses.
struct TurningMotion {
  View<Vec4> points;  ///< There are from 1 to `max_control_points`.
  Vec3 origin;        ///< The fixed body's frame lies here among them.
  const TurnAxis& about;
  double radius;  ///< No point of the moving body is farther from the axis.

  CLEARWAY_HD Transform<> pose_at(double t) const {
    const Vec4 pose =
        t == 0 ? points[0] : bernstein_sum(points.data(), static_cast<int>(points.size()) - 1, t);
    return {pose.position - origin, about.at(pose.angle)};
  }

  /// The whole of a motion that has one or two points.
  CLEARWAY_HD TurningSweep sweep(Threshold threshold) const {
    const Vec4 step = points.back() - points[0];
    return {{points[0].position - origin, step.position, threshold.reach, threshold.slack},
            about,
            points[0].angle,
            step.angle,
            radius};
  }

  CLEARWAY_HD Chord<TurningSweep> chord(Interval span, double straight) const {
    const Index count = size_of(points);
    std::array<Vec4, max_control_points> stretch;
    Vec3 most_position{};
    double most_angle = 0;
    for (Index i = 0; i < count; ++i) {
      stretch[i] = points[i];
      most_position = upper(most_position, absolute(points[i].position));
      most_angle = greater(most_angle, std::fabs(points[i].angle));
    }
    trim_control_points(stretch.data(), count, span.begin, span.end);
    const double noise =
        curve_rounding * (largest(most_position + absolute(origin)) + radius * most_angle);
    return {TurningMotion{{stretch.data(), count}, origin, about, radius}.sweep({noise, 0}),
            deviation_of({stretch.data(), count}, straight)};
  }

 private:
  /// A curve lies in the hull of its control points, and a change of pose moves no point of the
  /// body by more than the change of position plus that of the angle times the radius.
  CLEARWAY_HD double deviation_of(View<Vec4> stretch, double straight) const {
    const auto moved = [&](Vec4 v) { return norm(v.position) + radius * std::fabs(v.angle); };
    const Vec4 step = stretch.back() - stretch[0];
    const Vec4 weighted{step.position, step.angle * radius * radius};
    const double scale = 1 / greater(dot(step, weighted), 1e-300);
    const Index degree = size_of(stretch) - 1;
    double bulge = straight > 0 ? 0 : infinity;
    double deviation = 0;
    for (Index i = 1; i < degree; ++i) {
      const Vec4 offset = stretch[i] - stretch[0];
      deviation = greater(deviation, moved(offset - step * (1.0 * i / degree)));
      if (bulge > straight) continue;
      const double share = lesser(greater(dot(offset, weighted) * scale, 0.0), 1.0);
      bulge = greater(bulge, moved(offset - step * share));
    }
    return bulge <= straight ? bulge : deviation * inner_weight(size_of(stretch));
  }
};

}  // namespace clearway::detail
