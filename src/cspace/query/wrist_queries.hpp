// A yes or no for a pose or a segment of the wrist, by the shortest way through the slices. Each
// step that is rarely needed is a function of its own, so that the common ones save no registers
// and set nothing up for it.
#pragma once

#include "cspace/query/turn_queries.hpp"

namespace clearway::detail {

/// `Tests` also has these, which are compiled apart:
///   is_free_in_mixed_voxel(view, pose)
///   is_free_by_probe(view, pose)               as `TurnQuery::probe`
///   query(view, path, want, margin)            as `TurnQuery::run`
///   settle_bands(view, path, want, margin, bands)
template <class Tests>
bool pose_is_free(const TurnView& view, const Vec4& pose) {
  if (!Tests::is_within(view.lookup, pose)) return false;
  const Verdict verdict = Tests::voxel_of(view.lookup, pose).raw_verdict();
  if (verdict == Verdict::mixed) [[unlikely]] {
    return Tests::is_free_in_mixed_voxel(view, pose);
  }
  return verdict != Verdict::blocked;
}

template <class Tests>
bool is_free_in_mixed_voxel(const TurnView& view, const Vec4& pose) {
  if (view.slices.cells.empty()) return Tests::is_free_by_probe(view, pose);
  CellList bands;
  const CellFinding finding = probe_slice<Tests>(view, pose, Want::any_contact, bands);
  if (!finding.leaves_doubt()) return !finding.is_blocked;
  return !Tests::settle_pose(view, pose, 0, {bands.data(), finding.band_count}, finding.may_be_held)
              .blocked();
}

/// Any contact will do. `margin` adds to the clearance.
template <class Tests>
bool segment_is_free(const TurnView& view, const Vec4& from, const Vec4& to, Want want,
                     double margin) {
  if (view.slices.cells.empty() || !view.slices_spare(margin) ||
      !(std::fabs(to.angle - from.angle) <= full_turn))
    return !Tests::query(view, {std::array{from, to}}, want, margin).blocked();
  if (!Tests::is_within(view.lookup, from) || !Tests::is_within(view.lookup, to)) return false;
  const PoseVoxel first = Tests::voxel_of(view.lookup, from);
  const PoseVoxel middle = Tests::voxel_of(view.lookup, (from + to) * 0.5);
  const PoseVoxel last = Tests::voxel_of(view.lookup, to);
  // Most blocked motions end in a blocked voxel or have their middle in one. Most free ones pass no
  // cell's box, and then need not wait for the voxels to come from memory.
  prefetch(*middle.word);
  prefetch(*last.word);
  if (view.space.bodies.has_solids()) prefetch(*first.word);
  const auto grid_blocks = [&] { return (middle.verdict() | last.verdict()) == Verdict::blocked; };
  // A planner asks about one region over and over, so its voxels are at hand.
  if (want == Want::any_near_contact && (grid_blocks() || first.verdict() == Verdict::blocked))
    return false;
  BandList bands;
  if (SliceSweep<Tests>(view, from, to, view.lookup.angle_of(from.angle).place())
          .find_core(want, bands, grid_blocks)
          .blocked())
    return false;
  if (bands.entries().empty() &&
      (!view.space.bodies.has_solids() || first.verdict() == Verdict::free))
    return true;
  return !Tests::settle_bands(view, {std::array{from, to}}, want, margin, bands).blocked();
}

}  // namespace clearway::detail
