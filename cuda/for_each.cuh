#pragma once

#include "launch.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// Queues a kernel with one thread for each i below `count`, which calls `step(i)`.
template <class Step>
void for_each(StreamHandle stream, Index count, const Step& step) {
  if (count > 0) launch_blocks(stream, divide_up(count, threads_per_block), count, step);
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
