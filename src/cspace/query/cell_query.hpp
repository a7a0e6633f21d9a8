// Points and segments against the cells, in local coordinates and within the bounds.
#pragma once

#include "cspace/query/scalar_tests.hpp"
#include "math/tolerances.hpp"

namespace clearway::detail {

/// Whether nothing that is found later could change the answer.
CLEARWAY_HD inline bool decides(const Hit& hit, Want want) {
  return hit.blocked() && (wants_any(want) || hit.t == 0);
}

/// Cells whose band a query has entered. They wait, since a later cell's core often settles the
/// query without GJK.
template <class Tests>
class BandQueue {
 public:
  CLEARWAY_HD BandQueue(const SpaceView& space, const Sweep& sweep, Want want, Hit& hit)
      : space_(space), sweep_(sweep), want_(want), hit_(hit) {}

  CLEARWAY_HD bool is_decided() const { return decides(hit_, want_); }

  CLEARWAY_HD void add(Index cell, FloatInterval span) {
    if (size_ == capacity) settle();
    CLEARWAY_ASSERT(size_ < capacity);
    Index place = size_++;
    for (; place > 0 && entries_[place - 1].span.begin > span.begin; --place) {
      entries_[place] = entries_[place - 1];
    }
    entries_[place] = {cell, span};
    // The trees mostly find a contact under a cell without a core, sooner than another's core
    // would.
    if (wants_any(want_) && !space_.arrays.cells[cell].has_core()) settle();
  }

  CLEARWAY_HD void finish() {
    settle();
    hit_.t = lesser(hit_.t, unexamined_);
  }

 private:
  CLEARWAY_HD void settle() {
    for (Index i = 0; i < size_ && !is_decided() && entries_[i].span.begin < hit_.t; ++i) {
      const Entry& entry = entries_[i];
      unexamined_ = lesser(
          unexamined_,
          Tests::sweep_trees(space_.bodies, space_.arrays.cells[entry.cell].nodes, sweep_,
                             {entry.span.begin, lesser<double>(entry.span.end, 1)}, want_, hit_));
    }
    size_ = 0;
  }

  struct Entry {
    Index cell;
    FloatInterval span;
  };
  static constexpr Index capacity = 12;

  const SpaceView& space_;
  const Sweep& sweep_;
  Want want_;
  Hit& hit_;
  std::array<Entry, capacity> entries_;
  Index size_ = 0;
  double unexamined_ = infinity;
};

CLEARWAY_HD inline double contact_slack(const Layout& layout) {
  return share::contact * layout.tolerance;
}

CLEARWAY_HD inline Hit containment_at(const SpaceView& space, Vec3 point) {
  return space.bodies.has_solids() ? containment_hit(space.bodies, point) : Hit{};
}

/// Whether a position is blocked, without the grid.
template <class Tests>
CLEARWAY_HD Hit probe_cells(const SpaceView& space, Vec3 point) {
  const Sweep sweep{point, Vec3{}, space.layout.clearance, contact_slack(space.layout)};
  const Vec3f rounded = to_float(point);
  Hit hit;
  BandQueue<Tests> band(space, sweep, Want::any_contact, hit);
  any_cell(
      space,
      [&](const BoxBlock& block) { return Tests::boxes_overlapping(block, rounded, rounded); },
      [&](Index index) {
        const Cell& cell = space.arrays.cells[index];
        const Side side = Tests::locate(slice(space.arrays.planes, cell.blocks), rounded);
        if (side == Side::outside) return false;
        if (side == Side::core && cell.has_core()) {
          hit = {0, cell.obstacle, cell.gripper_part};
        } else {
          band.add(index, {0, 0});
        }
        return hit.blocked();
      });
  band.finish();
  return hit.blocked() ? hit : containment_at(space, point);
}

/// The first place, or any, where the segment comes within the clearance plus `radius` of a
/// surface. It may stop up to `slack` short of that.
template <class Tests>
CLEARWAY_HD Hit sweep_cells(const SpaceView& space, Vec3 from, Vec3 to, double radius, double slack,
                            Want want) {
  const Sweep sweep{from, to - from, space.layout.clearance + radius, slack};
  const BallRay ray =
      ball_ray(to_float(from), to_float(sweep.step), static_cast<float>(radius * float_round_up));
  // A band that is no wider than this counts as blocked.
  const double thin_band = want == Want::first_near_contact ? slack
                           : want == Want::any_near_contact ? space.layout.thin_band
                                                            : -1;
  Hit hit;
  float t_max = 1;
  BandQueue<Tests> band(space, sweep, want, hit);
  any_cell(
      space, [&](const BoxBlock& block) { return Tests::boxes_crossed(block, ray, t_max); },
      [&](Index index) {
        const Cell& cell = space.arrays.cells[index];
        const Clip clip = Tests::clip(slice(space.arrays.planes, cell.blocks), ray, t_max);
        if (clip.outer.empty()) return false;
        const bool enters_core = cell.has_core() && !clip.core.empty();
        const double in_band = clip.core.begin - clip.outer.begin;
        const auto is_short = [&] {
          return in_band * in_band * squared_norm(sweep.step) <=
                 slack_share::short_crossing_squared * slack * slack;
        };
        const bool settled =
            cell.band <= thin_band || (enters_core && (wants_any(want) || is_short()));
        if (settled || enters_core) {
          t_max = settled ? clip.outer.begin : clip.core.begin;
          if (t_max < hit.t)
            hit = {t_max, cell.has_core() ? cell.obstacle : some_obstacle, cell.gripper_part};
        }
        if (!settled) band.add(index, clip.outer);
        return band.is_decided();
      });
  band.finish();
  return hit;
}

}  // namespace clearway::detail
