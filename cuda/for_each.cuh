// The two shapes of a kernel: a thread for each element, or a group of 16 lanes for each.
#pragma once

#include "launch.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

template <class Step>
struct EachThread {
  Step step;
  Index count;

  /// The last block has threads to spare.
  CLEARWAY_ON_DEVICE void operator()(const Warp& warp) const {
    warp.for_each_thread([&](Index thread) {
      if (thread < count) step(thread);
    });
  }
};

/// Queues a kernel with one thread for each i below `count`, which calls `step(i)`.
template <class Step>
void for_each(StreamHandle stream, Index count, const Step& step) {
  if (count > 0) launch(stream, divide_up(count, threads_per_block), EachThread<Step>{step, count});
}

/// Keeps the two groups of a warp in step. Each has a worker, whose work is a sequence of short
/// phases of `Worker::phase_count` kinds. The warp goes round those kinds, and both groups take one
/// together if it is next for both, however far each has come. With `Worker::waits`, a group waits
/// for the other before the last kind.
template <class Worker>
struct EachGroup {
  typename Worker::Pass pass;

  CLEARWAY_ON_DEVICE void operator()(const Warp& warp) const {
    auto workers = warp.one_for_each_group(
        [&](Index number, Index* counter) { return Worker(pass, number, counter); });
    while (warp.any(workers, [](const Worker& worker) { return !worker.is_done(); }))
      take_phases<0>(warp, workers);
  }

  template <int Phase, class Workers>
  CLEARWAY_ON_DEVICE static void take_phases(const Warp& warp, Workers& workers) {
    const auto is_due = [](const Worker& worker) { return worker.phase() == Phase; };
    const auto is_behind = [](const Worker& worker) { return worker.phase() < Phase; };
    if (!Worker::waits || Phase + 1 < Worker::phase_count || !warp.any(workers, is_behind))
      warp.together(workers, is_due, [](Worker& worker) { worker.template take<Phase>(); });
    if constexpr (Phase + 1 < Worker::phase_count) take_phases<Phase + 1>(warp, workers);
  }
};

/// Queues a kernel with at least `count` warps.
template <class Worker>
void for_each_warp(StreamHandle stream, Index count, const typename Worker::Pass& pass) {
  if (count > 0)
    launch(stream, divide_up(count, threads_per_block / warp_width), EachGroup<Worker>{pass});
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
