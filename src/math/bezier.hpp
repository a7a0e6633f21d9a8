// Bezier curves in fixed storage: their points, derivatives and stretches.
#pragma once

#include "math/vec3.hpp"

namespace clearway::detail {

inline constexpr Index max_control_points = 16;

/// The sum of the values times the Bernstein polynomials, by Horner's rule. Exact at 0.
template <class T>
CLEARWAY_HD T bernstein_sum(const T* values, int degree, double t) {
  if (degree == 0) return values[0];
  const double rest = 1 - t;
  double weight = 1;
  T sum = values[0] * rest;
  for (int i = 1; i < degree; ++i) {
    weight *= t * ((degree - i + 1.0) / i);
    sum = (sum + values[i] * weight) * rest;
  }
  return sum + values[degree] * (weight * t / degree);
}

/// The derivative of `bernstein_sum` by t. The degree is at least 1.
template <class T>
CLEARWAY_HD T bernstein_slope(const T* values, int degree, double t) {
  return (bernstein_sum(values + 1, degree - 1, t) - bernstein_sum(values, degree - 1, t)) * degree;
}

/// Replaces the control points of a curve that takes `duration` by those of its derivative, and
/// returns their count, which is one less.
template <class Point>
Index differentiate(Point* points, Index count, double duration) {
  for (Index i = 0; i + 1 < count; ++i)
    points[i] = (points[i + 1] - points[i]) * ((count - 1) / duration);
  return count - 1;
}

/// Replaces the control points by those of the stretch from `begin` to `end`, by de Casteljau's
/// steps.
template <class Point>
CLEARWAY_HD void trim_control_points(Point* points, Index count, double begin, double end) {
  if (end < 1) {
    for (Index level = 1; level < count; ++level) {
      for (Index i = count - 1; i >= level; --i)
        points[i] = points[i - 1] + (points[i] - points[i - 1]) * end;
    }
  }
  if (begin > 0) {
    const double t = begin / end;
    for (Index level = count - 1; level > 0; --level) {
      for (Index i = 0; i < level; ++i) points[i] = points[i] + (points[i + 1] - points[i]) * t;
    }
  }
}

/// The most that the weights of all but the first and the last control point add up to, which is
/// 1 - 2^(1 - degree).
CLEARWAY_HD inline double inner_weight(Index count) { return 1 - 4.0 / (1U << count); }

class Bezier {
 public:
  /// It takes from 1 to `max_control_points` points.
  CLEARWAY_HD Bezier(View<Vec3> points, Vec3 origin) : count_(size_of(points)) {
    CLEARWAY_ASSERT(count_ >= 1 && count_ <= max_control_points);
    for (Index i = 0; i < count_; ++i) points_[i] = points[i] - origin;
  }

  CLEARWAY_HD View<Vec3> points() const { return {points_.data(), count_}; }
  CLEARWAY_HD Vec3 front() const { return points_[0]; }
  CLEARWAY_HD Vec3 back() const { return points_[count_ - 1]; }

  CLEARWAY_HD void trim(double begin, double end) {
    trim_control_points(points_.data(), count_, begin, end);
  }

  /// At every t, the curve is within this distance of its chord at the same t.
  CLEARWAY_HD double deviation() const {
    const Vec3 stride = (back() - front()) * (1.0 / greater(count_ - 1, 1U));
    double worst = 0;
    for (Index i = 1; i + 1 < count_; ++i) {
      worst = greater(worst, squared_norm(points_[i] - front() - stride * i));
    }
    return std::sqrt(worst) * inner_weight(count_);
  }

  /// The curve is within this distance of some point of its chord. It is 0 for a straight curve
  /// that does not overshoot its ends, however its speed varies.
  CLEARWAY_HD double bulge() const {
    const Vec3 chord = back() - front();
    const double scale = 1 / greater(squared_norm(chord), 1e-300);
    double worst = 0;
    for (Index i = 1; i + 1 < count_; ++i) {
      const Vec3 offset = points_[i] - front();
      const double t = lesser(greater(dot(offset, chord) * scale, 0.0), 1.0);
      worst = greater(worst, squared_norm(offset - chord * t));
    }
    return std::sqrt(worst);
  }

  /// Quicker than `bulge`, and false only where that is more than `limit`.
  CLEARWAY_HD bool may_be_straight(double limit) const {
    const Vec3 chord = back() - front();
    return squared_norm(cross(points_[count_ / 2] - front(), chord)) <=
           limit * limit * squared_norm(chord);
  }

 private:
  std::array<Vec3, max_control_points> points_;
  Index count_;
};

/// Exact at both ends, and in a coordinate that all points share, which planar bounds rely on.
CLEARWAY_HD inline Vec3 bezier_point(View<Vec3> points, double t) {
  if (t == 1) return points.back();
  const Bezier offsets(points, points[0]);
  return points[0] + bernstein_sum(offsets.points().data(), static_cast<int>(points.size()) - 1, t);
}

}  // namespace clearway::detail
