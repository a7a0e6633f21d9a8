// The last pass of a batch: a thread settles a whole query, with the BVHs and GJK in double.
#pragma once

#include "cspace/query/turning_queries.hpp"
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

  CLEARWAY_HD TraversalStep& operator[](int level) const {
    CLEARWAY_ASSERT(static_cast<Index>(level) < pool_.depth);
    return pool_.steps[level];
  }

 private:
  StackPool pool_;
};

struct PooledTests : ScalarTests {
  using Bvh = PlainBvh<PooledStack>;
};

/// Answers a position, a segment or a curve.
struct TranslationHit {
  CLEARWAY_ON_DEVICE Hit operator()(const DeviceView& view, const Batch& batch, Index i) const {
    std::array<Vec3, max_control_points> points;
    for (Index k = 0; k < batch.points_per_query; ++k) points[k] = batch.position(i, k);
    return query_hit<PooledTests>(view.space, {points.data(), batch.points_per_query},
                                  batch.want());
  }
};

/// Answers a pose, or a motion between two.
struct TurningHit {
  CLEARWAY_ON_DEVICE Hit operator()(const DeviceView& view, const Batch& batch, Index i) const {
    const Index last = batch.points_per_query - 1;
    std::array ends{Vec4{batch.position(i, 0), 0}, Vec4{batch.position(i, last), 0}};
    const auto hit_about = [&](const TurnAxis* axis) {
      return hit_of(view, {{ends.data(), batch.points_per_query}, axis}, batch.want());
    };
    if (batch.kind == PointKind::axis_pose) {
      ends[0].angle = batch.number(i, 0, 3);
      ends[1].angle = batch.number(i, last, 3);
      return hit_about(nullptr);
    }

    const Quaternion from = batch.orientation(i, 0);
    const Quaternion to = batch.orientation(i, last);
    if (!from.is_usable() || !to.is_usable()) return {0, beyond_bounds};
    // Within a rounding of half a turn, another processor may take the other way for the shorter
    // one. Both must then be free.
    const double cosine = from.dot_with(to);
    const double doubt =
        0x1p-50 * (dot(absolute(from.v), absolute(to.v)) + std::fabs(from.w * to.w));
    Hit first;
    for (int sign = 1; sign >= -1; sign -= 2) {
      if (sign > 0 ? cosine < -doubt : cosine >= doubt) continue;
      const AxisAngle turn = from.turn_to(to, sign);
      const TurnAxis axis{turn.axis, view.turning.rotation_at(from), true};
      ends[1].angle = turn.angle;
      if (const Hit hit = hit_about(&axis); hit.t < first.t) first = hit;
    }
    return first;
  }

  CLEARWAY_ON_DEVICE CLEARWAY_OUTLINED static Hit hit_of(const DeviceView& view,
                                                         const TurningPath& path, Want want) {
    return turning_hit(PooledTests::Bvh{}, view.space, view.turning, path, want, 0);
  }
};

/// Each thread that has a stack takes listed queries until there are none.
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
