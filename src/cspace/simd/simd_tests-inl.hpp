// The tests of block_tests.hpp on whole vectors. Highway includes this file once for each
// instruction set.
#if defined(CLEARWAY_SIMD_TESTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CLEARWAY_SIMD_TESTS_INL
#undef CLEARWAY_SIMD_TESTS_INL
#else
#define CLEARWAY_SIMD_TESTS_INL
#endif

#include <hwy/highway.h>

#include <bit>
#include <type_traits>

#include "cspace/query/block_tests.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

struct SimdTests {
  using Tag = hn::CappedTag<float, block_width>;
  using Floats = hn::Vec<Tag>;

  using Bvh = CpuBvh;

  static Index boxes_overlapping(const BoxBlock& block, Vec3f min, Vec3f max) {
    Index lanes = 0;
    for (Index i = 0; i < block_width; i += width()) {
      auto inside = hn::And(hn::Le(load(block.min[0], i), all(max.x)),
                            hn::Ge(load(block.max[0], i), all(min.x)));
      for (int axis = 1; axis < 3; ++axis) {
        inside = hn::And(inside, hn::And(hn::Le(load(block.min[axis], i), all(max[axis])),
                                         hn::Ge(load(block.max[axis], i), all(min[axis]))));
      }
      lanes |= bits(inside) << i;
    }
    return lanes;
  }

  static Index boxes_crossed(const BoxBlock& block, const BallRay& ray, float t_max) {
    Index lanes = 0;
    for (Index i = 0; i < block_width; i += width()) {
      Floats begin = all(0);
      Floats end = all(t_max);
      narrow_to_slab<0>(block, i, ray, begin, end);
      narrow_to_slab<1>(block, i, ray, begin, end);
      narrow_to_slab<2>(block, i, ray, begin, end);
      lanes |= bits(hn::Le(begin, end)) << i;
    }
    return lanes;
  }

  static Side locate(View<PlaneBlock> blocks, Vec3f point) {
    Floats above_inner = all(-1);
    for (const PlaneBlock& block : blocks) {
      Floats above_outer = all(-1);
      for (Index i = 0; i < block_width; i += width()) {
        const Floats height = along_normals(block, i, point);
        above_outer = hn::Max(above_outer, hn::Sub(height, load(block.outer, i)));
        above_inner = hn::Max(above_inner, hn::Sub(height, load(block.inner, i)));
      }
      if (any_positive(above_outer)) return Side::outside;
    }
    return any_positive(above_inner) ? Side::band : Side::inner;
  }

  template <class Ray>
  static Clip clip(View<PlaneBlock> blocks, const Ray& ray, float t_max) {
    Floats outer_begin = all(0);
    Floats outer_end = all(t_max);
    Floats inner_begin = outer_begin;
    Floats inner_end = outer_end;
    for (const PlaneBlock& block : blocks) {
      for (Index i = 0; i < block_width; i += width()) {
        const Floats height = along_normals(block, i, ray.from);
        const Floats slope = along_normals(block, i, ray.step);
        const Floats pad = outer_pad(block, i, ray);
        const Floats room = hn::Sub(hn::Add(load(block.outer, i), pad), height);
        // Both ends beyond one plane: the common miss, found before any division.
        const Floats nearest = hn::Min(hn::Mul(slope, all(t_max)), all(0));
        if (any_positive(hn::Sub(nearest, room))) return missed;

        Floats inner_room = hn::Sub(load(block.inner, i), height);
        if constexpr (std::is_same_v<Ray, BoxRay>) inner_room = hn::Sub(inner_room, pad);
        const Floats inverse =
            hn::Div(all(1), hn::CopySignToAbs(hn::Max(hn::Abs(slope), all(least_slope)), slope));
        narrow(hn::Mul(room, inverse), inverse, outer_begin, outer_end);
        narrow(hn::Mul(inner_room, inverse), inverse, inner_begin, inner_end);
      }
    }
    return {across_lanes(outer_begin, outer_end), across_lanes(inner_begin, inner_end)};
  }

  static Index lanes_up_to_zero(const Lanes& values) {
    Index lanes = 0;
    for (Index i = 0; i < block_width; i += width())
      lanes |= bits(hn::Le(hn::LoadU(Tag(), values.data() + i), all(0))) << i;
    return lanes;
  }

  static bool are_disjoint(const std::array<Index, block_width>& a,
                           const std::array<Index, block_width>& b) {
    const hn::RebindToUnsigned<Tag> words;
    auto both = hn::Zero(words);
    for (Index i = 0; i < block_width; i += width())
      both = hn::Or(both, hn::And(hn::LoadU(words, &a[i]), hn::LoadU(words, &b[i])));
    return hn::AllTrue(words, hn::Eq(both, hn::Zero(words)));
  }

 protected:
  static Index width() { return static_cast<Index>(hn::Lanes(Tag())); }
  static Floats all(float value) { return hn::Set(Tag(), value); }
  static Floats load(const Lanes& lanes, Index i) { return hn::Load(Tag(), lanes.data() + i); }
  static bool any_positive(Floats v) { return !hn::AllFalse(Tag(), hn::Gt(v, all(0))); }

  template <class AnyTag = Tag>
  static Index bits(hn::Mask<AnyTag> mask) {
    static_assert(std::endian::native == std::endian::little);
    std::uint64_t word = 0;
    hn::StoreMaskBits(AnyTag(), mask, reinterpret_cast<std::uint8_t*>(&word));
    return static_cast<Index>(word);
  }

  static Floats along_normals(const PlaneBlock& block, Index i, Vec3f v) {
    return hn::MulAdd(load(block.x, i), all(v.x),
                      hn::MulAdd(load(block.y, i), all(v.y), hn::Mul(load(block.z, i), all(v.z))));
  }

  static Floats outer_pad(const PlaneBlock& /*block*/, Index /*i*/, const BallRay& ray) {
    return all(ray.radius);
  }
  static Floats outer_pad(const PlaneBlock& block, Index i, const BoxRay& ray) {
    return hn::MulAdd(hn::Abs(load(block.x, i)), all(ray.half.x),
                      hn::MulAdd(hn::Abs(load(block.y, i)), all(ray.half.y),
                                 hn::Mul(hn::Abs(load(block.z, i)), all(ray.half.z))));
  }

  static void narrow(Floats t, Floats inverse_slope, Floats& begin, Floats& end) {
    const auto entering = hn::Lt(inverse_slope, all(0));
    begin = hn::IfThenElse(entering, hn::Max(begin, t), begin);
    end = hn::IfThenElse(entering, end, hn::Min(end, t));
  }

  template <int Axis>
  static void narrow_to_slab(const BoxBlock& block, Index i, const BallRay& ray, Floats& begin,
                             Floats& end) {
    const Floats inverse = all(ray.inverse_step[Axis]);
    const Floats low = hn::Sub(load(block.min[Axis], i), all(ray.from[Axis] + ray.radius));
    const Floats high = hn::Sub(load(block.max[Axis], i), all(ray.from[Axis] - ray.radius));
    // The choice does not wait for the division that gives the inverse.
    const auto falling = hn::Lt(all(away_from_zero(ray.step[Axis])), all(0));
    begin = hn::Max(begin, hn::Mul(hn::IfThenElse(falling, high, low), inverse));
    end = hn::Min(end, hn::Mul(hn::IfThenElse(falling, low, high), inverse));
  }

  static FloatInterval across_lanes(Floats begin, Floats end) {
    return {hn::GetLane(hn::MaxOfLanes(Tag(), begin)), hn::GetLane(hn::MinOfLanes(Tag(), end))};
  }
};

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
