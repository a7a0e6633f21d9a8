// What a caller does with CUDA, and the backend never does. callers_runtime.cpp has the real calls,
// and the emulated device its own.
#pragma once

#include <functional>

#include "runtime.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// In the global mode, as PyTorch does it: no thread may then allocate, release or wait.
void begin_capture(StreamHandle stream);
/// Returns what launches the graph on that stream. Throws if some call has broken the capture.
std::function<void()> end_capture(StreamHandle stream);

/// The calling thread's.
ContextHandle callers_context();
/// Runs with a new context on device 0 that is not the primary one, and then destroys it.
void in_own_context(const std::function<void()>& run);

/// The undefined uses of CUDA since the last call. Only the emulated device sees any.
std::vector<std::string> take_misuses();

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
