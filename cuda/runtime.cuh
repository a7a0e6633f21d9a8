// All that the backend asks of the CUDA runtime. native/ forwards these calls, and the tests
// emulate them, so that every other file here runs on the host as it is.
#pragma once

#include "cspace/gpu/device.hpp"

// Keeps the two builds of these sources apart in one program.
#ifndef CLEARWAY_DEVICE_NAMESPACE
#define CLEARWAY_DEVICE_NAMESPACE cuda
#endif

// The first marks what only kernels call. The second keeps a loop from being unrolled.
#if defined(__CUDACC__)
#define CLEARWAY_ON_DEVICE __device__
#define CLEARWAY_ROLLED _Pragma("unroll 1")
#else
#define CLEARWAY_ON_DEVICE
#define CLEARWAY_ROLLED
#endif

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

using StreamHandle = void*;  // Null is the default stream.
using EventHandle = void*;
using ContextHandle = void*;  // Null in a thread that has not used a device.

/// What `enter_device` changes in the calling thread.
struct ThreadState {
  ContextHandle context = nullptr;
  int capture_mode = 0;
};

// Each throws an Error with the runtime's reason, but for those that are noexcept: they run in
// destructors, and report a failure on standard error. None waits for the whole device, which
// would break the capture of any graph on it.
DeviceList list_devices();
int current_device();

/// Makes the device's primary context current, and lets the thread allocate, release and wait while
/// some stream captures a graph. Returns what was.
ThreadState enter_device(int ordinal);
ThreadState enter_device_for_release(int ordinal) noexcept;
/// Unlike a return to the former device, this makes no context where there was none.
void leave_device(ThreadState former) noexcept;

/// Device memory from a pool. It is there for what follows on the stream.
void* allocate(std::size_t bytes, StreamHandle stream);
/// Gives it back to the pool, once all that `release_after` has named on this device is done.
void release(void* pointer) noexcept;
/// Names the work that the stream has now, and records the event there.
void release_after(StreamHandle stream, EventHandle event) noexcept;
/// Says that no kernel touches this part of an allocation. Only the emulated device checks that.
void mark_as_padding(const void* pointer, std::size_t bytes);

/// It is never freed, since that may wait for the whole device.
void* allocate_pinned(std::size_t bytes);
bool is_pinned(const void* pointer);

StreamHandle create_stream();
void destroy_stream(StreamHandle stream) noexcept;
void synchronize(StreamHandle stream);
void synchronize_after_failure(StreamHandle stream) noexcept;
bool is_capturing(StreamHandle stream);
/// The graph that the stream captures holds the token, as long as it can be launched or runs. The
/// token must make no CUDA call when it ends.
void give_to_graph(StreamHandle stream, std::shared_ptr<const void> token);

EventHandle create_event();
void destroy_event(EventHandle event) noexcept;
void record(EventHandle event, StreamHandle stream);
void wait_for(EventHandle event, StreamHandle stream);

// These are queued on the stream.
void copy_to_device(void* to, const void* from, std::size_t bytes, StreamHandle stream);
void copy_to_host(void* to, const void* from, std::size_t bytes, StreamHandle stream);
void copy_on_device(void* to, const void* from, std::size_t bytes, StreamHandle stream);

// So are these, which must not run on a thread of the library's caller: CUB would take that
// thread's last CUDA error for its own, and clear it.
using TakeScratch = std::function<void*(std::size_t bytes)>;
void exclusive_sum(std::span<Index> values, const TakeScratch& scratch, StreamHandle stream);
/// Lists the places of the flags that are set, in order.
void list_flagged(View<std::uint8_t> flags, Index* places, Index* count, const TakeScratch& scratch,
                  StreamHandle stream);

inline constexpr Index threads_per_block = 128;
inline constexpr Index warp_width = 32;

struct DeviceLimits {
  std::size_t chunk_queries = 1 << 18;  ///< So many are on the device at a time.
  /// A part's listed queries are dealt out to so many warps. That is a few times what a large
  /// device runs at once, so that its scheduler evens out their loads.
  Index cell_warps = 1 << 14;
  /// So many warps traverse the BVHs. A multiprocessor runs 16 at once, so this fills 192 of those.
  Index tree_warps = 3072;
};

std::unique_ptr<Device> open_device(const DeviceLimits& limits);

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
