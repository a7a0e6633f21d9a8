// Forward kinematics in float, with a bound on its rounding. It is written as plain loops over
// lanes, which a compiler turns into vector instructions.
#pragma once

#include "kinematics/joint_curve.hpp"
#include "math/lanes.hpp"

namespace clearway::detail {

/// Each joint of a chain moves a point by less than this share of the chain's length from where it
/// should be. The sine and the cosine are each off by up to 1e-6, and the two products of matrices
/// add under 16 roundings of 2^-24, which makes 2.4e-6.
inline constexpr double float_joint_rounding = 0x1p-18;

/// A rigid transform: the images of the three axes and of the origin.
struct FloatPose {
  Vec3f x, y, z, origin;

  Vec3f turn(Vec3f v) const { return x * v.x + y * v.y + z * v.z; }
  Vec3f turn_back(Vec3f v) const { return {dot(x, v), dot(y, v), dot(z, v)}; }
  Vec3f operator()(Vec3f point) const { return origin + x * point.x + y * point.y + z * point.z; }
  Vec3f undo(Vec3f point) const { return turn_back(point - origin); }

  FloatPose after(const FloatPose& first) const {
    return {turn(first.x), turn(first.y), turn(first.z), (*this)(first.origin)};
  }
  /// The other pose, as seen from this one.
  FloatPose sees(const FloatPose& other) const {
    return {turn_back(other.x), turn_back(other.y), turn_back(other.z), undo(other.origin)};
  }
};

inline FloatPose to_float(const Transform<>& pose) {
  const auto& [x, y, z] = pose.rotation.columns;
  return {to_float(x), to_float(y), to_float(z), to_float(pose.translation)};
}

inline Vec3 to_double(Vec3f v) { return {v.x, v.y, v.z}; }

inline Transform<> to_double(const FloatPose& pose) {
  return {to_double(pose.origin), {{to_double(pose.x), to_double(pose.y), to_double(pose.z)}}};
}

/// Takes whole turns off in double, so that the float is exact to 1.2e-7.
inline float within_half_a_turn(double angle) {
  constexpr double drops_fractions = 0x1.8p52;
  const double turns = (angle * (1 / full_turn) + drops_fractions) - drops_fractions;
  return static_cast<float>(angle - turns * full_turn);
}

struct SineCosine {
  float sine, cosine;
};

/// The angle is from -pi to pi. Taylor's series of half that angle are cut off below 6e-8.
inline SineCosine sine_and_cosine(float angle) {
  const float x = angle * 0.5F;
  const float s = x * x;
  const float sine =
      x + x * s *
              (-1.F / 6 +
               s * (1.F / 120 + s * (-1.F / 5040 + s * (1.F / 362880 + s * (-1.F / 39916800)))));
  const float cosine =
      1 + s * (-1.F / 2 +
               s * (1.F / 24 + s * (-1.F / 720 + s * (1.F / 40320 + s * (-1.F / 3628800 +
                                                                         s * (1.F / 479001600))))));
  return {2 * sine * cosine, 1 - 2 * sine * sine};
}

inline FloatPose turned(const FloatPose& pose, SineCosine by) {
  return {pose.x * by.cosine + pose.y * by.sine, pose.y * by.cosine - pose.x * by.sine, pose.z,
          pose.origin};
}

inline FloatPose slid(const FloatPose& pose, float by) {
  return {pose.x, pose.y, pose.z, pose.origin + pose.z * by};
}

inline constexpr FloatPose float_identity{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}};

/// The poses of all frames at one state. `origins` are those of the joints.
class StatePoses {
 public:
  StatePoses(View<MovingJoint> joints, View<FloatPose> origins, const double* state) {
    poses_[base_frame] = float_identity;
    for (Index first = 0; first < joints.size(); first += batch) {
      const Index count = lesser(size_of(joints) - first, batch);
      std::array<float, batch> angles{};
      for (Index i = 0; i < count; ++i)
        angles[i] = within_half_a_turn(joints[first + i].value_at(state));
      std::array<float, batch> sines;
      std::array<float, batch> cosines;
      CLEARWAY_AS_VECTORS
      for (Index i = 0; i < batch; ++i) {
        const SineCosine both = sine_and_cosine(angles[i]);
        sines[i] = both.sine;
        cosines[i] = both.cosine;
      }
      for (Index i = 0; i < count; ++i) {
        const MovingJoint& joint = joints[first + i];
        const FloatPose rest = poses_[joint.parent].after(origins[first + i]);
        poses_[first + i + 1] = joint.slides ? slid(rest, static_cast<float>(joint.value_at(state)))
                                             : turned(rest, {sines[i], cosines[i]});
      }
    }
  }

  const FloatPose& operator[](Index frame) const { return poses_[frame]; }

 private:
  static constexpr Index batch = 8;

  std::array<FloatPose, most_moving_joints + 1> poses_;
};

/// One vector in each lane.
struct VectorLanes {
  alignas(64) Lanes x, y, z;

  Vec3f operator[](Index lane) const { return {x[lane], y[lane], z[lane]}; }
  void set(Index lane, Vec3f v) {
    x[lane] = v.x;
    y[lane] = v.y;
    z[lane] = v.z;
  }
};

/// One pose in each lane.
struct PoseLanes {
  VectorLanes x, y, z, origin;

  FloatPose operator[](Index lane) const { return {x[lane], y[lane], z[lane], origin[lane]}; }
  void set(Index lane, const FloatPose& pose) {
    x.set(lane, pose.x);
    y.set(lane, pose.y);
    z.set(lane, pose.z);
    origin.set(lane, pose.origin);
  }
};

/// The poses of all frames along a curve. Lane i has the parameter i / `steps`, or 1 beyond that.
class CurvePoses {
 public:
  CurvePoses(View<MovingJoint> joints, View<FloatPose> origins, const JointCurve& curve,
             Index steps) {
    const Weights weights = weights_at(curve.count(), steps);
    for (Index i = 0; i < block_width; ++i) poses_[base_frame].set(i, float_identity);
    for (Index j = 0; j < joints.size(); ++j) {
      const MovingJoint& joint = joints[j];
      Doubles values;
      values.fill(joint.offset);
      for (Index k = 0; k < curve.count(); ++k) {
        const double point = joint.factor * curve.points_of(joint.coordinate)[k];
        CLEARWAY_AS_VECTORS
        for (Index i = 0; i < block_width; ++i) values[i] += weights[k][i] * point;
      }
      place(poses_[joint.parent], origins[j], joint.slides, values, poses_[j + 1]);
    }
  }

  const PoseLanes& operator[](Index frame) const { return poses_[frame]; }

 private:
  using Doubles = std::array<double, block_width>;
  using Weights = std::array<Doubles, max_control_points>;

  /// The Bernstein polynomials, by their recurrence.
  static Weights weights_at(Index count, Index steps) {
    Doubles t;
    for (int i = 0; i < int{block_width}; ++i) t[i] = lesser(i * (1.0 / steps), 1.0);
    Weights weights;
    weights[0].fill(1);
    for (Index degree = 1; degree < count; ++degree) {
      for (Index i = 0; i < block_width; ++i) weights[degree][i] = t[i] * weights[degree - 1][i];
      for (Index k = degree - 1; k > 0; --k) {
        for (Index i = 0; i < block_width; ++i)
          weights[k][i] = (1 - t[i]) * weights[k][i] + t[i] * weights[k - 1][i];
      }
      for (Index i = 0; i < block_width; ++i) weights[0][i] *= 1 - t[i];
    }
    return weights;
  }

  static void place(const PoseLanes& __restrict parent, FloatPose origin, bool slides,
                    const Doubles& values, PoseLanes& __restrict result) {
    if (slides) {
      CLEARWAY_AS_VECTORS
      for (Index i = 0; i < block_width; ++i)
        result.set(i, slid(parent[i].after(origin), static_cast<float>(values[i])));
      return;
    }
    CLEARWAY_AS_VECTORS
    for (Index i = 0; i < block_width; ++i)
      result.set(i,
                 turned(parent[i].after(origin), sine_and_cosine(within_half_a_turn(values[i]))));
  }

  std::array<PoseLanes, most_moving_joints + 1> poses_;
};

}  // namespace clearway::detail
