// Points and Bezier curves in the plane, in fixed storage.
#pragma once

#include "math/bezier.hpp"

namespace clearway::detail {

struct Vec2 {
  double x, y;

  CLEARWAY_HD Vec2 operator-() const { return {-x, -y}; }
  CLEARWAY_HD Vec2 operator+(Vec2 b) const { return {x + b.x, y + b.y}; }
  CLEARWAY_HD Vec2 operator-(Vec2 b) const { return {x - b.x, y - b.y}; }
  CLEARWAY_HD Vec2 operator*(double s) const { return {x * s, y * s}; }
  CLEARWAY_HD bool operator==(Vec2 b) const { return x == b.x && y == b.y; }
};

CLEARWAY_HD inline double dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
CLEARWAY_HD inline double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
CLEARWAY_HD inline double norm(Vec2 a) { return std::sqrt(dot(a, a)); }
CLEARWAY_HD inline double magnitude_of(Vec2 a) { return greater(std::fabs(a.x), std::fabs(a.y)); }
/// A quarter turn counterclockwise.
CLEARWAY_HD inline Vec2 turned_left(Vec2 a) { return {-a.y, a.x}; }
/// A zero vector gives the direction of x.
CLEARWAY_HD inline Vec2 direction_of(Vec2 a) {
  return norm(a) > 0 ? a * (1 / norm(a)) : Vec2{1, 0};
}
CLEARWAY_HD inline Vec2 direction_at(double angle) { return {std::cos(angle), std::sin(angle)}; }
/// Exact at both ends.
CLEARWAY_HD inline Vec2 lerp(Vec2 a, Vec2 b, double t) { return a * (1 - t) + b * t; }

/// From 0 up to a full turn.
CLEARWAY_HD inline double wrapped(double angle) {
  return angle - full_turn * std::floor(angle / full_turn);
}

struct PlaneCurve {
  PlaneCurve() = default;
  /// It takes from 1 to `max_control_points` points.
  CLEARWAY_HD PlaneCurve(View<Vec2> control, Vec2 origin)
      : degree(static_cast<int>(control.size()) - 1) {
    CLEARWAY_ASSERT(!control.empty() && control.size() <= max_control_points);
    for (int i = 0; i <= degree; ++i) points[i] = control[i] - origin;
  }

  CLEARWAY_HD View<Vec2> control_points() const {
    return {points.data(), static_cast<std::size_t>(degree + 1)};
  }
  CLEARWAY_HD Vec2 at(double t) const {
    return t == 1 ? points[degree] : bernstein_sum(points.data(), degree, t);
  }

  /// Its degree is at least 1.
  CLEARWAY_HD Vec2 velocity_at(double t) const { return bernstein_slope(points.data(), degree, t); }

  /// Unit, also where the curve comes to rest.
  CLEARWAY_HD Vec2 heading_at(double t) const {
    const Vec2 velocity = velocity_at(t);
    const Vec2 chord = at(lesser(t + 1e-4, 1.0)) - at(t < 1 ? t : t - 1e-4);
    return direction_of(norm(velocity) > 1e3 * norm(chord) ? velocity : chord);
  }

  /// Its stretch from `begin` to `end`, by de Casteljau's steps.
  CLEARWAY_HD PlaneCurve trimmed(double begin, double end) const {
    PlaneCurve part = *this;
    trim_control_points(part.points.data(), degree + 1, begin, end);
    return part;
  }

  std::array<Vec2, max_control_points> points;
  int degree;
};

}  // namespace clearway::detail
