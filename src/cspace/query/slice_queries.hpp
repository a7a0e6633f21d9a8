// Poses and segments of the wrist against the slices' cells, in local coordinates and within the
// bounds and the stops. They find a core, or the pairs of nodes that the trees must decide.
#pragma once

#include "cspace/query/scalar_tests.hpp"
#include "cspace/query/turn_view.hpp"

namespace clearway::detail {

/// The cells whose band a query enters, and when. They wait, since another's core may settle it.
class BandList {
 public:
  struct Entry {
    NodePair nodes;
    Interval span;
  };

  View<Entry> entries() const { return {entries_.data(), count_}; }

  /// Too many become one, for the roots.
  void add(NodePair nodes, Interval span) {
    for (Entry& entry : std::span(entries_.data(), count_)) {
      if (!is_whole_ &&
          (entry.nodes.gripper != nodes.gripper || entry.nodes.obstacle != nodes.obstacle))
        continue;
      entry.span = hull(entry.span, span);
      return;
    }
    if (count_ == entries_.size()) {
      for (const Entry& entry : entries_) span = hull(span, entry.span);
      nodes = {0, 0};
      count_ = 0;
      is_whole_ = true;
    }
    entries_[count_++] = {nodes, span};
  }

 private:
  static Interval hull(Interval a, Interval b) {
    return {lesser(a.begin, b.begin), greater(a.end, b.end)};
  }

  std::array<Entry, 10> entries_;
  std::size_t count_ = 0;
  bool is_whole_ = false;
};

/// The cell whose core holds the position, or null.
template <class Tests>
const Cell* probe_slice(const SliceCells& slice, Vec3 position, BandList& bands) {
  const Vec3f rounded = to_float(position);
  const Cell* found = nullptr;
  any_cell(
      slice.levels, slice.arrays.boxes,
      [&](const BoxBlock& block) { return Tests::boxes_overlapping(block, rounded, rounded); },
      [&](Index index) {
        const Cell& cell = slice.arrays.cells[index];
        const Side side =
            Tests::locate(detail::slice<PlaneBlock>(slice.arrays.planes, cell.blocks), rounded);
        if (side == Side::core && cell.has_core()) {
          found = &cell;
        } else if (side != Side::outside) {
          bands.add(cell.nodes, {0, 0});
        }
        return found != nullptr;
      });
  return found;
}

/// The part of a line within `span` against one slice. Returns a hit in a core, if there is one.
/// Unless any will do, it is the first, and all bands before it are listed. A near contact is one
/// in the band of a cell that has a core.
template <class Tests>
Hit sweep_slice(const SliceCells& slice, const Sweep& line, Interval span, Want want,
                BandList& bands) {
  const double width = span.end - span.begin;
  const BallRay ray = ball_ray(to_float(line.at(span.begin)), to_float(line.step * width), 0);
  const auto time_of = [&](float share) { return span.begin + width * share; };
  Hit hit;
  float t_max = 1;
  any_cell(
      slice.levels, slice.arrays.boxes,
      [&](const BoxBlock& block) { return Tests::boxes_crossed(block, ray, t_max); },
      [&](Index index) {
        const Cell& cell = slice.arrays.cells[index];
        const Clip clip =
            Tests::clip(detail::slice<PlaneBlock>(slice.arrays.planes, cell.blocks), ray, t_max);
        if (clip.outer.empty()) return false;
        if (cell.has_core() && (want == Want::any_near_contact || !clip.core.empty())) {
          t_max = lesser(clip.core.begin, t_max);
          hit = {time_of(t_max), cell.obstacle, cell.gripper_part};
          if (wants_any(want)) return true;
        }
        bands.add(cell.nodes, {time_of(clip.outer.begin), time_of(lesser(clip.outer.end, 1.0F))});
        return false;
      });
  return hit;
}

/// The same through each slice that the angle passes, from `first_angle` at 0 by `turn` to 1.
template <class Tests>
Hit sweep_slices(const Slices& slices, const Sweep& line, double first_angle, double turn,
                 Want want, BandList& bands) {
  const SliceShape& shape = slices.shape;
  const double place = shape.place_of(first_angle);
  const double time_per_slice = 1 / greater(std::fabs(turn) * shape.per_radian, 1e-12);
  const double behind = place - std::floor(place);
  double border = (turn < 0 ? behind : 1 - behind) * time_per_slice;
  for (double begin = 0;; border += time_per_slice) {
    const double end = lesser(border, 1.0);
    const Index slice = shape.slice_of(first_angle + turn * (begin + end) / 2);
    const Hit hit = sweep_slice<Tests>(slices.cells[slice], line, {begin, end}, want, bands);
    if (hit.blocked() || end == 1) return hit;
    begin = end;
  }
}

}  // namespace clearway::detail
