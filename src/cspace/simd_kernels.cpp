#include "cspace/simd_kernels.hpp"

#include "cspace/grid_row.hpp"
#include "cspace/queries.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cspace/simd_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "cspace/simd_tests-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {

// HWY_FLATTEN pulls the shared templates into these functions, and so into their instruction set.

HWY_FLATTEN HWY_NOINLINE bool mixed_is_free(const SpaceView& space, const Vec3& position) {
  return !probe_cells<SimdTests>(space, position - space.layout.centre).blocked();
}

HWY_FLATTEN bool segment_is_free(const SpaceView& space, const Vec3& from, const Vec3& to) {
  return !segment_hit<SimdTests>(space, from, to, Want::any_contact).blocked();
}

HWY_FLATTEN void positions_are_free(const SpaceView& space, View<Vec3> positions,
                                    std::uint8_t* free) {
  // The grid first, with no branch on its verdicts, and then the few mixed ones.
  constexpr Index chunk = 256;
  std::array<Index, chunk> mixed{};
  for (std::size_t first = 0; first < positions.size(); first += chunk) {
    const auto count = static_cast<Index>(lesser<std::size_t>(chunk, positions.size() - first));
    Index mixed_count = 0;
    for (Index i = 0; i < count; ++i) {
      const Verdict verdict = verdict_at(space, positions[first + i]);
      free[first + i] = verdict == Verdict::free ? 1 : 0;
      mixed[mixed_count] = i;
      mixed_count += verdict == Verdict::mixed ? 1 : 0;
    }
    for (Index i = 0; i < mixed_count; ++i) {
      free[first + mixed[i]] = mixed_is_free(space, positions[first + mixed[i]]) ? 1 : 0;
    }
  }
}

HWY_FLATTEN Hit query(const SpaceView& space, View<Vec3> points, Want want) {
  return query_hit<SimdTests>(space, points, want);
}

HWY_FLATTEN void fill_grid_row(const SpaceView& space, Index row, Index* verdicts) {
  GridRow(space, row, verdicts).fill<SimdTests>();
}

const CpuKernels* kernels() {
  static const CpuKernels table{hwy::TargetName(HWY_TARGET), mixed_is_free, segment_is_free,
                                positions_are_free,          query,         fill_grid_row};
  return &table;
}

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace clearway::detail {

HWY_EXPORT(kernels);

const CpuKernels& cpu_kernels() { return *HWY_DYNAMIC_DISPATCH(kernels)(); }

}  // namespace clearway::detail
#endif
