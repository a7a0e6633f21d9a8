// Sixteen floats side by side, which a CPU takes as whole vectors.
#pragma once

#include "math/vec3.hpp"

// Keeps the compiler from unrolling a loop over lanes before it has made vectors of it.
#if defined(__CUDACC__) || defined(__clang__)
#define CLEARWAY_AS_VECTORS
#else
#define CLEARWAY_AS_VECTORS _Pragma("GCC unroll 1")
#endif

namespace clearway::detail {

/// Planes and boxes are stored in blocks of this many, one array for each component.
inline constexpr Index block_width = 16;
using Lanes = std::array<float, block_width>;

/// Stands for infinity in float arrays, where a real one would breed NaN.
inline constexpr float far_away = 1e30F;

/// A length times this is still no shorter once it is rounded to float, which costs 6e-8 of it.
inline constexpr double float_round_up = 1 + 1e-6;

/// A slope is kept at least this far from zero, so that it can be divided by.
inline constexpr float least_slope = 1e-20F;

CLEARWAY_HD inline float away_from_zero(float slope) {
  return std::copysign(greater(std::fabs(slope), least_slope), slope);
}

/// Within one unit in the last place, which is two roundings. `slope` is at least `least_slope` in
/// size. A GPU's exact division has a branch, and takes several times as long.
CLEARWAY_HD inline float reciprocal(float slope) {
#if defined(__CUDA_ARCH__)
  float result;
  asm("rcp.approx.ftz.f32 %0, %1;" : "=f"(result) : "f"(slope));
  return result;
#else
  return 1 / slope;
#endif
}

/// A bit for each lane whose value is at most `limit`.
CLEARWAY_HD inline Index lanes_up_to(const Lanes& values, float limit) {
  constexpr std::array<Index, block_width> bits{1,   2,   4,    8,    16,   32,   64,    128,
                                                256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
  Index lanes = 0;
  CLEARWAY_AS_VECTORS
  for (Index i = 0; i < block_width; ++i)
    lanes |= bits[i] & -static_cast<Index>(values[i] <= limit);
  return lanes;
}

/// Among the lanes that have a bit in `lanes`, which is not zero.
CLEARWAY_HD inline Index lane_of_least(const Lanes& values, Index lanes) {
  Index best = lowest_bit(lanes);
  float least = values[best];
  for (lanes &= lanes - 1; lanes != 0; lanes &= lanes - 1) {
    const Index lane = lowest_bit(lanes);
    best = values[lane] < least ? lane : best;
    least = lesser(least, values[lane]);
  }
  return best;
}

}  // namespace clearway::detail
