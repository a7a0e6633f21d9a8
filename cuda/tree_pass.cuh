// The pass of a batch that asks the BVHs, in which a warp takes a query. It tests only surfaces.
//
// Its speed is bound by the fetching of instructions, since its warps are all at different places
// in more code than the instruction cache holds. So each kind of query has a kernel of its own,
// with one inlined copy of the traversal, and what is rare is outlined.
#pragma once

#include "cspace/query/turning_queries.hpp"
#include "grid_pass.cuh"
#include "resident_space.cuh"
#include "warp_tests.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// Answers a position, a segment, or with 4 any curve.
template <Index Points>
struct TranslationHit {
  CLEARWAY_ON_DEVICE Hit operator()(const DeviceView& view, const Batch& batch,
                                    const OpenQuery& open) const {
    const SpaceView& space = view.space;
    if (!open.has_span)
      return Points == 1 ? Hit{0, beyond_bounds} : whole_hit(space, batch, open.query);
    const Vec3 start = batch.position(open.query, 0);
    const Vec3 centre = space.layout.centre;
    const Threshold threshold = threshold_of(space.layout);
    const Interval span{open.span.begin, open.span.end};
    if constexpr (Points == 4) {
      const std::array<Vec3, 4> cubic = cubic_of(batch, open.query);
      return walk_surfaces(InlinedBvh{}, space.bodies,
                           Translation({cubic.data(), cubic.size()}, centre), span, threshold,
                           batch.want());
    } else {
      const Vec3 step = Points == 1 ? Vec3{} : batch.position(open.query, 1) - start;
      return sweep_surfaces(InlinedBvh{}, space.bodies,
                            Sweep{start - centre, step, threshold.reach, threshold.slack},
                            Points == 1 ? Interval{0, 0} : span, batch.want());
    }
  }

  /// For a path that the cell pass does not take.
  CLEARWAY_ON_DEVICE CLEARWAY_OUTLINED static Hit whole_hit(const SpaceView& space,
                                                            const Batch& batch, Index query) {
    if constexpr (Points == 4) {
      std::array<Vec3, max_control_points> points;
      CLEARWAY_ROLLED
      for (Index k = 0; k < batch.points_per_query; ++k) points[k] = batch.position(query, k);
      return curve_hit<WarpTests>(space, {points.data(), batch.points_per_query}, batch.want());
    } else {
      return segment_hit<WarpTests>(space, batch.position(query, 0), batch.position(query, 1),
                                    batch.want());
    }
  }
};

/// Answers a pose, or with 2 a motion.
template <Index Points>
struct TurningHit {
  using Ends = std::array<Vec4, Points>;

  CLEARWAY_ON_DEVICE Hit operator()(const DeviceView& view, const Batch& batch,
                                    const OpenQuery& open) const {
    const Index i = open.query;
    const bool is_on_wrist = batch.kind == PointKind::axis_pose;
    Ends ends;
    for (Index k = 0; k < Points; ++k)
      ends[k] = {batch.position(i, k), is_on_wrist ? batch.number(i, k, 3) : 0};
    TurnAxis about = view.turning.wrist;
    if (!is_on_wrist) {
      if (!batch.orientation(i, 0).is_usable() || !batch.orientation(i, Points - 1).is_usable())
        return {0, beyond_bounds};
      about = {{0, 0, 1}, view.turning.rotation_at(batch.orientation(i, 0)), true};
    }
    Hit first;
    CLEARWAY_ROLLED
    for (int sign = 1; sign >= -1; sign -= 2) {
      if (Points == 2 && !is_on_wrist) {
        const Quaternion from = batch.orientation(i, 0);
        const Quaternion to = batch.orientation(i, 1);
        if (!may_be_shorter(from, to, sign)) continue;
        const AxisAngle turn = from.turn_to(to, sign);
        about.axis = turn.axis;
        ends.back().angle = turn.angle;
      }
      const Hit hit = hit_of(view, ends, about, is_on_wrist, open, batch.want());
      if (Points == 1 || is_on_wrist) return hit;
      if (hit.t < first.t) first = hit;
    }
    return first;
  }

 private:
  /// Within a rounding of half a turn, another processor may take the other way for the shorter
  /// one. Both must then be free.
  CLEARWAY_ON_DEVICE static bool may_be_shorter(const Quaternion& from, const Quaternion& to,
                                                int sign) {
    const double cosine = from.dot_with(to);
    const double doubt =
        0x1p-50 * (dot(absolute(from.v), absolute(to.v)) + std::fabs(from.w * to.w));
    return sign > 0 ? !(cosine < -doubt) : !(cosine >= doubt);
  }

  CLEARWAY_ON_DEVICE static Hit hit_of(const DeviceView& view, const Ends& ends,
                                       const TurnAxis& about, bool is_on_wrist,
                                       const OpenQuery& open, Want want) {
    const Layout& layout = view.space.layout;
    const BodyPair& bodies = view.space.bodies;
    const Interval stops = is_on_wrist ? view.turning.stops : TurningPath{}.stops;
    if (!is_within(layout.bounds, stops, ends[0])) return {0, beyond_bounds};
    const TurningMotion motion{{ends.data(), Points},
                               layout.centre,
                               about,
                               is_on_wrist ? view.turning.wrist_radius : view.turning.radius};
    if constexpr (Points == 1) {
      return sweep_surfaces(InlinedBvh{}, bodies,
                            resting_at(motion.pose_at(0), threshold_of(layout)), {0, 0}, want);
    } else {
      if (!is_within(layout.bounds, stops, ends[1]))
        return leaving_hit(view, ends, about, is_on_wrist, want);
      return sweep_surfaces(InlinedBvh{}, bodies, motion.sweep(threshold_of(layout)),
                            {open.span.begin, open.span.end}, want);
    }
  }

  /// For a motion that ends beyond the bounds or the stops.
  CLEARWAY_ON_DEVICE CLEARWAY_OUTLINED static Hit leaving_hit(const DeviceView& view, Ends ends,
                                                              TurnAxis about, bool is_on_wrist,
                                                              Want want) {
    return turning_hit(WarpTests::Bvh{}, view.space, view.turning,
                       {{ends.data(), Points}, is_on_wrist ? nullptr : &about}, want, 0);
  }
};

/// Each warp takes listed queries until there are none.
template <class HitOf>
struct TreePass {
  DeviceView view;
  SurfaceAnswers answers;
  List<OpenQuery> listed;  ///< Without entries, all queries are.
  Index* taken;

  CLEARWAY_ON_DEVICE void operator()(Index /*warp*/) const {
    const Batch& batch = answers.batch;
    const bool takes_all = listed.entries == nullptr;
    const Index length = takes_all ? static_cast<Index>(batch.count) : *listed.length;
    for (Index entry = 0; (entry = Warp::take_ticket(taken)) < length;) {
      const OpenQuery open = takes_all ? OpenQuery{entry} : listed.entries[entry];
      const Hit hit = HitOf{}(view, batch, open);
      Warp::once([&] { answers.store(open.query, hit, open.may_be_held); });
    }
  }
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
