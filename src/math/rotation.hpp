// Rotations, and poses with one angle.
#pragma once

#include "math/vec3.hpp"

namespace clearway::detail {

struct Rotation {
  Frame columns = world_frame();

  /// Rodrigues' formula. `axis` is a unit vector.
  CLEARWAY_HD static Rotation about(Vec3 axis, double angle) {
    const double sine = std::sin(angle);
    const double cosine = std::cos(angle);
    const Vec3 along = axis * (1 - cosine);
    const Vec3 across = axis * sine;
    return {{along * axis.x + Vec3{cosine, across.z, -across.y},
             along * axis.y + Vec3{-across.z, cosine, across.x},
             along * axis.z + Vec3{across.y, -across.x, cosine}}};
  }

  CLEARWAY_HD Vec3 operator()(Vec3 v) const {
    return columns[0] * v.x + columns[1] * v.y + columns[2] * v.z;
  }
  /// Turns it back.
  CLEARWAY_HD Vec3 undo(Vec3 v) const {
    return {dot(columns[0], v), dot(columns[1], v), dot(columns[2], v)};
  }

  CLEARWAY_HD Frame operator()(const Frame& frame) const {
    return {(*this)(frame[0]), (*this)(frame[1]), (*this)(frame[2])};
  }
  CLEARWAY_HD Rotation after(const Rotation& first) const { return {(*this)(first.columns)}; }
  CLEARWAY_HD Rotation inverse() const {
    return {{undo({1, 0, 0}), undo({0, 1, 0}), undo({0, 0, 1})}};
  }

  /// The box that holds the turned box.
  CLEARWAY_HD Aabb around(const Aabb& box) const {
    const Vec3 centre = (*this)(box.centre());
    // The spare is far above the rounding, so that no point of the box is lost to it.
    const Vec3 own =
        box.size() * 0.5 + splat(1e-12 * largest(absolute(box.min) + absolute(box.max)));
    const Vec3 half =
        absolute(columns[0]) * own.x + absolute(columns[1]) * own.y + absolute(columns[2]) * own.z;
    return {centre - half, centre + half};
  }
};

/// The length of the part of `v` that is square to the unit vector `axis`.
CLEARWAY_HD inline double norm_across(Vec3 v, Vec3 axis) { return norm(cross(v, axis)); }

/// Beyond this, in radians, an angle counts as infinite. It rounds by 1e-10 there.
inline constexpr double largest_angle = 1e6;

/// `angle` plus the full turns that bring it nearest to `near`.
inline double nearest_alike(double angle, double near) {
  return angle + full_turn * std::round((near - angle) / full_turn);
}

/// `angle` plus the fewest full turns that bring it between the two. If none do, it stays.
inline double alike_within(double least, double most, double angle) {
  const double turns = angle < least  ? std::ceil((least - angle) / full_turn)
                       : angle > most ? std::floor((most - angle) / full_turn)
                                      : 0;
  const double turned = angle + full_turn * turns;
  return turned >= least && turned <= most ? turned : angle;
}

/// A position and an angle.
struct Vec4 {
  Vec3 position;
  double angle;

  CLEARWAY_HD Vec4 operator+(Vec4 b) const { return {position + b.position, angle + b.angle}; }
  CLEARWAY_HD Vec4 operator-(Vec4 b) const { return {position - b.position, angle - b.angle}; }
  CLEARWAY_HD Vec4 operator*(double s) const { return {position * s, angle * s}; }
  bool operator==(const Vec4&) const = default;
};

// Templates, so that a list in braces still means the functions for a Vec3.
template <std::same_as<Vec4> T>
double dot(const T& a, const T& b) {
  return dot(a.position, b.position) + a.angle * b.angle;
}
template <std::same_as<Vec4> T>
double squared_norm(const T& a) {
  return dot(a, a);
}
template <std::same_as<Vec4> T>
double norm(const T& a) {
  return std::sqrt(dot(a, a));
}
template <std::same_as<Vec4> T>
T lerp(const T& a, const T& b, double t) {
  return a + (b - a) * t;
}

/// The rotations `base`, then by an angle about the unit vector `axis`.
struct Swing {
  Vec3 axis{0, 0, 1};
  Rotation base{};
  bool has_base = false;  ///< Else it is the identity.

  CLEARWAY_HD Rotation at(double angle) const {
    if (angle == 0) return base;
    const Rotation turn = Rotation::about(axis, angle);
    return has_base ? turn.after(base) : turn;
  }
};

}  // namespace clearway::detail
