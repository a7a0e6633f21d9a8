// The slices, as tables in front of the two bodies, for poses and motions of the wrist. They run on
// the CPU. Each step that is rarely needed is a function of its own, so that the common ones save
// no registers and set nothing up for it.
//
// `Tests` is `SliceTests` with these, which are compiled apart:
//   pose_in_cells(view, pose, want, margin)   as the function below
//   query(view, path, want, margin)           as `wrist_hit`
//   check_on_slices(view, points)             a `GridFinding`
#pragma once

#include <algorithm>

#include "cspace/query/slice_sweep.hpp"
#include "cspace/query/turning_queries.hpp"

namespace clearway::detail {

/// The pose is within the bounds and the stops. `margin` adds to the clearance.
template <class Tests>
Hit pose_in_cells(const TurnView& view, const Vec4& pose, Want want, double margin) {
  const BodyPair& bodies = view.space.bodies;
  const Threshold threshold = threshold_of(view.space.layout, margin);
  const Vec3 position = pose.position - view.space.layout.centre;
  const auto placed = [&] { return Transform<>{position, view.wrist.at(pose.angle)}; };
  if (!view.has_cells_for(margin)) return collide(view.bvh, bodies, placed(), threshold, want);

  Hit hit;
  BandQueue band(want, hit, [&](NodePair nodes, Interval span) {
    return CpuBvh{}(bodies, nodes, resting_at(placed(), threshold), span, want, hit);
  });
  const Slices& slices = view.slices;
  const SliceAngle angle = view.lookup.angle_of(pose.angle);
  const SliceCells& own = slices.cells[angle.slice()];
  const Vec3f point = to_float(position);
  own.any([&](const BoxBlock& block) { return Tests::boxes_overlapping(block, point, point); },
          [&](Index index) {
            const SliceCell& cell = own.cells[index];
            const Side side = Tests::side_of(own.planes_of(cell), slices.frames[cell.obstacle],
                                             point, angle.local_angle(), !own.are_few());
            if (side == Side::inner) hit = slices.hit_in(cell, 0);
            if (side == Side::band) band.add(slices.nodes_of(cell), {0, 0});
            return hit.blocked();
          });
  band.finish();
  return hit.blocked() || !bodies.has_solids() ? hit : containment_hit(bodies, placed());
}

template <class Tests>
bool pose_is_free(const TurnView& view, const Vec4& pose) {
  if (!Tests::is_within(view.lookup, pose)) return false;
  const Occupancy occupancy = Tests::voxel_of(view.lookup, pose).raw_occupancy();
  if (occupancy == Occupancy::mixed) [[unlikely]] {
    return !Tests::pose_in_cells(view, pose, Want::any_contact, 0).blocked();
  }
  return occupancy != Occupancy::blocked;
}

/// Whether the cells can take a motion between these angles.
inline bool fits_cells(const TurnView& view, const Vec4& from, const Vec4& to, double margin) {
  return view.has_cells_for(margin) && std::fabs(to.angle - from.angle) <= full_turn;
}

/// Lowers `hit` as `sweep_bvhs` does, for the part of a segment that is in a cell's band.
CLEARWAY_OUTLINED inline double segment_in_bvhs(const TurnView& view, const Vec4& from,
                                                const Vec4& to, NodePair nodes, Interval span,
                                                Want want, double margin, Hit& hit) {
  const Layout& layout = view.space.layout;
  const Threshold threshold{layout.clearance + margin, want == Want::any_conservative
                                                           ? view.conservative_slack
                                                           : contact_slack(layout)};
  const std::array ends{from, to};
  return CpuBvh{}(view.space.bodies, nodes, view.motion_of({ends}, layout).sweep(threshold), span,
                  want, hit);
}

/// The segment is within the bounds and the stops, and fits the cells.
template <class Tests>
Hit segment_in_cells(const TurnView& view, const Vec4& from, const Vec4& to, Want want,
                     double margin) {
  const BodyPair& bodies = view.space.bodies;
  const Layout& layout = view.space.layout;
  const PoseVoxel first = Tests::voxel_of(view.lookup, from);
  const PoseVoxel middle = Tests::voxel_of(view.lookup, (from + to) * 0.5);
  const PoseVoxel last = Tests::voxel_of(view.lookup, to);
  // Most blocked motions end in a blocked voxel or have their middle in one. Most free ones pass no
  // cell's box, and then need not wait for the voxels to come from memory.
  prefetch(*middle.word);
  prefetch(*last.word);
  if (bodies.has_solids()) prefetch(*first.word);
  const auto grid_blocks = [&] {
    return wants_any(want) && (middle.occupancy() | last.occupancy()) == Occupancy::blocked;
  };
  // A planner asks about one region over and over, so its voxels are at hand.
  if (want == Want::any_conservative && (grid_blocks() || first.occupancy() == Occupancy::blocked))
    return {0, some_part};

  Hit hit;
  BandQueue band(want, hit, [&](NodePair nodes, Interval span) {
    return segment_in_bvhs(view, from, to, nodes, span, want, margin, hit);
  });
  SliceSweep<Tests>(view, {from.position - layout.centre, to.position - from.position, 0, 0},
                    view.lookup.angle_of(from.angle).place(), to.angle - from.angle)
      .cross_cells(want, hit, band, grid_blocks);
  if (!decides(hit, want) && bodies.has_solids() && first.occupancy() != Occupancy::free) {
    const Hit held = containment_hit(
        bodies, Transform<>{from.position - layout.centre, view.wrist.at(from.angle)});
    if (held.blocked()) return held;
  }
  band.finish();
  return hit;
}

/// Any contact will do. `margin` adds to the clearance.
template <class Tests>
bool segment_is_free(const TurnView& view, const Vec4& from, const Vec4& to, Want want,
                     double margin) {
  if (!fits_cells(view, from, to, margin))
    return !Tests::query(view, {std::array{from, to}}, want, margin).blocked();
  return Tests::is_within(view.lookup, from) && Tests::is_within(view.lookup, to) &&
         !segment_in_cells<Tests>(view, from, to, want, margin).blocked();
}

/// Tests one chord of a walk along a curve that is within the bounds and the stops.
template <class Tests>
Hit chord_hit(const TurnView& view, const TurningSweep& chord, Want want, double margin) {
  const SliceShape& shape = view.slices.shape;
  const double pad = chord.reach - view.space.layout.clearance - margin;
  double begin = 0;
  if (view.has_cells_for(margin) && std::fabs(chord.turn) <= full_turn && pad <= shape.most_pad) {
    // Rounding may put a chord just past a stop, where it must not wrap to the other one.
    const double angle = std::clamp(chord.angle, view.stops.begin, view.stops.end);
    begin = SliceSweep<Tests>(view, chord, shape.wrapped_place_of(angle), chord.turn)
                .first_near_cell(greater(pad, 0.0));
    if (begin > 1) return {};
    // A thinner chord may well pass the cell, and is far quicker to try than the BVHs.
    if (want == Want::first_conservative && pad > view.conservative_slack / 8)
      return {begin, some_part};
  }
  return sweep_surfaces(view.bvh, view.space.bodies, chord, {begin, 1}, want);
}

/// The pose is within the bounds and the stops.
template <class Tests>
Hit wrist_pose_hit(const TurnView& view, const Vec4& pose, Want want, double margin) {
  const Occupancy occupancy = Tests::voxel_of(view.lookup, pose).occupancy();
  if (occupancy == Occupancy::free && view.slices_spare(margin)) return {};
  if (occupancy == Occupancy::blocked && wants_any(want)) return {0, some_part};
  return Tests::pose_in_cells(view, pose, want, margin);
}

/// The control points are within the bounds and the stops. `margin` adds to the clearance.
template <class Tests>
Hit wrist_hit(const TurnView& view, View<Vec4> points, Want want, double margin) {
  if (points.size() == 1) return wrist_pose_hit<Tests>(view, points[0], want, margin);
  if (points.size() == 2 && fits_cells(view, points[0], points[1], margin))
    return segment_in_cells<Tests>(view, points[0], points[1], want, margin);

  const auto [is_blocked, unproved] = Tests::check_on_slices(view, points);
  if (is_blocked && wants_any(want)) return {0, some_part};
  const Interval span = !is_blocked && view.slices_spare(margin) ? unproved : Interval{0, 1};
  if (span.empty()) return {};

  const TurningMotion motion = view.motion_of({points}, view.space.layout);
  if (span.begin == 0 && view.space.bodies.has_solids() &&
      Tests::voxel_of(view.lookup, points[0]).occupancy() != Occupancy::free) {
    if (const Hit held = containment_hit(view.space.bodies, motion.pose_at(0)); held.blocked())
      return held;
  }
  // Most blocked motions end blocked, which is far quicker to find than where they first touch.
  if (wants_any(want) && span.end == 1 &&
      wrist_pose_hit<Tests>(view, points.back(), want, margin).blocked())
    return {0, some_part};
  Threshold threshold = threshold_of(view.space.layout, margin);
  if (want == Want::any_conservative) threshold.slack = view.conservative_slack;
  return walk(motion, span, threshold, want, [&](const TurningSweep& chord, Want wanted) {
    return chord_hit<Tests>(view, chord, wanted, margin);
  });
}

}  // namespace clearway::detail
