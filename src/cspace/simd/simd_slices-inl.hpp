// The tests on the slices' grids, boxes and planes. Highway includes this file once for each
// instruction set.
#if defined(CLEARWAY_SIMD_SLICES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CLEARWAY_SIMD_SLICES_INL
#undef CLEARWAY_SIMD_SLICES_INL
#else
#define CLEARWAY_SIMD_SLICES_INL
#endif

#include <hwy/highway.h>

#include <optional>

#include "cspace/query/slice_probe.hpp"
#include "cspace/query/slice_sweep.hpp"
#include "cspace/simd/simd_tests-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {

struct SliceTests : SimdTests {
  using Offsets = SwayingBlock::Offsets;
  using Offset = ShortLanes Offsets::*;

  /// Empty for NaN, and beyond the bounds or the stops.
  static std::optional<PoseVoxel> voxel_of(const PoseLookup& lookup, const Vec4& pose) {
    const hn::CappedTag<double, 4> tag;
    const auto* numbers = reinterpret_cast<const double*>(&pose);
    alignas(32) PoseLookup::Four places;
    auto voxel = hn::Zero(tag);
    for (std::size_t i = 0; i < places.size(); i += hn::Lanes(tag)) {
      const auto of = [&](const PoseLookup::Four& four) { return hn::Load(tag, &four[i]); };
      const auto value = hn::LoadU(tag, numbers + i);
      if (!hn::AllTrue(tag,
                       hn::And(hn::Ge(value, of(lookup.least)), hn::Le(value, of(lookup.most)))))
        return std::nullopt;
      const auto share = hn::Mul(hn::Sub(value, of(lookup.origin)), of(lookup.scale));
      const auto own =
          hn::Mul(hn::NegMulAdd(hn::Floor(share), of(lookup.wraps), share), of(lookup.spread));
      hn::Store(own, tag, &places[i]);
      voxel = hn::MulAdd(hn::Floor(own), of(lookup.stride), voxel);
    }
    const auto number = static_cast<std::int64_t>(hn::GetLane(hn::SumOfLanes(tag, voxel)));
    return PoseVoxel{lookup.verdicts + (number >> 4), static_cast<Index>(number), places[3]};
  }

  /// It may leave early, at the first plane that the point is beyond.
  template <bool LeavesEarly>
  static Depth depth_in(View<SwayingBlock> blocks, const LeaningPoint& point) {
    Floats above_outer = all(-1);
    Floats above_core = all(-1);
    for (const SwayingBlock& block : blocks) {
      for (Index i = 0; i < block_width; i += width()) {
        const Floats height = height_of(block, i, point.position);
        above_outer =
            hn::Max(above_outer, hn::Sub(height, offset_at(block, i, &Offsets::outer, point.lean)));
        if (LeavesEarly && any_positive(above_outer)) return {};
        above_core =
            hn::Max(above_core, hn::Sub(height, offset_at(block, i, &Offsets::core, point.lean)));
      }
    }
    return {!any_positive(above_outer), !any_positive(above_core)};
  }

  static Index boxes_passed(const BoxBlock& block, const SlabLine& line, FloatInterval times) {
    const std::array sides{&block.min, &block.max};
    Index lanes = 0;
    for (Index i = 0; i < block_width; i += width()) {
      Floats begin = all(times.begin);
      Floats end = all(times.end);
      for (int axis = 0; axis < 3; ++axis) {
        const auto time_at = [&](Index side, float offset) {
          return hn::MulAdd(load((*sides[side])[axis], i), all(line.per_metre[axis]), all(offset));
        };
        begin = hn::Max(begin, time_at(line.entry_side[axis], line.entry_offset[axis]));
        end = hn::Min(end, time_at(1 - line.entry_side[axis], line.exit_offset[axis]));
      }
      lanes |= bits(hn::Le(begin, end)) << i;
    }
    return lanes;
  }

  /// The shares of a segment at which it is within `pad` of all planes with these offsets. The pad
  /// is in their units.
  static FloatInterval shares_within(View<SwayingBlock> blocks, Offset offset,
                                     const std::array<LeaningPoint, 2>& ends, float pad) {
    Floats begin = all(0);
    Floats end = all(1);
    for (const SwayingBlock& block : blocks) {
      for (Index i = 0; i < block_width; i += width()) {
        const auto gap_at = [&](const LeaningPoint& point) {
          return hn::Sub(hn::Sub(height_of(block, i, point.position), all(pad)),
                         offset_at(block, i, offset, point.lean));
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

  static Floats height_of(const SwayingBlock& block, Index i, Vec3f point) {
    return hn::MulAdd(
        widened(block.x, i), all(point.x),
        hn::MulAdd(widened(block.y, i), all(point.y), hn::Mul(widened(block.z, i), all(point.z))));
  }

  static Floats offset_at(const SwayingBlock& block, Index i, Offset offset, float lean) {
    const Floats middle = widened(block.at[1].*offset, i);
    const Floats end = widened(block.at[2 - 2 * (std::bit_cast<Index>(lean) >> 31)].*offset, i);
    return hn::MulAdd(hn::Sub(end, middle), all(std::fabs(lean)), middle);
  }
};

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
