#include "collision/cpu_bvh.hpp"

#include "collision/broad_phase.hpp"

// These searches have no intrinsics, and gain only where the compiler has wider vectors.
#ifndef HWY_COMPILE_ONLY_STATIC
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4)
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "collision/cpu_bvh.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {

// HWY_FLATTEN pulls the shared templates into these functions, and so into their instruction set.
struct TargetBvh {
  template <class AnySweep>
  HWY_FLATTEN HWY_NOINLINE double operator()(const BodyPair& bodies, NodePair root,
                                             const AnySweep& sweep, Interval span, Want want,
                                             Hit& hit) const {
    return sweep_bvhs<OwnStack>(bodies, root, sweep, span, want, hit);
  }
};

template <class AnySweep>
HWY_FLATTEN double sweep_kernel(const Proxy* proxy, const BodyPair& bodies, NodePair root,
                                const AnySweep& sweep, Interval span, Want want, Hit& hit) {
  if constexpr (!std::is_same_v<AnySweep, Sweep>) {
    const bool is_screened = std::is_same_v<AnySweep, TurningSweep> || sweep.step == Vec3{};
    // A single node has no block of boxes to screen.
    if (proxy != nullptr && is_screened && root == NodePair{} && bodies.fixed.nodes.size() > 1)
      return screen(*proxy, TargetBvh{}, bodies, sweep, span, want, hit);
  }
  return TargetBvh{}(bodies, root, sweep, span, want, hit);
}

template <class R>
HWY_FLATTEN NearestPair nearest_kernel(const BodyPair& bodies, const Transform<R>& pose,
                                       const NearestOptions& options) {
  NearestSearch<R> search(pose, options);
  traverse(bodies, search);
  return search.best();
}

template <class AnySweep>
HWY_FLATTEN void touched_kernel(const BodyPair& bodies, const AnySweep& sweep,
                                const PairTaker& take) {
  visit_touched_pairs(bodies, sweep, take);
}

const auto* bvh_kernels() {
  static constexpr std::tuple table{&sweep_kernel<Sweep>,         &sweep_kernel<RotatedSweep>,
                                    &sweep_kernel<TurningSweep>,  &nearest_kernel<NoRotation>,
                                    &nearest_kernel<Rotation>,    &touched_kernel<Sweep>,
                                    &touched_kernel<RotatedSweep>};
  return &table;
}

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace clearway::detail {
namespace {

HWY_EXPORT(bvh_kernels);

/// Calls the one kernel that takes these arguments.
template <class Result, class... Arguments>
Result run_kernel(std::type_identity_t<Arguments>... arguments) {
  return std::get<Result (*)(Arguments...)>(*HWY_DYNAMIC_DISPATCH(bvh_kernels)())(arguments...);
}

}  // namespace

template <class AnySweep>
double CpuBvh::operator()(const BodyPair& bodies, NodePair root, const AnySweep& sweep,
                          Interval span, Want want, Hit& hit) const {
  return run_kernel<double, const Proxy*, const BodyPair&, NodePair, const AnySweep&, Interval,
                    Want, Hit&>(proxy, bodies, root, sweep, span, want, hit);
}

template <class R>
NearestPair CpuBvh::nearest_pair(const BodyPair& bodies, const Transform<R>& pose,
                                 const NearestOptions& options) {
  return run_kernel<NearestPair, const BodyPair&, const Transform<R>&, const NearestOptions&>(
      bodies, pose, options);
}

template <class AnySweep>
void CpuBvh::touched_pairs(const BodyPair& bodies, const AnySweep& sweep, const PairTaker& take) {
  run_kernel<void, const BodyPair&, const AnySweep&, const PairTaker&>(bodies, sweep, take);
}

template double CpuBvh::operator()(const BodyPair&, NodePair, const Sweep&, Interval, Want,
                                   Hit&) const;
template double CpuBvh::operator()(const BodyPair&, NodePair, const RotatedSweep&, Interval, Want,
                                   Hit&) const;
template double CpuBvh::operator()(const BodyPair&, NodePair, const TurningSweep&, Interval, Want,
                                   Hit&) const;
template NearestPair CpuBvh::nearest_pair(const BodyPair&, const Transform<NoRotation>&,
                                          const NearestOptions&);
template NearestPair CpuBvh::nearest_pair(const BodyPair&, const Transform<>&,
                                          const NearestOptions&);
template void CpuBvh::touched_pairs(const BodyPair&, const Sweep&, const PairTaker&);
template void CpuBvh::touched_pairs(const BodyPair&, const RotatedSweep&, const PairTaker&);

}  // namespace clearway::detail
#endif
