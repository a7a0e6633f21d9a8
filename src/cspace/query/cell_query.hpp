// Points and segments against the cells, in local coordinates and within the bounds.
#pragma once

#include "cspace/query/band_queue.hpp"

namespace clearway::detail {

/// The band queue of a sweep against the cells. The arguments outlive it.
template <class Tests>
CLEARWAY_HD auto band_queue(const SpaceView& space, const Sweep& sweep, Want want, Hit& hit) {
  return BandQueue(want, hit, [&space, &sweep, want, &hit](NodePair nodes, Interval span) {
    return typename Tests::Bvh{}(space.bodies, nodes, sweep, span, want, hit);
  });
}

CLEARWAY_HD inline Hit containment_at(const SpaceView& space, Vec3 point) {
  return containment_hit(space.bodies, translated(point));
}

/// Whether a position is blocked, without the grid.
template <class Tests>
CLEARWAY_HD Hit position_in_cells(const SpaceView& space, Vec3 point) {
  const Sweep sweep{point, Vec3{}, space.layout.clearance, contact_slack(space.layout)};
  const Vec3f rounded = to_float(point);
  Hit hit;
  auto band = band_queue<Tests>(space, sweep, Want::any_contact, hit);
  any_cell(
      space,
      [&](const BoxBlock& block) { return Tests::boxes_overlapping(block, rounded, rounded); },
      [&](Index index) {
        const Cell& cell = space.arrays.cells[index];
        const Side side = Tests::locate(slice(space.arrays.planes, cell.blocks), rounded);
        if (side == Side::outside) return false;
        if (side == Side::inner && cell.has_inner_bound()) {
          hit = {0, cell.obstacle, cell.gripper_part};
        } else {
          band.add(cell.nodes, {0, 0});
          // The BVHs mostly find a contact under a cell without an inner bound, sooner than
          // another's inner bound would.
          if (!cell.has_inner_bound()) band.settle();
        }
        return hit.blocked();
      });
  band.finish();
  return hit.blocked() ? hit : containment_at(space, point);
}

/// Whether a sweep that enters a cell's inner bound has so short a way through the band that its
/// entry into that may stand for the contact.
CLEARWAY_HD inline bool is_short(const Clip& clip, const Sweep& sweep) {
  const double in_band = clip.inner.begin - clip.outer.begin;
  return in_band * in_band * squared_norm(sweep.step) <=
         slack_share::short_crossing_squared * sweep.slack * sweep.slack;
}

/// The first place, or any, where a sweep meets a surface. Its reach is the clearance plus
/// `radius`.
template <class Tests>
CLEARWAY_HD Hit sweep_cells(const SpaceView& space, const Sweep& sweep, double radius, Want want) {
  const double slack = sweep.slack;
  const BallRay ray = ball_ray(to_float(sweep.from), to_float(sweep.step),
                               static_cast<float>(radius * float_round_up));
  // A band that is no wider than this counts as blocked.
  const double thin_band = want == Want::first_conservative ? slack
                           : want == Want::any_conservative ? space.layout.thin_band
                                                            : -1;
  Hit hit;
  float t_max = 1;
  auto band = band_queue<Tests>(space, sweep, want, hit);
  any_cell(
      space, [&](const BoxBlock& block) { return Tests::boxes_crossed(block, ray, t_max); },
      [&](Index index) {
        const Cell& cell = space.arrays.cells[index];
        const Clip clip = Tests::clip(slice(space.arrays.planes, cell.blocks), ray, t_max);
        if (clip.outer.empty()) return false;
        const bool enters_inner = cell.has_inner_bound() && !clip.inner.empty();
        const bool settled =
            cell.band <= thin_band || (enters_inner && (wants_any(want) || is_short(clip, sweep)));
        if (settled || enters_inner) {
          t_max = settled ? clip.outer.begin : clip.inner.begin;
          if (t_max < hit.t)
            hit = {t_max, cell.has_inner_bound() ? cell.obstacle : some_part, cell.gripper_part};
        }
        if (!settled) band.add(cell.nodes, clip.outer);
        if (!settled && wants_any(want) && !cell.has_inner_bound()) band.settle();
        return decides(hit, want);
      });
  band.finish();
  return hit;
}

/// The same for a segment. `margin` adds to the clearance.
template <class Tests>
CLEARWAY_HD Hit sweep_cells(const SpaceView& space, Vec3 from, Vec3 to, double margin, Want want) {
  const Layout& layout = space.layout;
  return sweep_cells<Tests>(
      space, {from, to - from, layout.clearance + margin, contact_slack(layout)}, margin, want);
}

}  // namespace clearway::detail
