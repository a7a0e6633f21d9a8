// All that the backend asks of the CUDA runtime. native/ forwards these calls, and the tests
// emulate them, so that every other file here runs on the host as it is.
#pragma once

#include "cspace/gpu/device.hpp"

// Keeps the two builds of these sources apart in one program.
#ifndef CLEARWAY_DEVICE_NAMESPACE
#define CLEARWAY_DEVICE_NAMESPACE cuda
#endif

// Marks what only kernels call.
#if defined(__CUDACC__)
#define CLEARWAY_ON_DEVICE __device__
#else
#define CLEARWAY_ON_DEVICE
#endif

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

using StreamHandle = void*;  // Null is the default stream.
using EventHandle = void*;
using ContextHandle = void*;  // Null in a thread that has not used a device.
enum class Memory { device, pinned };

// Each throws an Error with the runtime's reason, but for those that are noexcept: they run in
// destructors, and report a failure on standard error.
DeviceList list_devices();
int current_device();

/// Makes the device current, and returns the context that was.
ContextHandle enter_device(int ordinal);
ContextHandle enter_device_for_release(int ordinal) noexcept;
/// Unlike a return to the former device, this makes no context where there was none.
void restore_context(ContextHandle former) noexcept;

void* allocate(Memory memory, std::size_t bytes);
/// Nothing that is queued may use it any more.
void release(Memory memory, void* pointer) noexcept;
void wait_for_device() noexcept;
bool is_pinned(const void* pointer);

StreamHandle create_stream();
void destroy_stream(StreamHandle stream) noexcept;
void synchronize(StreamHandle stream);
bool is_capturing(StreamHandle stream);

EventHandle create_event();
void destroy_event(EventHandle event) noexcept;
void record(EventHandle event, StreamHandle stream);
void wait_for(EventHandle event, StreamHandle stream);

// These are queued on the stream.
void copy_to_device(void* to, const void* from, std::size_t bytes, StreamHandle stream);
void copy_to_host(void* to, const void* from, std::size_t bytes, StreamHandle stream);
void copy_on_device(void* to, const void* from, std::size_t bytes, StreamHandle stream);
void clear(void* pointer, std::size_t bytes, StreamHandle stream);

inline constexpr Index threads_per_block = 128;
inline constexpr Index warp_width = 32;

struct DeviceLimits {
  std::size_t chunk_queries = 1 << 18;  ///< Of a batch, that are on the device at a time.
  /// That descend the trees at a time. The tree pass's registers let 256 run on a multiprocessor,
  /// so this fills 128 of those.
  Index tree_threads = 1 << 15;
};

std::unique_ptr<Device> open_device(const DeviceLimits& limits);

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
