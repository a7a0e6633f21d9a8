// Poses in float, for the broad phase.
#pragma once

#include "math/lanes.hpp"
#include "math/rotation.hpp"

namespace clearway::detail {

/// Each joint of a chain moves a point by less than this share of the chain's length from where it
/// should be. The sine and the cosine are each off by up to 1e-6, and the two products of matrices
/// add under 16 roundings of 2^-24, which makes 2.4e-6.
inline constexpr double float_joint_rounding = 0x1p-18;

/// Takes whole turns off in double, so that the float is exact to 1.2e-7.
CLEARWAY_HD inline float within_half_a_turn(double angle) {
  constexpr double drops_fractions = 0x1.8p52;
  const double turns = (angle * (1 / full_turn) + drops_fractions) - drops_fractions;
  return static_cast<float>(angle - turns * full_turn);
}

/// A rigid transform: the images of the three axes and of the origin.
struct FloatPose {
  Vec3f x, y, z, origin;

  CLEARWAY_HD Vec3f turn(Vec3f v) const { return x * v.x + y * v.y + z * v.z; }
  CLEARWAY_HD Vec3f turn_back(Vec3f v) const { return {dot(x, v), dot(y, v), dot(z, v)}; }
  CLEARWAY_HD Vec3f operator()(Vec3f point) const {
    return origin + x * point.x + y * point.y + z * point.z;
  }
  CLEARWAY_HD Vec3f undo(Vec3f point) const { return turn_back(point - origin); }

  CLEARWAY_HD FloatPose after(const FloatPose& first) const {
    return {turn(first.x), turn(first.y), turn(first.z), (*this)(first.origin)};
  }
  /// The other pose, as seen from this one.
  CLEARWAY_HD FloatPose sees(const FloatPose& other) const {
    return {turn_back(other.x), turn_back(other.y), turn_back(other.z), undo(other.origin)};
  }
};

CLEARWAY_HD inline FloatPose to_float(const Transform<>& pose) {
  const auto& [x, y, z] = pose.rotation.columns;
  return {to_float(x), to_float(y), to_float(z), to_float(pose.translation)};
}

CLEARWAY_HD inline Vec3 to_double(Vec3f v) { return {v.x, v.y, v.z}; }

CLEARWAY_HD inline Transform<> to_double(const FloatPose& pose) {
  return {to_double(pose.origin), {{to_double(pose.x), to_double(pose.y), to_double(pose.z)}}};
}

inline constexpr FloatPose float_identity{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}};

CLEARWAY_HD inline Vec3f in_lane(const std::array<Lanes, 3>& block, Index lane) {
  return {block[0][lane], block[1][lane], block[2][lane]};
}

/// One pose in each lane.
struct alignas(64) PoseLanes {
  std::array<Lanes, 3> x, y, z, origin;

  FloatPose operator[](Index lane) const {
    return {in_lane(x, lane), in_lane(y, lane), in_lane(z, lane), in_lane(origin, lane)};
  }
};

}  // namespace clearway::detail
