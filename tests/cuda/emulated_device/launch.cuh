// Stands in for cuda/native/launch.cuh, which says what each call does. A kernel's warps run on
// host threads. The lanes of a warp take each step one after another.
#pragma once

#include <algorithm>
#include <atomic>

#include "emulator.hpp"
#include "runtime.cuh"

namespace clearway::detail::emulated {

inline thread_local Index running_warp = 0;

inline Index take_ticket(Index* counter) { return std::atomic_ref(*counter)++; }

struct AtomicWrites {
  static void add(std::uint64_t* word, std::uint64_t bits) { std::atomic_ref(*word) |= bits; }

  template <class Whole>
  static void lower(Whole* word, Whole value) {
    const std::atomic_ref own(*word);
    for (Whole known = own; value < known && !own.compare_exchange_weak(known, value);) {
    }
  }
};

template <class T>
class PerLane {
 public:
  T& operator[](Index lane) { return values_[lane]; }
  const T& operator[](Index lane) const { return values_[lane]; }
  T of(Index lane) const { return values_[lane]; }

 private:
  std::array<T, warp_width> values_{};
};

struct Warp {
  static Index number() { return running_warp; }

  /// Backwards, so that nothing can come to rely on an order.
  template <class Act>
  static void for_each_lane(const Act& act) {
    for (Index lane = warp_width; lane-- > 0;) act(lane);
  }

  template <class Test>
  static Index ballot(const Test& test) {
    Index lanes = 0;
    for_each_lane([&](Index lane) { lanes |= (test(lane) ? 1U : 0U) << lane; });
    return lanes;
  }

  static float least(const PerLane<float>& values) { return least_among<warp_width>(values)[0]; }

  template <Index Count, class Real>
  static PerLane<Real> least_among(PerLane<Real> values) {
    for (Index first = 0; first < warp_width; first += Count) {
      const std::span run(&values[first], Count);
      CLEARWAY_ASSERT(std::ranges::none_of(run, [](Real value) { return std::isnan(value); }));
      std::ranges::fill(run, std::ranges::min(run));
    }
    return values;
  }

  static Index take_ticket(Index* counter) { return emulated::take_ticket(counter); }

  template <class Act>
  static void once(const Act& act) {
    act();
  }

  static void synchronize() {}
};

template <class Body>
void launch(StreamHandle stream, Index blocks, Body body) {
  const Index warps = blocks * (threads_per_block / warp_width);
  const auto run = [=] {
#pragma omp parallel for num_threads(3) schedule(dynamic, 4) if (warps > 64)
    for (Index i = 0; i < warps; ++i) {
      running_warp = warps - 1 - i;
      body();
    }
  };
  enqueue_kernel(stream, typeid(Body), std::as_bytes(std::span(&body, 1)),
                 blocks * threads_per_block, run);
}

}  // namespace clearway::detail::emulated
