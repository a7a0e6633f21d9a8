// The two shapes of a kernel: a thread for each element, or a warp for each.
#pragma once

#include "launch.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

template <class Step>
struct EachThread {
  static constexpr int blocks_at_once = 1;

  Step step;
  Index count;

  /// The last block has threads to spare.
  CLEARWAY_ON_DEVICE void operator()() const {
    Warp::for_each_lane([&](Index lane) {
      if (const Index thread = Warp::number() * warp_width + lane; thread < count) step(thread);
    });
  }
};

/// Queues a kernel with one thread for each i below `count`, which calls `step(i)`.
template <class Step>
void for_each(StreamHandle stream, Index count, const Step& step) {
  if (count > 0) launch(stream, divide_up(count, threads_per_block), EachThread<Step>{step, count});
}

template <class T>
struct SetAll {
  T* array;
  T value;

  CLEARWAY_ON_DEVICE void operator()(Index i) const { array[i] = value; }
};

/// The most that each thread of a kernel may take. With fewer, more warps hide each other's waits.
enum class Registers { few = 64, many = 128 };

template <class Step, Registers Most>
struct EachWarp {
  /// A multiprocessor has 65,536 registers.
  static constexpr int blocks_at_once = 65536 / threads_per_block / static_cast<int>(Most);

  Step step;
  Index count;

  CLEARWAY_ON_DEVICE void operator()() const {
    if (Warp::number() < count) step(Warp::number());
  }
};

/// Queues a kernel with one warp for each i below `count`, whose lanes all call `step(i)`.
template <Registers Most, class Step>
void for_each_warp(StreamHandle stream, Index count, const Step& step) {
  if (count > 0) {
    launch(stream, divide_up(count, threads_per_block / warp_width),
           EachWarp<Step, Most>{step, count});
  }
}

/// Queues kernels on a stream, or only loads them, by a launch of one block that does nothing.
struct Launches {
  StreamHandle stream;
  bool only_loads = false;

  template <class Step>
  void threads(Index count, const Step& step) const {
    only_loads ? launch(stream, 1, EachThread<Step>{step, 0}) : for_each(stream, count, step);
  }

  template <Registers Most, class Step>
  void warps(Index count, const Step& step) const {
    only_loads ? launch(stream, 1, EachWarp<Step, Most>{step, 0})
               : for_each_warp<Most>(stream, count, step);
  }
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
