// What python/emulated_cuda.py calls, through ctypes.
#include "cuda/callers_runtime.hpp"
#include "emulator.hpp"
#include "resources.cuh"

namespace clearway::detail::emulated {

using GraphLaunch = std::function<void()>;

extern "C" {

int emulated_set_device(int device) { return std::exchange(device_of_context(), device); }

int emulated_device() { return current_device(); }

/// It is never released.
void* emulated_allocate(std::size_t bytes) {
  const DeviceScope scope(current_device());
  const OwnedHandle stream = new_stream();
  return allocate(bytes, stream.get());
}

void* emulated_stream() { return create_stream(); }

void emulated_synchronize(void* stream) { synchronize(stream); }

void emulated_copy(void* to, const void* from, std::size_t bytes, void* stream) {
  copy_on_device(to, from, bytes, stream);
}

void emulated_begin_capture(void* stream) { begin_capture(stream); }

/// Null if the capture is broken. The graph never ends.
GraphLaunch* emulated_end_capture(void* stream) try {
  return new GraphLaunch(end_capture(stream));
} catch (const Error&) {
  return nullptr;
}

void emulated_launch(const GraphLaunch* graph) { (*graph)(); }

/// Both count since their last call.
std::size_t emulated_misuses() { return take_misuses().size(); }

std::size_t emulated_calling_threads() {
  return std::exchange(emulator().calling_threads, {}).size();
}

}  // extern "C"

}  // namespace clearway::detail::emulated
