// A robot's distances take two kernels. A warp finds the nearest pair of pieces of a state, and
// then a thread finds the points on them and the gradient.
#pragma once

#include "body/support_point.hpp"
#include "collision/witness.hpp"
#include "joint_segment.cuh"
#include "warp_traversal.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

struct NearestPieces {
  Index pair;  ///< It is `no_index` if none is within the limit.
  NodePair leaves;
};

struct DistancePart {
  RobotDeviceView view;
  RobotBatch batch;
  NearestPieces* nearest;

  CLEARWAY_ON_DEVICE bool is_usable(Index query) const {
    for (Index j = 0; j < batch.joints; ++j) {
      if (!(std::fabs(batch.number(query, 0, j)) <= largest_angle)) return false;
    }
    return true;
  }

  CLEARWAY_ON_DEVICE bool counts(const DevicePair& pair) const {
    return batch.pairs != (pair.is_self() ? Pairs::obstacles : Pairs::self);
  }

  /// A lower bound on a pair's distance. It is 0 for the obstacles.
  CLEARWAY_ON_DEVICE float bound_of(const DevicePair& pair, const JointSegment& state) const {
    if (!pair.is_self()) return 0;
    const FloatBall& ball = view.links[pair.link].bound;
    const FloatBox& box = view.links[pair.other].box;
    const Vec3 centre = to_double(box.pose).inverse()(
        pair.chain.pose_at(view.joints, state, 0)(to_double(ball.centre)));
    const double gap = norm(upper(absolute(centre) - to_double(box.half), Vec3{}));
    return static_cast<float>(gap * (1 - float_joint_rounding) - ball.radius - view.self_rounding);
  }
};

/// It tests only surfaces.
struct NearestPass {
  DistancePart part;
  Index warps;

  CLEARWAY_ON_DEVICE void operator()(Index warp) const {
    for (Index query = warp; query < part.batch.count; query += warps) measure(query);
  }

 private:
  CLEARWAY_ON_DEVICE void measure(Index query) const {
    const RobotDeviceView& view = part.view;
    const JointSegment state(part.batch, query);
    // Half of the slack is held back for rounding, as in `distance_between`.
    const double half = view.slack / 2;
    double least = part.is_usable(query) ? part.batch.limit : 0;
    NearestPieces nearest{no_index, {}};
    for (Index first = 0; first < view.pairs.size() && least > 0; first += warp_width) {
      // Each lane bounds one pair, and the nearest goes first.
      PerLane<float> bounds;
      Warp::for_each_lane([&](Index lane) {
        const bool counts =
            first + lane < view.pairs.size() && part.counts(view.pairs[first + lane]);
        bounds[lane] = counts ? part.bound_of(view.pairs[first + lane], state) : never;
      });
      for (float bound = 0; least > 0 && (bound = Warp::least(bounds)) < least;) {
        const Index best =
            lowest_bit(Warp::ballot([&](Index lane) { return bounds[lane] == bound; }));
        Warp::for_each_lane(
            [&](Index lane) { bounds[lane] = lane == best ? never : bounds[lane]; });
        const DevicePair& pair = view.pairs[first + best];
        NearestSearch<Rotation, WholeWarp> search(start_pose(view, pair, state),
                                                  {half, least + half});
        traverse<WarpStack>(view.bodies_of(pair), search);
        if (search.best().leaves.fixed == no_index) continue;
        least = greater(search.best().distance - half, 0.0);
        nearest = {first + best, search.best().leaves};
      }
    }
    Warp::once([&] {
      part.batch.distances[query] = least;
      part.nearest[query] = nearest;
    });
  }

  static constexpr float never = std::numeric_limits<float>::infinity();
};

/// It also overrules the distance where one body lies inside another.
struct GradientPass {
  DistancePart part;

  CLEARWAY_ON_DEVICE void operator()(Index query) const {
    const RobotBatch& batch = part.batch;
    const JointSegment state(batch, query);
    double& distance = batch.distances[query];
    for (Index i = 0; i < part.view.pairs.size() && distance > 0; ++i) {
      if (is_held(part.view.pairs[i], state)) distance = 0;
    }
    if (batch.gradients == nullptr) return;
    double* gradient = batch.gradients + std::size_t{query} * batch.joints;
    for (Index j = 0; j < batch.joints; ++j) gradient[j] = 0;
    const NearestPieces& nearest = part.nearest[query];
    if (distance > 0 && nearest.pair != no_index)
      add_gradient(part.view.pairs[nearest.pair], nearest.leaves, state, gradient);
  }

 private:
  CLEARWAY_ON_DEVICE bool is_held(const DevicePair& pair, const JointSegment& state) const {
    if (!part.counts(pair)) return false;
    const BodyPair bodies = part.view.bodies_of(pair);
    return bodies.has_solids() &&
           either_inside(bodies, start_pose(part.view, pair, state)).blocked();
  }

  /// Seen from the fixed body, the distance changes as each joint moves the link's point along the
  /// normal. A joint on the way to the root moves it against its own sense.
  CLEARWAY_ON_DEVICE void add_gradient(const DevicePair& pair, NodePair leaves,
                                       const JointSegment& state, double* gradient) const {
    const RobotDeviceView& view = part.view;
    const Witness witness = witness_of(view.bodies_of(pair), leaves, start_pose(view, pair, state));
    Transform<> frame = view.fixed_offset_of(pair).inverse();
    for (Index i = 0; i < pair.chain.steps.size(); ++i) {
      const MovingJoint& joint = view.joints[pair.chain.steps[i].joint];
      const Transform<> own = joint.pose_at(state.value_of(joint, 0));
      const bool leads_up = i < pair.chain.steps_up;
      if (!leads_up) frame = frame.after(own);
      const Vec3 axis = frame.rotation.columns[2] * (leads_up ? -joint.factor : joint.factor);
      gradient[joint.coordinate] += dot(
          witness.normal, joint.slides ? axis : cross(axis, witness.on_moving - frame.translation));
      if (leads_up) frame = frame.after(own.inverse());
    }
  }
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
