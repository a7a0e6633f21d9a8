#pragma once

#include "cspace/gpu/gpu_policy.hpp"

namespace clearway::detail {

/// Has the calling thread's current device build a small space and answer each kind of batch,
/// beside the CPU on so many threads. Throws if the device fails outright.
Trial try_out(const DeviceDriver& driver, int threads);

}  // namespace clearway::detail
