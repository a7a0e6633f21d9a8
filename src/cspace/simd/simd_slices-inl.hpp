// The tests on the slices' grids, boxes and planes. Highway includes this file once for each
// instruction set.
#if defined(CLEARWAY_SIMD_SLICES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CLEARWAY_SIMD_SLICES_INL
#undef CLEARWAY_SIMD_SLICES_INL
#else
#define CLEARWAY_SIMD_SLICES_INL
#endif

#include <hwy/highway.h>

#include "cspace/query/slice_sweep.hpp"
#include "cspace/simd/simd_grid-inl.hpp"
#include "cspace/simd/simd_tests-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {

/// As `OneGrid`, for a Bezier curve. The x of a control point is its place among the slices.
template <int Degree>
struct SlicesAlong {
  const Slices& slices;
  std::array<Vec3f, Degree + 1> control;

  template <class Floats, class Ints>
  Ints operator()(Floats floats, hn::Vec<Floats> t, Ints x, Ints y, Ints z) const {
    const hn::RebindToSigned<Floats> ints;
    const hn::RebindToUnsigned<Floats> words;
    const SliceShape& shape = slices.shape;
    const auto count = static_cast<float>(shape.count);
    const auto place = coordinate_at<Degree>(floats, control.data(), 0, t);
    const auto turns = hn::Floor(hn::Mul(place, hn::Set(floats, shape.wraps ? 1 / count : 0)));
    const auto wrapped = hn::NegMulAdd(turns, hn::Set(floats, count), place);
    const Ints slice = hn::ConvertTo(
        ints, hn::Min(hn::Max(wrapped, hn::Zero(floats)), hn::Set(floats, count - 1)));

    // As `SliceShape::word_at`.
    const auto all = [&](Index value) { return hn::Set(ints, static_cast<std::int32_t>(value)); };
    const auto nested = [&](Ints outer, Index size, Ints inner) {
      return hn::Add(hn::Mul(outer, all(size)), inner);
    };
    const Ints rows =
        nested(nested(z, shape.slice_groups(), hn::ShiftRight<Brick::side_bits>(slice)),
               shape.row_groups(), hn::ShiftRight<Brick::side_bits>(y));
    // A gather takes no less than a pair of numbers.
    const Ints at = nested(rows, shape.grid.words_per_row, hn::ShiftRight<4>(x));
    const auto pair = hn::GatherIndex(
        words, reinterpret_cast<const Index*>(slices.grids.numbers.data()), hn::ShiftRight<1>(at));
    const auto shift = hn::BitCast(words, hn::ShiftLeft<4>(hn::And(at, all(1))));
    const Ints brick = hn::And(hn::BitCast(ints, hn::Shr(pair, shift)), all(0xFFFF));
    const auto within = [&](Ints outer, Index side, Ints inner) {
      return nested(outer, side, hn::And(inner, all(side - 1)));
    };
    return gather_occupancies(
        ints, reinterpret_cast<const Index*>(slices.grids.bricks.data()),
        within(within(within(brick, Brick::side, slice), Brick::side, y), voxels_per_word, x));
  }
};

struct SliceTests : SimdTests {
  using Offsets = SlicePlaneBlock::Offsets;
  using Offset = ShortLanes Offsets::*;

  /// Whether it is within the bounds and the stops. False for NaN.
  static bool is_within(const PoseLookup& lookup, const Vec4& pose) {
    const hn::CappedTag<double, 4> tag;
    for (std::size_t i = 0; i < lookup.least.size(); i += hn::Lanes(tag)) {
      const auto value = hn::LoadU(tag, reinterpret_cast<const double*>(&pose) + i);
      if (!hn::AllTrue(tag, hn::And(hn::Ge(value, hn::Load(tag, &lookup.least[i])),
                                    hn::Le(value, hn::Load(tag, &lookup.most[i])))))
        return false;
    }
    return true;
  }

  /// The pose is within the bounds and the stops.
  static PoseVoxel voxel_of(const PoseLookup& lookup, const Vec4& pose) {
    const hn::CappedTag<double, 4> tag;
    const hn::RebindToUnsigned<decltype(tag)> whole;
    const auto times = [](auto a, auto b) {
      const hn::CappedTag<std::uint32_t, 8> halves;
      return hn::MulEven(hn::BitCast(halves, a), hn::BitCast(halves, b));
    };
    auto bits = hn::Zero(whole);
    for (std::size_t i = 0; i < lookup.counts.size(); i += hn::Lanes(tag)) {
      const auto of = [&](const PoseLookup::Four& four) { return hn::Load(tag, &four[i]); };
      const auto own = [&](const PoseLookup::FourWhole& four) { return hn::Load(whole, &four[i]); };
      const auto value = hn::LoadU(tag, reinterpret_cast<const double*>(&pose) + i);
      const auto share = hn::MulAdd(hn::Sub(value, of(lookup.origin)), of(lookup.scale),
                                    hn::Set(tag, PoseLookup::fraction_shift));
      const auto place = times(share, own(lookup.counts));
      bits = hn::Add(
          bits, hn::Add(times(hn::ShiftRight<PoseLookup::fraction_bits>(place), own(lookup.stride)),
                        times(hn::Shr(place, own(lookup.brick_shift)), own(lookup.brick_stride))));
    }
    const std::uint64_t number = hn::GetLane(hn::SumOfLanes(whole, bits));
    const Brick& brick = lookup.bricks[lookup.numbers[number / Brick::voxel_count]];
    return {&brick.words[number / voxels_per_word % Brick::word_count], static_cast<Index>(number)};
  }

  /// `position` is within the cell's box. A box that reaches beyond the gripper is cut off there,
  /// which changes no contact, and keeps the numbers within 16 bits. Stopping at the first block
  /// that parts them costs a wrong guess, and spares the memory of the others.
  static Side side_of(View<SlicePlaneBlock> blocks, const ShapeFrame& frame, Vec3f position,
                      int local_angle, bool stops_early) {
    const hn::CappedTag<std::int16_t, block_width> tag;
    const std::array<std::int32_t, 8> point = point_in(frame, position);
    const auto share = hn::Set(tag, static_cast<std::int16_t>(std::abs(local_angle)));
    const std::size_t end = local_angle < 0 ? 0 : 1;
    const auto holds = [&](auto above) {
      return int{hn::AllTrue(tag, hn::Eq(above, hn::Zero(tag)))};
    };
    auto above_outer = hn::Zero(tag);
    auto above_inner = hn::Zero(tag);
    for (const SlicePlaneBlock& block : blocks) {
      for (std::size_t i = 0; i < block_width; i += hn::Lanes(tag)) {
        const auto of = [&](const ShortLanes& lanes) { return hn::Load(tag, &lanes[i]); };
        const auto all = [&](std::size_t k) {
          return hn::Set(tag, static_cast<std::int16_t>(point[k]));
        };
        const auto term = [&](const ShortLanes& normal, std::size_t axis) {
          return hn::Min(hn::MulFixedPoint15(of(normal), all(axis)),
                         hn::MulFixedPoint15(of(normal), all(ShapeFrame::from_least + axis)));
        };
        const auto height = hn::Add(hn::Add(term(block.x, 0), term(block.y, 1)), term(block.z, 2));
        const auto above = [&](Offset offset) {
          const auto rise = hn::MulFixedPoint15(of(block.rises[end].*offset), share);
          return hn::SaturatedSub(height, hn::SaturatedAdd(of(block.middle.*offset), rise));
        };
        above_outer = hn::Max(above_outer, above(&Offsets::outer));
        above_inner = hn::Max(above_inner, above(&Offsets::inner));
      }
      if (stops_early && holds(above_outer) == 0) return Side::outside;
    }
    return static_cast<Side>(holds(above_outer) + holds(above_inner));
  }

  static Index boxes_passed(const BoxBlock& block, const SlabLine& line, FloatInterval times) {
    Index lanes = 0;
    for (Index i = 0; i < block_width; i += width()) {
      Floats begin = all(times.begin);
      Floats end = all(times.end);
      for (int axis = 0; axis < 3; ++axis) {
        const auto time_at = [&](SlabLine::BoxSide side, float offset) {
          return hn::MulAdd(load((block.*side)[axis], i), all(line.per_metre[axis]), all(offset));
        };
        begin = hn::Max(begin, time_at(line.entry_side[axis], line.entry_offset[axis]));
        end = hn::Min(end, time_at(line.exit_side[axis], line.exit_offset[axis]));
      }
      lanes |= bits(hn::Le(begin, end)) << i;
    }
    return lanes;
  }

  /// The shares of a segment at which it is within `pad` of all planes with these offsets. The pad
  /// is in their units.
  static FloatInterval shares_within(View<SlicePlaneBlock> blocks, Offset offset,
                                     const ShapeFrame& frame,
                                     const std::array<PoseInSlice, 2>& ends, float pad) {
    Floats begin = all(0);
    Floats end = all(1);
    for (const SlicePlaneBlock& block : blocks) {
      for (Index i = 0; i < block_width; i += width()) {
        const Floats x = widened(block.x, i);
        const Floats y = widened(block.y, i);
        const Floats z = widened(block.z, i);
        // The corner that a normal points to is the one that gives the lesser height.
        const auto at_corner = [&](Floats normal, std::size_t axis) {
          return hn::Min(hn::Mul(normal, all(frame.offsets[axis])),
                         hn::Mul(normal, all(frame.offsets[ShapeFrame::from_least + axis])));
        };
        const Floats at_origin =
            hn::Add(hn::Add(at_corner(x, 0), at_corner(y, 1)), at_corner(z, 2));
        const Floats middle = hn::Add(widened(block.middle.*offset, i), all(pad));
        const auto gap_at = [&](const PoseInSlice& point) {
          const Vec3f own = point.position;
          const Floats height = hn::MulAdd(
              x, all(own.x), hn::MulAdd(y, all(own.y), hn::MulAdd(z, all(own.z), at_origin)));
          const Floats rise =
              widened(block.rises[std::signbit(point.local_angle) ? 0 : 1].*offset, i);
          return hn::MulSub(height, all(1 / SlicePlaneBlock::one),
                            hn::MulAdd(rise, all(std::fabs(point.local_angle)), middle));
        };
        const Floats first = gap_at(ends[0]);
        const Floats last = gap_at(ends[1]);
        // Both ends beyond one plane: the common miss, found before any division.
        if (any_positive(hn::Min(first, last))) return missed.outer;
        const Floats rise = hn::Sub(last, first);
        const Floats slope = hn::CopySignToAbs(hn::Max(hn::Abs(rise), all(least_slope)), rise);
        narrow(hn::Div(hn::Neg(first), slope), slope, begin, end);
      }
    }
    return across_lanes(begin, end);
  }

 private:
  static Floats widened(const ShortLanes& lanes, Index i) {
    const auto shorts = hn::LoadU(hn::Rebind<std::int16_t, Tag>(), lanes.data() + i);
    return hn::ConvertTo(Tag(), hn::PromoteTo(hn::RebindToSigned<Tag>(), shorts));
  }

  /// The lower half of each is the rounded coordinate.
  static std::array<std::int32_t, 8> point_in(const ShapeFrame& frame, Vec3f position) {
    const hn::CappedTag<float, 8> tag;
    const hn::RebindToSigned<decltype(tag)> ints;
    const auto reach = hn::Set(tag, SlicePlaneBlock::reach);
    std::array<std::int32_t, 8> point;
    for (std::size_t i = 0; i < point.size(); i += hn::Lanes(tag)) {
      auto own = hn::Load(tag, &frame.offsets[i]);
      for (int k = 0; k < 3; ++k)
        own = hn::MulAdd(hn::Load(tag, &frame.columns[k][i]), hn::Set(tag, position[k]), own);
      own = hn::Min(hn::Max(own, hn::Neg(reach)), reach);
      hn::StoreU(hn::BitCast(ints, hn::Add(own, hn::Set(tag, 0x1.8p23F))), ints, &point[i]);
    }
    return point;
  }
};

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
