// Motions of the wrist against the cells of the slices that they pass. Their control points are
// within the bounds and the stops.
#pragma once

#include "cspace/query/band_queue.hpp"
#include "cspace/query/turn_view.hpp"

namespace clearway::detail {

/// A line that is at `t = coordinate * per_metre + offset` along each axis.
struct SlabLine {
  using BoxSide = std::array<Lanes, 3> BoxBlock::*;

  SlabLine(const Sweep& line, double pad) {
    for (int axis = 0; axis < 3; ++axis) {
      const float inverse = 1 / away_from_zero(static_cast<float>(line.step[axis]));
      const double ahead = std::copysign(pad, inverse);
      per_metre[axis] = inverse;
      entry_offset[axis] = static_cast<float>(-line.from[axis] - ahead) * inverse;
      exit_offset[axis] = static_cast<float>(-line.from[axis] + ahead) * inverse;
      // The sign is as good as random, so a table is quicker than a branch.
      static constexpr std::array sides{&BoxBlock::min, &BoxBlock::max};
      const Index is_negative = std::bit_cast<Index>(inverse) >> 31;
      entry_side[axis] = sides[is_negative];
      exit_side[axis] = sides[1 - is_negative];
    }
  }

  std::array<float, 3> per_metre;
  std::array<float, 3> entry_offset, exit_offset;  ///< They widen a box by the pad.
  std::array<BoxSide, 3> entry_side, exit_side;
};

/// A pose along the axes of an obstacle's frame, and in its units.
struct PoseInSlice {
  Vec3f position;
  float local_angle;
};

/// A segment, for one query. `Tests` is as `SliceTests`.
template <class Tests>
class SliceSweep {
 public:
  /// `place` is that of the first angle among the slices, and is wrapped. The line is in local
  /// coordinates, and turns by no more than a full turn.
  SliceSweep(const TurnView& view, const Sweep& line, double place, double turn)
      : slices_(view.slices), line_(line), place_(place), rate_(turn * slices_.shape.per_radian) {}

  /// Sets `hit` to one in an inner bound, if there is one. Unless any will do, it is the first, and
  /// all bands before it are queued. A conservative hit may be in the band of a cell that has an
  /// inner bound. `is_known_blocked()` is asked before a cell's planes are.
  template <class Bands, class Test>
  void cross_cells(Want want, Hit& hit, Bands& bands, const Test& is_known_blocked) {
    visit_cells(
        0,
        [&](const SliceCells& own, const SliceCell& cell, Interval span) {
          const bool is_rough = want == Want::any_conservative && slices_.has_inner_bound(cell);
          if (is_known_blocked() || (is_rough && enters(own, cell, span, 0))) {
            hit = {span.begin, some_part};
          } else if (!is_rough) {
            cross(own, cell, span, want, hit, bands);
          }
          return decides(hit, want);
        },
        [&](double reached) { return hit.t <= reached; });
  }

  /// A parameter before which it keeps `pad` metres from the outer planes of all cells, or infinity
  /// if it always does.
  double first_near_cell(double pad) {
    double first = infinity;
    visit_cells(
        pad,
        [&](const SliceCells& own, const SliceCell& cell, Interval span) {
          if (enters(own, cell, span, pad)) first = span.begin;
          return first <= 1;
        },
        [](double /*reached*/) { return false; });
    return first;
  }

 private:
  /// Calls `test(slice, cell, span)` for each cell whose box is within `pad` of the line, until
  /// that returns true, or `is_done(t)` does at the end of a slice.
  template <class Test, class IsDone>
  void visit_cells(double pad, const Test& test, const IsDone& is_done) {
    const SliceShape& shape = slices_.shape;
    const int count = static_cast<int>(shape.count);
    const int step = rate_ < 0 ? -1 : 1;
    const double time_per_slice = 1 / greater(std::fabs(rate_), 1e-12);
    const SlabLine slabs(line_, pad);
    int number = static_cast<int>(place_);
    place_ -= number;
    double border = (rate_ < 0 ? place_ : 1 - place_) * time_per_slice;
    for (double begin = 0;; border += time_per_slice) {
      // Only rounding takes an angle past the slices at the stops.
      const bool is_last = !shape.wraps && (number + step < 0 || number + step == count);
      const Interval span{begin, is_last ? 1 : lesser(border, 1.0)};
      const FloatInterval times{static_cast<float>(span.begin), static_cast<float>(span.end)};
      const SliceCells& own = slices_.cells[number];
      if (own.any([&](const BoxBlock& block) { return Tests::boxes_passed(block, slabs, times); },
                  [&](Index cell) { return test(own, own.cells[cell], span); }))
        return;
      if (span.end == 1 || is_done(span.end)) return;
      begin = span.end;
      place_ -= step;
      number += step;
      number += number < 0 ? count : number == count ? -count : 0;
    }
  }

  bool enters(const SliceCells& own, const SliceCell& cell, Interval span, double pad) const {
    const ShapeFrame& frame = slices_.frames[cell.obstacle];
    return !Tests::shares_within(own.planes_of(cell), &SlicePlaneBlock::Offsets::outer, frame,
                                 ends_of(frame, span),
                                 static_cast<float>(pad * float_round_up) * frame.units_per_metre)
                .empty();
  }

  /// Most planes bend at the slice's middle, so what is left in doubt is clipped again on either
  /// side of that.
  template <class Bands>
  void cross(const SliceCells& own, const SliceCell& cell, Interval span, Want want, Hit& hit,
             Bands& bands) const {
    const ShapeFrame& frame = slices_.frames[cell.obstacle];
    // Takes a hit in the inner bound, and returns when the BVHs must still be asked.
    const auto clip = [&](Interval part) {
      constexpr Interval never{1, 0};
      const std::array<PoseInSlice, 2> ends = ends_of(frame, part);
      const auto shares_within = [&](ShortLanes SlicePlaneBlock::Offsets::*offsets) {
        return Tests::shares_within(own.planes_of(cell), offsets, frame, ends, 0);
      };
      const auto time_of = [&](float share) {
        return lesser(part.begin + (part.end - part.begin) * share, part.end);
      };
      const FloatInterval outer = shares_within(&SlicePlaneBlock::Offsets::outer);
      if (outer.empty()) return never;
      const FloatInterval inner = slices_.has_inner_bound(cell)
                                      ? shares_within(&SlicePlaneBlock::Offsets::inner)
                                      : missed.inner;
      if (!inner.empty() && time_of(inner.begin) < hit.t)
        hit = slices_.hit_in(cell, time_of(inner.begin));
      if (hit.blocked() && wants_any(want)) return never;
      return Interval{time_of(outer.begin), lesser(time_of(outer.end), hit.t)};
    };
    const Interval doubt = clip(span);
    if (doubt.empty()) return;
    const double middle = (0.5 - place_) / rate_;
    const double split = middle > doubt.begin && middle < doubt.end ? middle : doubt.end;
    for (const Interval half : {Interval{doubt.begin, split}, Interval{split, doubt.end}}) {
      if (const Interval band = clip(half); !band.empty())
        bands.extend(slices_.nodes_of(cell), {static_cast<float>(band.begin / float_round_up),
                                              static_cast<float>(band.end * float_round_up)});
      if (split == doubt.end) return;
    }
  }

  std::array<PoseInSlice, 2> ends_of(const ShapeFrame& frame, Interval span) const {
    const auto point_at = [&](double t) {
      return PoseInSlice{frame.turned(to_float(line_.at(t))),
                         static_cast<float>(SliceShape::local_angle_of(place_ + rate_ * t))};
    };
    return {point_at(span.begin), point_at(span.end)};
  }

  const Slices& slices_;
  Sweep line_;
  double place_;  ///< The first angle lies so many slices past the one that is being swept.
  double rate_;   ///< The whole line passes so many slices.
};

}  // namespace clearway::detail
