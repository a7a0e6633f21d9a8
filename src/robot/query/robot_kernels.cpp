#include "robot/query/robot_kernels.hpp"

#include "robot/query/robot_screen.hpp"

// The loops over lanes gain only where the compiler has wider vectors.
#ifndef HWY_COMPILE_ONLY_STATIC
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4)
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "robot/query/robot_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace clearway::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

struct BallLanes {
  static Index lanes_without_room(const Lanes& rooms) {
    const hn::CappedTag<float, block_width> tag;
    Index lanes = 0;
    for (Index i = 0; i < block_width; i += hn::Lanes(tag)) {
      std::uint64_t bits = 0;
      hn::StoreMaskBits(tag, hn::Not(hn::Gt(hn::LoadU(tag, &rooms[i]), hn::Zero(tag))),
                        reinterpret_cast<std::uint8_t*>(&bits));
      lanes |= static_cast<Index>(bits) << i;
    }
    return lanes;
  }
};

// HWY_FLATTEN pulls the shared templates into these functions, and so into their instruction set.
HWY_FLATTEN void screen_state(const RobotView& view, const double* state, Findings& findings) {
  RobotScreen<BallLanes>(view, findings).screen(state);
}

HWY_FLATTEN void screen_curve(const RobotView& view, const JointCurve& curve, Index steps,
                              Findings& findings) {
  RobotScreen<BallLanes>(view, findings).screen(curve, steps);
}

template <std::size_t Count>
HWY_FLATTEN bool link_is_clear(const RobotView& view, LinkTest test, const LinkStep<Count>& step) {
  const LinkScreen<BallLanes, Count> link(view, test.link, step);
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
