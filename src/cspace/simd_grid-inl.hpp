// `verdict_at` on whole vectors. Highway includes this file once for each instruction set.
#if defined(CLEARWAY_SIMD_GRID_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef CLEARWAY_SIMD_GRID_INL
#undef CLEARWAY_SIMD_GRID_INL
#else
#define CLEARWAY_SIMD_GRID_INL
#endif

#include <hwy/highway.h>

#include "cspace/space.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

inline constexpr std::size_t lookup_count = 64;

/// Sets `free` for `lookup_count` positions, and returns a bit for each that is in a mixed voxel.
inline std::uint64_t look_up(const SpaceView& space, const Vec3* positions, std::uint8_t* free) {
  const hn::CappedTag<double, 8> doubles;
  const hn::Rebind<std::int32_t, decltype(doubles)> narrow;
  const Aabb bounds = space.layout.bounds;
  const GridShape grid = space.layout.grid;
  const double row_length = 1.0 * grid.words_per_row * voxels_per_word;

  // Each position's voxel, counted through all rows, or -1 if it is out of bounds or NaN.
  alignas(64) std::array<std::int32_t, lookup_count> voxels;
  for (std::size_t i = 0; i < lookup_count; i += hn::Lanes(doubles)) {
    hn::Vec<decltype(doubles)> x;
    hn::Vec<decltype(doubles)> y;
    hn::Vec<decltype(doubles)> z;
    hn::LoadInterleaved3(doubles, &positions[i].x, x, y, z);
    auto inside = hn::Eq(x, x);
    const auto place = [&](auto value, int axis) {
      const auto min = hn::Set(doubles, bounds.min[axis]);
      inside = hn::And(
          inside, hn::And(hn::Ge(value, min), hn::Le(value, hn::Set(doubles, bounds.max[axis]))));
      return hn::Floor(hn::Mul(hn::Sub(value, min), hn::Set(doubles, grid.voxels_per_metre[axis])));
    };
    const auto row = hn::MulAdd(place(z, 2), hn::Set(doubles, grid.count.y), place(y, 1));
    const auto voxel = hn::MulAdd(row, hn::Set(doubles, row_length), place(x, 0));
    hn::Store(hn::DemoteTo(narrow, hn::IfThenElse(inside, voxel, hn::Set(doubles, -1))), narrow,
              &voxels[i]);
  }

  const hn::CappedTag<std::int32_t, 16> ints;
  const hn::RebindToUnsigned<decltype(ints)> words;
  const hn::Rebind<std::uint8_t, decltype(ints)> bytes;
  std::uint64_t mixed = 0;
  for (std::size_t i = 0; i < lookup_count; i += hn::Lanes(ints)) {
    const auto voxel = hn::Load(ints, &voxels[i]);
    const auto word = hn::GatherIndex(words, space.arrays.verdicts.data(),
                                      hn::ShiftRight<4>(hn::Max(voxel, hn::Zero(ints))));
    const auto shift = hn::BitCast(words, hn::ShiftLeft<1>(hn::And(voxel, hn::Set(ints, 15))));
    const auto verdict =
        hn::And(hn::Or(hn::BitCast(ints, hn::Shr(word, shift)), hn::ShiftRight<31>(voxel)),
                hn::Set(ints, 3));
    const auto is_free = hn::IfThenElseZero(hn::Eq(verdict, hn::Zero(ints)), hn::Set(ints, 1));
    hn::StoreU(hn::DemoteTo(bytes, is_free), bytes, free + i);
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(ints, hn::Eq(verdict, hn::Set(ints, 1)), bits.data());
    mixed |= (bits[0] | std::uint64_t{bits[1]} << 8) << i;
  }
  return mixed;
}

static_assert(voxels_per_word == 16 && Verdict::mixed == Verdict{1});

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
