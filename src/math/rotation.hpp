// Rotations, rigid transforms, and poses with one angle.
#pragma once

#include "math/vec3.hpp"

namespace clearway::detail {

struct Rotation {
  Frame columns = world_frame();

  /// Rodrigues' formula. `axis` is a unit vector.
  CLEARWAY_HD CLEARWAY_OUTLINED_ON_DEVICE static Rotation about(Vec3 axis, double angle) {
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

/// The identity, as a type with the members of a `Rotation` that cost nothing.
struct NoRotation {
  template <class T>
  CLEARWAY_HD T operator()(const T& value) const {
    return value;
  }
  CLEARWAY_HD static Vec3 undo(Vec3 v) { return v; }
  CLEARWAY_HD static NoRotation inverse() { return {}; }
  CLEARWAY_HD static Aabb around(const Aabb& box) { return box; }
};

/// A rigid transform, which rotates and then translates.
template <class R = Rotation>
struct Transform {
  Vec3 translation{};
  R rotation{};

  CLEARWAY_HD Vec3 operator()(Vec3 point) const { return translation + rotation(point); }

  /// The box that holds the transformed box.
  CLEARWAY_HD Aabb around(const Aabb& box) const {
    return minkowski_sum(rotation.around(box), {translation, translation});
  }

  bool operator==(const Transform& other) const {
    return translation == other.translation && rotation.columns == other.rotation.columns;
  }

  CLEARWAY_HD Transform inverse() const {
    return {-rotation.undo(translation), rotation.inverse()};
  }

  CLEARWAY_HD Transform after(const Transform& first) const {
    return {(*this)(first.translation), rotation.after(first.rotation)};
  }
};

CLEARWAY_HD inline Transform<NoRotation> translated(Vec3 position) { return {position}; }

/// A turn by an angle about a unit vector.
struct AxisAngle {
  Vec3 axis{0, 0, 1};
  double angle = 0;
};

/// The axis loses its digits near half a turn, and is then arbitrary.
CLEARWAY_HD inline AxisAngle axis_angle_of(const Rotation& rotation) {
  const auto& [x, y, z] = rotation.columns;
  const Vec3 skew{y.z - z.y, z.x - x.z, x.y - y.x};
  if (!(norm(skew) > 1e-150)) return {};
  return {normalized(skew), std::atan2(norm(skew), x.x + y.y + z.z - 1)};
}

/// A quaternion of any length, in the order of Eigen's coefficients.
struct Quaternion {
  Vec3 v;
  double w;

  CLEARWAY_HD double dot_with(const Quaternion& other) const {
    return dot(v, other.v) + w * other.w;
  }
  CLEARWAY_HD Quaternion conjugate() const { return {-v, w}; }

  /// Whether its square neither overflows nor loses digits.
  CLEARWAY_HD bool is_usable() const { return dot_with(*this) > 1e-100 && dot_with(*this) < 1e100; }

  CLEARWAY_HD Quaternion operator*(const Quaternion& b) const {
    return {b.v * w + v * b.w + cross(v, b.v), w * b.w - dot(v, b.v)};
  }

  CLEARWAY_HD Rotation rotation() const {
    const auto [x, y, z] = v;
    const double s = 2 / dot_with(*this);
    return {{Vec3{1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w)},
             Vec3{s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w)},
             Vec3{s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y)}}};
  }

  /// The even turn that leads from it to `to` times the sign, which is 1 or -1.
  CLEARWAY_HD AxisAngle turn_to(const Quaternion& to, double sign) const {
    const Quaternion step = to * conjugate();
    const double sine = norm(step.v);
    if (!(sine > 1e-150)) return {};
    return {step.v * (sign / sine), 2 * std::atan2(sine, sign * step.w)};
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
CLEARWAY_HD double dot(const T& a, const T& b) {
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

/// An orientation for each angle: `base`, and then a turn about the unit vector `axis`.
struct TurnAxis {
  Vec3 axis{0, 0, 1};
  Rotation base{};
  bool has_base = false;  ///< Otherwise `base` is the identity.

  CLEARWAY_HD Rotation at(double angle) const {
    if (angle == 0) return base;
    const Rotation turn = Rotation::about(axis, angle);
    return has_base ? turn.after(base) : turn;
  }
};

}  // namespace clearway::detail
