#include "robot/query/robot_kernels.hpp"

// The tests gain only from wider vectors, and keep vectors in structs, which needs a fixed size.
#ifdef HWY_COMPILE_ONLY_STATIC
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#else
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "robot/query/robot_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "robot/query/robot_screen-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {

// HWY_FLATTEN pulls the shared templates into these functions, and so into their instruction set.
HWY_FLATTEN void screen_state(const RobotView& view, const double* state, Findings& findings) {
  RobotScreen(view, findings).screen(state);
}

HWY_FLATTEN void screen_curve(const RobotView& view, const JointCurve& curve, Index steps,
                              Findings& findings) {
  RobotScreen(view, findings).screen(curve, steps);
}

template <std::size_t Count>
HWY_FLATTEN bool link_is_clear(const RobotView& view, LinkTest test, const LinkStep<Count>& step) {
  const LinkScreen<Count> link(view, test.link, step);
  return test.check != nullptr ? link.avoids(view.model.links[test.check->other])
                               : link.avoids_obstacles();
}

const RobotKernels* kernels_for_robots() {
  static constexpr RobotKernels table{screen_state, screen_curve, link_is_clear<1>,
                                      link_is_clear<2>};
  return &table;
}

}  // namespace clearway::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace clearway::detail {

HWY_EXPORT(kernels_for_robots);

const RobotKernels& robot_kernels() { return *HWY_DYNAMIC_DISPATCH(kernels_for_robots)(); }

}  // namespace clearway::detail
#endif
