// Forward kinematics in float, within `float_joint_rounding`. Highway includes this file once for
// each instruction set.
#if defined(CLEARWAY_FLOAT_KINEMATICS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CLEARWAY_FLOAT_KINEMATICS_INL
#undef CLEARWAY_FLOAT_KINEMATICS_INL
#else
#define CLEARWAY_FLOAT_KINEMATICS_INL
#endif

#include "kinematics/float_lanes-inl.hpp"
#include "kinematics/joint_curve.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {

struct SineCosine {
  Floats sine, cosine;
};

/// The angle is from -pi to pi. Taylor's series of half that angle are cut off below 6e-8.
inline SineCosine sine_and_cosine(Floats angle) {
  const Floats x = angle * in_all(0.5F);
  const Floats square = x * x;
  Floats sine = in_all(-1.F / 39916800);
  for (const float term : {1.F / 362880, -1.F / 5040, 1.F / 120, -1.F / 6, 1.F})
    sine = sine * square + in_all(term);
  Floats cosine = in_all(1.F / 479001600);
  for (const float term : {-1.F / 3628800, 1.F / 40320, -1.F / 720, 1.F / 24, -0.5F, 1.F})
    cosine = cosine * square + in_all(term);
  sine = sine * x;
  return {(sine + sine) * cosine, in_all(1) - (sine + sine) * sine};
}

/// The poses of all frames at one state. `origins` are those of the joints.
class StatePoses {
 public:
  StatePoses(View<MovingJoint> joints, View<FloatPose> origins, const double* state) {
    poses_[base_frame] = float_identity;
    for (Index first = 0; first < joints.size(); first += lanes_at_once) {
      const Index count = lesser(size_of(joints) - first, lanes_at_once);
      Floats angles = in_all(0);
      for (Index i = 0; i < count; ++i) {
        // A load from where they were stored one by one would have to wait for those stores.
        angles = hn::IfThenElse(hn::FirstN(LaneTag(), i), angles,
                                in_all(within_half_a_turn(joints[first + i].value_at(state))));
      }
      const SineCosine both = sine_and_cosine(angles);
      Lanes sines;
      Lanes cosines;
      hn::StoreU(both.sine, LaneTag(), sines.data());
      hn::StoreU(both.cosine, LaneTag(), cosines.data());
      for (Index i = 0; i < count; ++i) {
        const MovingJoint& joint = joints[first + i];
        const auto [x, y, z, origin] = poses_[joint.parent].after(origins[first + i]);
        poses_[first + i + 1] =
            joint.slides
                ? FloatPose{x, y, z, origin + z * static_cast<float>(joint.value_at(state))}
                : FloatPose{x * cosines[i] + y * sines[i], y * cosines[i] - x * sines[i], z,
                            origin};
      }
    }
  }

  const FloatPose& operator[](Index frame) const { return poses_[frame]; }

 private:
  std::array<FloatPose, most_moving_joints + 1> poses_;
};

/// The poses of all frames along a curve. Lane i has the parameter i / `steps`, or 1 beyond that.
class CurvePoses {
 public:
  CurvePoses(View<MovingJoint> joints, View<FloatPose> origins, const JointCurve& curve,
             Index steps) {
    Weights weights;
    set_weights(curve.count(), steps, weights);
    for (Index i = 0; i < block_width; i += lanes_at_once)
      store(in_all(float_identity), poses_[base_frame], i);
    for (Index j = 0; j < joints.size(); ++j) {
      const MovingJoint& joint = joints[j];
      alignas(64) Lanes values;
      set_values(joint, curve, weights, values);
      const Poses origin = in_all(origins[j]);
      for (Index i = 0; i < block_width; i += lanes_at_once) {
        const Poses parent = lanes_from(poses_[joint.parent], i);
        Poses own{parent.turn(origin.x), parent.turn(origin.y), parent.turn(origin.z),
                  parent(origin.origin)};
        if (joint.slides) {
          own.origin = own.origin + own.z * lanes_from(&values[i]);
        } else {
          const auto [sine, cosine] = sine_and_cosine(lanes_from(&values[i]));
          own = {own.x * cosine + own.y * sine, own.y * cosine - own.x * sine, own.z, own.origin};
        }
        store(own, poses_[j + 1], i);
      }
    }
  }

  const PoseLanes& operator[](Index frame) const { return poses_[frame]; }

 private:
  using Doubles = std::array<double, block_width>;
  using Weights = std::array<Doubles, max_control_points>;

  /// The Bernstein polynomials, by their recurrence.
  static void set_weights(Index count, Index steps, Weights& weights) {
    Doubles t;
    CLEARWAY_AS_VECTORS
    for (int i = 0; i < int{block_width}; ++i)
      t[i] = lesser(i, static_cast<int>(steps)) * (1.0 / steps);
    weights[0].fill(1);
    for (std::size_t degree = 1; degree < count; ++degree) {
      weights[degree].fill(0);
      for (std::size_t k = degree; k > 0; --k) {
        CLEARWAY_AS_VECTORS
        for (std::size_t i = 0; i < block_width; ++i)
          weights[k][i] += t[i] * (weights[k - 1][i] - weights[k][i]);
      }
      CLEARWAY_AS_VECTORS
      for (std::size_t i = 0; i < block_width; ++i) weights[0][i] -= t[i] * weights[0][i];
    }
  }

  static void set_values(const MovingJoint& joint, const JointCurve& curve, const Weights& weights,
                         Lanes& values) {
    Doubles sums;
    sums.fill(joint.offset);
    for (Index k = 0; k < curve.count(); ++k) {
      const double point = joint.factor * curve.points_of(joint.coordinate)[k];
      CLEARWAY_AS_VECTORS
      for (std::size_t i = 0; i < block_width; ++i) sums[i] += weights[k][i] * point;
    }
    if (joint.slides) {
      std::ranges::transform(sums, values.begin(),
                             [](double sum) { return static_cast<float>(sum); });
      return;
    }
    CLEARWAY_AS_VECTORS
    for (std::size_t i = 0; i < block_width; ++i) values[i] = within_half_a_turn(sums[i]);
  }

  std::array<PoseLanes, most_moving_joints + 1> poses_;
};

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
