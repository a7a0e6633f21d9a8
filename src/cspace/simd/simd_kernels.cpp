#include "cspace/simd/simd_kernels.hpp"

#include <bit>

#include "cspace/grid/grid_row.hpp"
#include "cspace/grid/grid_tiles.hpp"
#include "cspace/grid/shape_placement.hpp"
#include "cspace/query/queries.hpp"

// CPUs with SSSE3 but no SSE4 are too rare to be worth a fifth of the time to compile this.
#ifndef HWY_COMPILE_ONLY_STATIC
#define HWY_DISABLED_TARGETS HWY_SSSE3
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cspace/simd/simd_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "cspace/simd/simd_grid-inl.hpp"
#include "cspace/simd/simd_tests-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {

// HWY_FLATTEN pulls the shared templates into these functions, and so into their instruction set.

HWY_FLATTEN HWY_NOINLINE bool is_free_by_cells(const SpaceView& space, const Vec3& position) {
  return !position_in_cells<SimdTests>(space, position - space.layout.centre).blocked();
}

HWY_FLATTEN HWY_NOINLINE Hit general_hit(const SpaceView& space, View<Vec3> points, Want want) {
  return query_hit<SimdTests>(space, points, want);
}

/// In a space with heavy geometry, the grid settles most of a segment sooner than the cells do.
HWY_FLATTEN HWY_NOINLINE bool is_free_by_grid_first(const SpaceView& space, Vec3 from, Vec3 to,
                                                    double margin, Want want) {
  const Aabb& bounds = space.layout.bounds;
  if (!bounds.holds(from) || !bounds.holds(to)) return false;
  const auto [is_blocked, unproved] = check_on_grid<1>(space, {from, to});
  if (is_blocked) return false;
  // The grid proves nothing about a margin.
  const Interval span = margin == 0 ? unproved : Interval{0, 1};
  if (span.empty()) return true;
  if (span.begin == 0 && start_hit<SimdTests>(space, from, want).blocked()) return false;
  const Vec3 centre = space.layout.centre;
  return !sweep_cells<SimdTests>(space, lerp(from, to, span.begin) - centre,
                                 (span.end == 1 ? to : lerp(from, to, span.end)) - centre, margin,
                                 want)
              .blocked();
}

HWY_FLATTEN bool segment_is_free(const SpaceView& space, const Vec3& from, const Vec3& to,
                                 double margin) {
  if (space.layout.is_heavy)
    return is_free_by_grid_first(space, from, to, margin, Want::any_contact);
  return !segment_hit<SimdTests>(space, from, to, Want::any_contact, margin).blocked();
}

HWY_FLATTEN bool segment_is_plainly_free(const SpaceView& space, const Vec3& from, const Vec3& to,
                                         double margin) {
  if (space.layout.is_heavy)
    return is_free_by_grid_first(space, from, to, margin, Want::any_conservative);
  return !segment_hit<SimdTests>(space, from, to, Want::any_conservative, margin).blocked();
}

HWY_FLATTEN bool samples_are_free(const SpaceView& space, const Vec3& from, const Vec3& to) {
  const Aabb& bounds = space.layout.bounds;
  return bounds.holds(from) && bounds.holds(to) && meets_only_free_voxels(space, from, to);
}

HWY_FLATTEN void positions_are_free(const SpaceView& space, View<Vec3> positions,
                                    std::uint8_t* free) {
  // The grid first, in a loop whose loads do not wait for each other, and then the few mixed ones.
  std::size_t first = 0;
  for (; first + lookup_count <= positions.size(); first += lookup_count) {
    for (std::uint64_t mixed = look_up(space, &positions[first], free + first); mixed != 0;
         mixed &= mixed - 1) {
      const std::size_t i = first + std::countr_zero(mixed);
      free[i] = is_free_by_cells(space, positions[i]) ? 1 : 0;
    }
  }
  for (; first < positions.size(); ++first) {
    const Occupancy occupancy = occupancy_at(space, positions[first]);
    const bool is_free = occupancy == Occupancy::mixed ? is_free_by_cells(space, positions[first])
                                                       : occupancy == Occupancy::free;
    free[first] = is_free ? 1 : 0;
  }
}

/// A yes or no for a cubic, first from the grid. Among light geometry that would not pay for a
/// segment, whose sweep is quicker than the lookups. With the count and the want known, de
/// Casteljau's loops unroll.
HWY_FLATTEN HWY_NOINLINE Hit cubic_hit(const SpaceView& space, const Vec3* points) {
  const std::array control{points[0], points[1], points[2], points[3]};
  const Aabb& bounds = space.layout.bounds;
  for (const Vec3& point : control) {
    if (!bounds.holds(point)) return general_hit(space, control, Want::any_contact);
  }
  const auto [is_blocked, unproved] = check_on_grid<3>(space, control);
  if (is_blocked) return {0, some_part};
  if (unproved.begin > unproved.end) return {};
  if (unproved.begin == 0 && start_hit<SimdTests>(space, control[0], Want::any_contact).blocked())
    return {0, some_part};
  return sweep_curve<SimdTests>(space, {points, 4}, unproved, Want::any_contact);
}

Hit query(const SpaceView& space, View<Vec3> points, Want want) {
  return points.size() == 4 && want == Want::any_contact ? cubic_hit(space, points.data())
                                                         : general_hit(space, points, want);
}

HWY_FLATTEN void fill_grid_row(const SpaceView& space, Index row, Range voxels,
                               Index* occupancies) {
  GridRow(space, row, occupancies).refill<SimdTests>(voxels);
}

HWY_FLATTEN void add_runs(const SpaceView& space, CellRuns& runs) {
  for (Index i = 0; i < space.arrays.cells.size(); ++i) {
    const Cell& cell = space.arrays.cells[i];
    if (is_left_to_sums(space, cell)) continue;
    runs.add<SimdTests>(
        box_of_cell(space.arrays.boxes, i), cell.has_inner_bound(),
        cell.blocks.count, [&](Index k) -> auto& {
          return space.arrays.planes[cell.blocks.first + k];
        });
  }
}

HWY_FLATTEN void add_slice_runs(const Aabb& box, bool has_inner_bound, View<SlicePlaneBlock> planes,
                                const ShapePlacement& placement, double metres, CellRuns& runs) {
  PlaneBlock placed;
  runs.add<SimdTests>(
      box, has_inner_bound, size_of(planes), [&](Index k) -> auto& {
        placement.place(planes[k], metres, placed);
        return placed;
      });
}

HWY_FLATTEN void fill_grid_slab(const CellRuns& runs, Index slab, Index* occupancies) {
  GridSlab(runs, slab).fill<SimdTests>(occupancies);
}

HWY_FLATTEN void sum_layer(const VoxelSum& sum, Index z) { sum.add_layer(z); }

const CpuKernels* kernels() {
  static const CpuKernels table{hwy::TargetName(HWY_TARGET),
                                is_free_by_cells,
                                segment_is_free,
                                segment_is_plainly_free,
                                samples_are_free,
                                positions_are_free,
                                query,
                                SimdTests::boxes_overlapping,
                                fill_grid_row,
                                add_runs,
                                add_slice_runs,
                                fill_grid_slab,
                                sum_layer};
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
