// The last pass of a batch: a thread settles a whole query, with the hull trees and GJK in double.
#pragma once

#include "collision/turning_sweep.hpp"
#include "cspace/query/queries.hpp"
#include "query_lists.cuh"
#include "resident_space.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// The calling thread's share of the pool. A stack of its own would have to hold the deepest trees,
/// and the driver would keep that much for every thread that the device can run.
class PooledStack {
 public:
  CLEARWAY_HD explicit PooledStack(const BodyPair& bodies) : pool_(bodies.stacks) {
#if defined(__CUDA_ARCH__) || !defined(__CUDACC__)
    pool_.steps += std::size_t{thread_number()} * pool_.depth;
#endif
  }

  CLEARWAY_HD DescentStep& operator[](int level) const {
    CLEARWAY_ASSERT(static_cast<Index>(level) < pool_.depth);
    return pool_.steps[level];
  }

 private:
  StackPool pool_;
};

struct PooledTests : ScalarTests {
  CLEARWAY_HD CLEARWAY_OUTLINED static double sweep_trees(const BodyPair& bodies, NodePair root,
                                                          const Sweep& sweep, Interval span,
                                                          Want want, Hit& hit) {
    return detail::sweep_trees<PooledStack>(bodies, root, sweep, span, want, hit);
  }
};

/// Of a position, a segment or a curve.
struct TranslationHit {
  CLEARWAY_ON_DEVICE Hit operator()(const DeviceView& view, const Batch& batch, Index i) const {
    std::array<Vec3, max_control_points> points;
    for (Index k = 0; k < batch.points_per_query; ++k) points[k] = batch.position(i, k);
    return query_hit<PooledTests>(view.space, {points.data(), batch.points_per_query},
                                  batch.want());
  }
};

/// Of a pose, or a motion between two.
class TurningHit {
 public:
  CLEARWAY_ON_DEVICE Hit operator()(const DeviceView& view, const Batch& batch, Index i) const {
    const Index last = batch.points_per_query - 1;
    Motion motion{{batch.position(i, 0), 0},
                  {batch.position(i, last), 0},
                  view.turning.wrist,
                  view.turning.stops,
                  view.turning.wrist_radius};
    if (batch.kind == PointKind::axis_pose) {
      motion.from.angle = batch.number(i, 0, 3);
      motion.to.angle = batch.number(i, last, 3);
      return hit_of(view.space, motion, batch.want());
    }
    const Quaternion from = quaternion_of(batch, i, 0);
    const Quaternion to = quaternion_of(batch, i, last);
    if (!from.is_usable() || !to.is_usable()) return {0, beyond_bounds};
    const std::array stored{from.v.x, from.v.y, from.v.z, from.w};
    motion.swing = {{0, 0, 1}, view.turning.stored_rotation(stored.data()), true};
    motion.stops = {-largest_angle, largest_angle};
    motion.radius = view.turning.radius;
    const Vec3 sine = to.v * from.w - from.v * to.w - cross(to.v, from.v);
    if (last == 0 || !(norm(sine) > 1e-150)) return hit_of(view.space, motion, batch.want());

    // Within a rounding of half a turn, another processor may take the other way for the shorter
    // one. Both must then be free.
    const double cosine = dot(from.v, to.v) + from.w * to.w;
    const double doubt =
        0x1p-50 * (dot(absolute(from.v), absolute(to.v)) + std::fabs(from.w * to.w));
    Hit first;
    for (int sign = 1; sign >= -1; sign -= 2) {
      if (sign > 0 ? cosine < -doubt : cosine >= doubt) continue;
      motion.swing.axis = sine * (sign / norm(sine));
      motion.to.angle = 2 * std::atan2(norm(sine), sign * cosine);
      const Hit hit = hit_of(view.space, motion, batch.want());
      if (hit.t < first.t) first = hit;
    }
    return first;
  }

 private:
  struct Quaternion {
    Vec3 v;
    double w;

    CLEARWAY_ON_DEVICE bool is_usable() const {
      const double square = squared_norm(v) + w * w;
      return square > 1e-100 && square < 1e100;
    }
  };

  struct Motion {
    Vec4 from;
    Vec4 to;
    Swing swing;
    Interval stops;
    double radius;
  };

  CLEARWAY_ON_DEVICE static Quaternion quaternion_of(const Batch& batch, Index i, Index pose) {
    return {{batch.number(i, pose, 3), batch.number(i, pose, 4), batch.number(i, pose, 5)},
            batch.number(i, pose, 6)};
  }

  CLEARWAY_ON_DEVICE CLEARWAY_OUTLINED static Hit hit_of(const SpaceView& space,
                                                         const Motion& motion, Want want) {
    const Layout& layout = space.layout;
    const auto& [from, to, swing, stops, radius] = motion;
    const Aabb angles{{stops.begin, 0, 0}, {stops.end, 0, 0}};
    if (!layout.bounds.holds(from.position) || !angles.holds({from.angle, 0, 0}) ||
        !is_usable(to.position) || !(std::fabs(to.angle) <= largest_angle))
      return {0, beyond_bounds};
    const bool leaves = !layout.bounds.holds(to.position) || !angles.holds({to.angle, 0, 0});
    if (leaves && wants_any(want)) return {0, beyond_bounds};

    const Vec4 step = to - from;
    const Sweep line{from.position - layout.centre, step.position, layout.clearance,
                     contact_slack(layout)};
    const Rotation turn = swing.at(from.angle);
    const Hit held = containment_hit(space.bodies, line.from, turn);
    if (held.blocked()) return held;
    if (step.position == Vec3{} && step.angle == 0)
      return turned_contact<PooledStack>(space.bodies, {0, 0}, line, turn);
    const double end = lesser(exit_parameter(layout.bounds, from.position, to.position),
                              exit_parameter(angles, {from.angle, 0, 0}, {to.angle, 0, 0}));
    const Hit hit = sweep_turning<PooledStack>(
        space.bodies, {0, 0}, {line, swing, from.angle, step.angle, radius}, {0, end}, want);
    return hit.blocked() || !leaves ? hit : Hit{end, beyond_bounds};
  }
};

/// By thread that has a stack. Each takes listed queries until there are none.
template <class HitOf>
struct TreePass {
  DeviceView view;
  Batch batch;
  List<Index> listed;  ///< Without entries, all queries are.
  Index* taken;

  CLEARWAY_ON_DEVICE void operator()(Index /*thread*/) const {
    const bool takes_all = listed.entries == nullptr;
    const Index length = takes_all ? static_cast<Index>(batch.count) : *listed.length;
    for (Index entry = take_ticket(taken); entry < length; entry = take_ticket(taken)) {
      const Index i = takes_all ? entry : listed.entries[entry];
      batch.store(i, HitOf{}(view, batch, i));
    }
  }
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
