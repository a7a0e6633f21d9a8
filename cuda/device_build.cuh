#pragma once

#include "runtime.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

// The jobs are in host memory. These must not run on a thread of the library's caller: CUB, which
// is under Thrust, would take that thread's last CUDA error for its own, and clear it.
void build_on_device(CellJob& job, StreamHandle stream);
void build_on_device(SliceJob& job, StreamHandle stream);

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
