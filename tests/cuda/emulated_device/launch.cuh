// Stands in for cuda/native/launch.cuh, which says what each call does. A kernel's warps run on
// host threads. The lanes of a group take each test one after another, and the groups each phase.
#pragma once

#include <atomic>

#include "emulator.hpp"
#include "runtime.cuh"

namespace clearway::detail::emulated {

inline thread_local Index running_thread = 0;

inline Index thread_number() { return running_thread; }

inline Index take_ticket(Index* counter) { return std::atomic_ref(*counter)++; }

struct LaneGroup {
  template <class Test>
  static Index ballot(const Test& test) {
    Index lanes = 0;
    for (Index lane = 0; lane < block_width; ++lane) lanes |= (test(lane) ? 1U : 0U) << lane;
    return lanes;
  }

  template <class Value, class Merge>
  static auto combine(const Value& value_of, const Merge& merge) {
    std::array<decltype(value_of(0)), block_width> values;
    for (Index lane = 0; lane < block_width; ++lane) values[lane] = value_of(lane);
    for (Index distance = block_width / 2; distance > 0; distance /= 2) {
      for (Index lane = 0; lane < distance; ++lane)
        values[lane] = merge(values[lane], values[lane + distance]);
    }
    return values[0];
  }

  static Index take_ticket(Index* counter) { return (*counter)++; }

  template <class Act>
  static void once(const Act& act) {
    act();
  }
};

struct Warp {
  Index first_thread;
  mutable LaneCounts counts{};
  mutable Index counter = 0;

  /// Backwards, so that nothing can come to rely on an order.
  template <class Act>
  void for_each_thread(const Act& act) const {
    for (Index lane = warp_width; lane-- > 0;) act(running_thread = first_thread + lane);
  }

  template <class Make>
  auto one_for_each_group(const Make& make) const {
    return std::array{make(first_thread / warp_width, &counter),
                      make(first_thread / warp_width, &counter)};
  }

  template <class Workers, class Test>
  bool any(const Workers& workers, const Test& test) const {
    return test(workers[0]) || test(workers[1]);
  }

  template <class Workers, class Test, class Act>
  void together(Workers& workers, const Test& test, const Act& act) const {
    counts.issued += any(workers, test) ? warp_width : 0;
    for (auto& worker : workers) {
      if (!test(worker)) continue;
      counts.busy += block_width;
      act(worker);
    }
  }
};

template <class Body>
void launch(StreamHandle stream, Index blocks, Body body) {
  const Index warps = blocks * (threads_per_block / warp_width);
  const auto run = [=] {
    std::size_t busy = 0;
    std::size_t issued = 0;
#pragma omp parallel for num_threads(3) schedule(dynamic, 4) reduction(+ : busy, issued) if (warps > 64)
    for (Index i = 0; i < warps; ++i) {
      const Warp warp{(warps - 1 - i) * warp_width};
      body(warp);
      busy += warp.counts.busy;
      issued += warp.counts.issued;
    }
    emulator().lanes.busy += busy;
    emulator().lanes.issued += issued;
  };
  enqueue_kernel(stream, typeid(Body), std::as_bytes(std::span(&body, 1)),
                 blocks * threads_per_block, run);
}

}  // namespace clearway::detail::emulated
