// Motions of the wrist against the cells of the slices that they pass. Their control points are
// within the bounds and the stops.
#pragma once

#include <algorithm>

#include "cspace/query/band_list.hpp"
#include "cspace/query/scalar_tests.hpp"
#include "cspace/query/turn_view.hpp"
#include "math/bezier.hpp"

namespace clearway::detail {

/// A line that is at `t = coordinate * per_metre + offset` along each axis.
struct SlabLine {
  SlabLine(const Sweep& line, double pad) {
    for (int axis = 0; axis < 3; ++axis) {
      const float inverse = 1 / away_from_zero(static_cast<float>(line.step[axis]));
      const double ahead = std::copysign(pad, inverse);
      per_metre[axis] = inverse;
      entry_offset[axis] = static_cast<float>(-line.from[axis] - ahead) * inverse;
      exit_offset[axis] = static_cast<float>(-line.from[axis] + ahead) * inverse;
      entry_side[axis] = std::bit_cast<Index>(inverse) >> 31;
    }
  }

  std::array<float, 3> per_metre;
  std::array<float, 3> entry_offset, exit_offset;  ///< They widen a box by the pad.
  std::array<Index, 3> entry_side;                 ///< 0 for a box's least side, 1 for its most.
};

/// A pose along the axes of an obstacle's frame, and in its units.
struct LeaningPoint {
  Vec3f position;
  float lean;
};

/// A segment, for one query. `Tests` is as `SliceTests`.
template <class Tests>
class SliceSweep {
 public:
  /// It turns by no more than a full turn.
  SliceSweep(const TurnView& view, const Vec4& from, const Vec4& to)
      : SliceSweep(view, from, to, view.slices.shape.wrapped_place_of(from.angle)) {}
  /// `place` is that of the first angle, and wrapped.
  SliceSweep(const TurnView& view, const Vec4& from, const Vec4& to, double place)
      : slices_(view.slices),
        line_{from.position - view.space.layout.centre, to.position - from.position, 0, 0},
        place_(place),
        rate_((to.angle - from.angle) * slices_.shape.per_radian) {}

  /// Returns a hit in a core, if there is one. Unless any will do, it is the first, and all bands
  /// before it are listed. A near contact is one in the band of a cell that has a core.
  /// `is_known_blocked()` is asked before a cell's planes are.
  template <class Test>
  Hit find_core(Want want, BandList& bands, const Test& is_known_blocked) {
    Hit hit;
    walk(
        0,
        [&](const SliceCells& own, const SliceCell& cell, Interval span) {
          const bool is_rough = want == Want::any_near_contact && slices_.has_core(cell);
          if (is_known_blocked() || (is_rough && enters(own, cell, span, 0))) {
            hit = {span.begin, some_obstacle};
          } else if (!is_rough) {
            cross(own, cell, span, want, hit, bands);
          }
          return hit.blocked() && wants_any(want);
        },
        [&] { return hit.blocked(); });
    return hit;
  }

  /// Whether it keeps `pad` metres from the outer planes of all cells.
  bool keeps_out(double pad) {
    return !walk(
        pad,
        [&](const SliceCells& own, const SliceCell& cell, Interval span) {
          return enters(own, cell, span, pad);
        },
        [] { return false; });
  }

 private:
  /// Whether `test(slice, cell, span)` holds for a cell whose box is within `pad` of the line. It
  /// ends after a slice at which `is_done()` holds.
  template <class Test, class IsDone>
  bool walk(double pad, const Test& test, const IsDone& is_done) {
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
        return true;
      if (span.end == 1 || is_done()) return false;
      begin = span.end;
      place_ -= step;
      number += step;
      number += number < 0 ? count : number == count ? -count : 0;
    }
  }

  bool enters(const SliceCells& own, const SliceCell& cell, Interval span, double pad) const {
    const ShapeFrame& frame = slices_.frames[cell.obstacle];
    return !Tests::shares_within(own.planes_of(cell), &SwayingBlock::Offsets::outer, frame,
                                 ends_of(frame, span),
                                 static_cast<float>(pad * float_round_up) * frame.units_per_metre)
                .empty();
  }

  /// Most planes bend at the slice's middle, so what is left in doubt is clipped again on either
  /// side of that.
  void cross(const SliceCells& own, const SliceCell& cell, Interval span, Want want, Hit& hit,
             BandList& bands) const {
    const ShapeFrame& frame = slices_.frames[cell.obstacle];
    // Takes a hit in the core, and returns when the trees must still be asked.
    const auto clip = [&](Interval part) {
      constexpr Interval never{1, 0};
      const std::array<LeaningPoint, 2> ends = ends_of(frame, part);
      const auto shares_within = [&](ShortLanes SwayingBlock::Offsets::*offsets) {
        return Tests::shares_within(own.planes_of(cell), offsets, frame, ends, 0);
      };
      const auto time_of = [&](float share) {
        return lesser(part.begin + (part.end - part.begin) * share, part.end);
      };
      const FloatInterval outer = shares_within(&SwayingBlock::Offsets::outer);
      if (outer.empty()) return never;
      const FloatInterval core =
          slices_.has_core(cell) ? shares_within(&SwayingBlock::Offsets::core) : missed.core;
      if (!core.empty() && time_of(core.begin) < hit.t)
        hit = slices_.hit_in(cell, time_of(core.begin));
      if (hit.blocked() && wants_any(want)) return never;
      return Interval{time_of(outer.begin), lesser(time_of(outer.end), hit.t)};
    };
    const Interval doubt = clip(span);
    if (doubt.empty()) return;
    const double middle = (0.5 - place_) / rate_;
    const double split = middle > doubt.begin && middle < doubt.end ? middle : doubt.end;
    for (const Interval half : {Interval{doubt.begin, split}, Interval{split, doubt.end}}) {
      if (const Interval band = clip(half); !band.empty()) bands.add(slices_.nodes_of(cell), band);
      if (split == doubt.end) return;
    }
  }

  std::array<LeaningPoint, 2> ends_of(const ShapeFrame& frame, Interval span) const {
    const auto point_at = [&](double t) {
      return LeaningPoint{frame.turned(to_float(line_.at(t))),
                          static_cast<float>(SliceShape::lean_of(place_ + rate_ * t))};
    };
    return {point_at(span.begin), point_at(span.end)};
  }

  const Slices& slices_;
  Sweep line_;
  double place_;  ///< Of the first angle. In a walk it counts from the slice that is being swept.
  double rate_;   ///< In slices over the whole line.
};

/// At any pose of a curve, a gripper of this radius is within the returned distance of where it is
/// at some pose of the chord. That is 0 for a straight curve that does not overshoot its ends,
/// however its speed varies.
inline double bulge_of(View<Vec4> points, double radius) {
  const auto from_first = [&](const Vec4& pose) {
    return Vec4{pose.position - points[0].position, (pose.angle - points[0].angle) * radius};
  };
  const Vec4 chord = from_first(points.back());
  const double scale = 1 / greater(squared_norm(chord), 1e-300);
  double worst = 0;
  for (const Vec4& point : points.subspan(1, points.size() - 2)) {
    const Vec4 offset = from_first(point);
    const Vec4 aside = offset - chord * std::clamp(dot(offset, chord) * scale, 0.0, 1.0);
    worst = greater(worst, norm(aside.position) + std::fabs(aside.angle));
  }
  return worst;
}

/// Takes a Bezier curve as its chord, thickened to hold it, and halves it a few times where that
/// comes too near a cell.
template <class Tests>
bool curve_keeps_out_of_cells(const TurnView& view, View<Vec4> control_points) {
  constexpr double least_width = 0.25;
  std::array<Vec4, max_control_points> points;
  const std::span stretch(points.data(), control_points.size());
  for (double begin = 0, width = 1; width >= least_width;) {
    std::ranges::copy(control_points, points.begin());
    trim_control_points(points.data(), size_of(stretch), begin, begin + width);
    const double bulge = bulge_of(stretch, view.wrist_radius);
    if (std::fabs(stretch.back().angle - stretch[0].angle) <= full_turn &&
        bulge <= view.slices.shape.most_pad &&
        SliceSweep<Tests>(view, stretch[0], stretch.back()).keeps_out(bulge)) {
      begin += width;
      if (begin == 1) return true;
    } else {
      width /= 2;
    }
  }
  return false;
}

}  // namespace clearway::detail
