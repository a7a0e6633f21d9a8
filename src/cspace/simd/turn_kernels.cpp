#include "cspace/simd/turn_kernels.hpp"

#include <algorithm>

#include "cspace/query/wrist_queries.hpp"

// CPUs with SSSE3 but no SSE4 are too rare to be worth a fifth of the time to compile this.
#ifndef HWY_COMPILE_ONLY_STATIC
#define HWY_DISABLED_TARGETS HWY_SSSE3
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cspace/simd/turn_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "cspace/simd/simd_grid-inl.hpp"
#include "cspace/simd/simd_slices-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {

// HWY_FLATTEN pulls the shared templates into these functions, and so into their instruction set.
struct TurnTests : SliceTests {
  HWY_FLATTEN HWY_NOINLINE static Hit query(const TurnView& view, const TurningPath& path,
                                            Want want, double margin) {
    const auto is_inside = [&](const Vec4& pose) { return is_within(view.lookup, pose); };
    if (path.about != nullptr || path.points.empty() || path.points.size() > max_control_points ||
        !std::ranges::all_of(path.points, is_inside))
      return without_tables(view, path, want, margin);
    return wrist_hit<TurnTests>(view, path.points, want, margin);
  }

  HWY_FLATTEN HWY_NOINLINE static Hit pose_in_cells(const TurnView& view, const Vec4& pose,
                                                    Want want, double margin) {
    return detail::pose_in_cells<TurnTests>(view, pose, want, margin);
  }

  HWY_FLATTEN HWY_NOINLINE static GridFinding check_on_slices(const TurnView& view, View<Vec4> p) {
    if (view.slices.shape.per_radian == 0 || p.size() > 4) return {};
    if (p.size() == 4) return look_along<3>(view, {p[0], p[1], p[2], p[3]});
    if (p.size() == 3) return look_along<2>(view, {p[0], p[1], p[2]});
    return look_along<1>(view, {p[0], p.back()});
  }

  /// As `check_on_grid`, with the slices as a fourth axis.
  template <int Degree>
  static GridFinding look_along(const TurnView& view, const std::array<Vec4, Degree + 1>& control) {
    const SliceShape& shape = view.slices.shape;
    const double turns = shape.turns_before(shape.place_of(control[0].angle));
    GridWalk<Degree> walk(view.space.layout.bounds, shape.grid,
                          [&](int k) { return control[k].position; });
    std::array<Vec3f, Degree + 1> slices{};
    for (int k = 0; k <= Degree; ++k) {
      const double place = shape.place_of(control[k].angle) - turns;
      if (std::fabs(place) > SliceShape::most_in_float) return {};
      slices[k].x = static_cast<float>(place);
      if (k > 0) walk.allow_for(std::fabs(slices[k].x - slices[k - 1].x));
    }
    return walk.run(SlicesAlong<Degree>{view.slices, slices});
  }
};

HWY_FLATTEN bool pose_is_free(const TurnView& view, const Vec4& pose) {
  return detail::pose_is_free<TurnTests>(view, pose);
}

HWY_FLATTEN bool wrist_segment_is_free(const TurnView& view, const Vec4& from, const Vec4& to,
                                       Want want, double margin) {
  return detail::segment_is_free<TurnTests>(view, from, to, want, margin);
}

const TurnKernels* kernels_for_turning() {
  static const TurnKernels table{pose_is_free, wrist_segment_is_free, TurnTests::query};
  return &table;
}

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace clearway::detail {

HWY_EXPORT(kernels_for_turning);

HWY_FLATTEN HWY_NOINLINE Hit without_tables(const TurnView& view, const TurningPath& path,
                                            Want want, double margin) {
  return turning_hit(view.bvh, view.space, view, path, want, margin);
}

const TurnKernels& turn_kernels() { return *HWY_DYNAMIC_DISPATCH(kernels_for_turning)(); }

}  // namespace clearway::detail
#endif
