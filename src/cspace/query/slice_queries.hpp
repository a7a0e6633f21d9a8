// Poses and segments of the wrist against the slices' cells, in local coordinates and within the
// bounds and the stops. They find a core, or the pairs of nodes that the trees must decide.
#pragma once

#include <bit>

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

/// A pose in the terms of a slice's planes.
struct LeaningPoint {
  Vec3f position;  ///< In units of the slices' range.
  float lean;
};

/// Whether a pose is within a cell's outer planes, and within its core.
struct Depth {
  bool is_near = false;
  bool is_in_core = false;
};

/// A line that is at `t = coordinate * per_metre + offset` along each axis.
struct SlabLine {
  explicit SlabLine(const Sweep& line, double pad) {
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

/// A pose against its slice. `Tests` also has those of `SliceTests`.
template <class Tests>
class SliceProbe {
 public:
  /// `place` is wrapped.
  SliceProbe(const Slices& slices, Vec3 position, double place)
      : own_(slices.cells[static_cast<int>(place)]),
        position_(to_float(position)),
        point_{to_float(position * slices.shape.per_range),
               static_cast<float>(SliceShape::lean_of(place - static_cast<int>(place)))} {}

  const SliceCells& cells() const { return own_; }

  struct Finding {
    bool is_in_core;
    std::uint64_t bands;  ///< A bit for each cell whose band holds the pose, unless a core does.
  };

  /// For a slice with few cells. It takes no branch on the planes, so a processor goes on to the
  /// next cell, or the next query, while those come from memory.
  Finding among_few_cells() const {
    bool is_in_core = false;
    std::uint64_t near = 0;
    for (std::uint64_t rest = own_.select_among_few(selector()); rest != 0; rest &= rest - 1) {
      const int cell = std::countr_zero(rest);
      const Depth depth = Tests::template depth_in<false>(own_.planes_of(cell), point_);
      is_in_core |= depth.is_in_core;
      near |= std::uint64_t{depth.is_near} << cell;
    }
    return {is_in_core, near & (std::uint64_t{is_in_core} - 1)};
  }

  /// The cell whose core holds the pose, or else null.
  const Cell* find_core(BandList& bands) const {
    const Cell* found = nullptr;
    own_.any(selector(), [&](Index cell) {
      const Depth depth = Tests::template depth_in<true>(own_.planes_of(cell), point_);
      if (depth.is_in_core) {
        found = &own_.cells[cell];
      } else if (depth.is_near) {
        bands.add(own_.cells[cell].nodes, {0, 0});
      }
      return depth.is_in_core;
    });
    return found;
  }

 private:
  auto selector() const {
    return [this](const BoxBlock& block) {
      return Tests::boxes_overlapping(block, position_, position_);
    };
  }

  const SliceCells& own_;
  Vec3f position_;
  LeaningPoint point_;
};

/// A segment through each slice that its angle passes.
template <class Tests>
class SliceSweep {
 public:
  /// The angle starts at a wrapped place, and goes by `turn` while the line goes from 0 to 1.
  SliceSweep(const Slices& slices, const Sweep& line, double place, double turn)
      : slices_(slices), line_(line), place_(place), rate_(turn * slices.shape.per_radian) {}

  /// Returns a hit in a core, if there is one. Unless any will do, it is the first, and all bands
  /// before it are listed. A near contact is one in the band of a cell that has a core.
  Hit find_core(Want want, BandList& bands) {
    Hit hit;
    walk(
        0,
        [&](const SliceCells& own, Index cell, Interval span) {
          if (want == Want::any_near_contact) {
            if (!enters(own.planes_of(cell), span, 0)) return false;
            if (own.cells[cell].has_core()) {
              hit = {span.begin, some_obstacle};
              return true;
            }
          }
          cross(own, cell, span, want, hit, bands);
          return hit.blocked() && wants_any(want);
        },
        [&] { return hit.blocked(); });
    return hit;
  }

  /// Whether it keeps `pad` metres from the outer planes of all cells.
  bool keeps_out(double pad) {
    return !walk(
        pad,
        [&](const SliceCells& own, Index cell, Interval span) {
          return enters(own.planes_of(cell), span, pad);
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
                  [&](Index cell) { return test(own, cell, span); }))
        return true;
      if (span.end == 1 || is_done()) return false;
      begin = span.end;
      place_ -= step;
      number += step;
      number += number < 0 ? count : number == count ? -count : 0;
    }
  }

  bool enters(View<SwayingBlock> planes, Interval span, double pad) const {
    const double units = pad * slices_.shape.per_range * SwayingBlock::unit * float_round_up;
    return Tests::enters(planes, point_at(span.begin), point_at(span.end),
                         static_cast<float>(units));
  }

  /// Most planes bend at the slice's middle, so what is left in doubt is clipped again on either
  /// side of that.
  void cross(const SliceCells& own, Index index, Interval span, Want want, Hit& hit,
             BandList& bands) const {
    const Cell& cell = own.cells[index];
    // Takes a hit in the core, and returns when the trees must still be asked.
    const auto clip = [&](Interval part) {
      constexpr Interval never{1, 0};
      const Clip shares =
          Tests::clip_leaning(own.planes_of(index), point_at(part.begin), point_at(part.end));
      if (shares.outer.empty()) return never;
      const auto time_of = [&](float share) {
        return lesser(part.begin + (part.end - part.begin) * share, part.end);
      };
      if (!shares.core.empty() && time_of(shares.core.begin) < hit.t)
        hit = {time_of(shares.core.begin), cell.obstacle, cell.gripper_part};
      if (hit.blocked() && wants_any(want)) return never;
      return Interval{time_of(shares.outer.begin), lesser(time_of(shares.outer.end), hit.t)};
    };
    const Interval doubt = clip(span);
    if (doubt.empty()) return;
    const double middle = (0.5 - place_) / rate_;
    const double split = middle > doubt.begin && middle < doubt.end ? middle : doubt.end;
    for (const Interval half : {Interval{doubt.begin, split}, Interval{split, doubt.end}}) {
      if (const Interval band = clip(half); !band.empty()) bands.add(cell.nodes, band);
      if (split == doubt.end) return;
    }
  }

  LeaningPoint point_at(double t) const {
    return {to_float(line_.at(t) * slices_.shape.per_range),
            static_cast<float>(SliceShape::lean_of(place_ + rate_ * t))};
  }

  const Slices& slices_;
  const Sweep& line_;
  double place_;  ///< Of the first angle. In a walk it counts from the slice that is being swept.
  double rate_;   ///< In slices over the whole line.
};

}  // namespace clearway::detail
