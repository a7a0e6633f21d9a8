// A yes or no for a pose or a segment of the wrist, by the shortest way through the slices. Each
// step that is rarely needed is a function of its own, so that the common ones save no registers
// and set nothing up for it.
#pragma once

#include "cspace/query/turn_queries.hpp"

namespace clearway::detail {

/// `Tests` also has these, which are compiled apart:
///   is_free_in_mixed_voxel(view, pose, place)
///   is_free_by_probe(view, pose)               as `TurnQuery::probe`
///   is_free_in_bands(view, pose, cells, bands)
///   query(view, path, want, margin)            as `TurnQuery::run`
///   settle_bands(view, path, want, margin, bands)
template <class Tests>
bool pose_is_free(const TurnView& view, const Vec4& pose) {
  const auto voxel = Tests::voxel_of(view.lookup, pose);
  if (!voxel) return false;
  const Verdict verdict = voxel->verdict();
  if (verdict == Verdict::mixed) [[unlikely]] {
    return Tests::is_free_in_mixed_voxel(view, pose, voxel->place);
  }
  return verdict == Verdict::free;
}

template <class Tests>
bool is_free_in_mixed_voxel(const TurnView& view, const Vec4& pose, double place) {
  if (view.slices.cells.empty()) return Tests::is_free_by_probe(view, pose);
  const SliceProbe<Tests> probe(view.slices, pose.position - view.space.layout.centre, place);
  if (!probe.cells().are_few()) return Tests::is_free_by_probe(view, pose);
  const auto [is_in_core, bands] = probe.among_few_cells();
  if (bands != 0 || (view.space.bodies.has_solids() && !is_in_core))
    return Tests::is_free_in_bands(view, pose, probe.cells(), bands);
  return !is_in_core;
}

/// `bands` has a bit for each cell that is in doubt. It also tests for containment.
template <class Tests>
bool is_free_in_bands(const TurnView& view, const Vec4& pose, const SliceCells& own,
                      std::uint64_t bands) {
  const Layout& layout = view.space.layout;
  const Sweep sweep{pose.position - layout.centre, Vec3{}, layout.clearance, contact_slack(layout)};
  const Rotation turn = view.wrist.at(pose.angle);
  for (; bands != 0; bands &= bands - 1) {
    const NodePair nodes = own.cells[std::countr_zero(bands)].nodes;
    if (Tests::turned_contact(view.space.bodies, nodes, sweep, turn).blocked()) return false;
  }
  return !containment_hit(view.space.bodies, sweep.from, turn).blocked();
}

/// Any contact will do. `margin` adds to the clearance.
template <class Tests>
bool segment_is_free(const TurnView& view, const Vec4& from, const Vec4& to, Want want,
                     double margin) {
  if (view.slices.cells.empty() || !view.slices_spare(margin) ||
      !(std::fabs(to.angle - from.angle) <= full_turn))
    return !Tests::query(view, {std::array{from, to}}, want, margin).blocked();
  const auto first = Tests::voxel_of(view.lookup, from);
  const auto middle = Tests::voxel_of(view.lookup, (from + to) * 0.5);
  const auto last = Tests::voxel_of(view.lookup, to);
  if (!first || !middle || !last) return false;
  // Most blocked motions end in a blocked voxel or have their middle in one. Most free ones pass no
  // cell's box, and then need not wait for the voxels to come from memory.
  prefetch(*middle->word);
  prefetch(*last->word);
  if (view.space.bodies.has_solids()) prefetch(*first->word);
  const auto grid_blocks = [&] {
    return (middle->verdict() | last->verdict()) == Verdict::blocked;
  };
  BandList bands;
  if (SliceSweep<Tests>(view, from, to).find_core(want, bands, grid_blocks).blocked()) return false;
  if (bands.entries().empty() &&
      (!view.space.bodies.has_solids() || first->verdict() == Verdict::free))
    return true;
  return !Tests::settle_bands(view, {std::array{from, to}}, want, margin, bands).blocked();
}

}  // namespace clearway::detail
