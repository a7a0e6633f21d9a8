// A CUDA runtime on the host that is as unforgiving as the real one may be. Queued work waits until
// something synchronizes with it, freeing memory does not, new memory holds junk, copies must name
// the right kind of memory, and under AddressSanitizer host code cannot touch device memory.
#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <set>
#include <vector>

namespace clearway::detail::emulated {

void enqueue_kernel(void* stream, std::size_t threads, std::function<void()> work);
/// Finishes the stream's work, and opens device memory to the host until the next runtime call. As
/// CUB does, it fails if the calling thread has a last error, and clears that.
void prepare_for_thrust(void* stream);

/// The calling thread's last error, as cudaGetLastError would give it.
bool& has_last_error();
/// The device of the calling thread's context, or -1.
int& device_of_context();

/// A stream that captures takes kernels alone. Any other work for the runtime then throws.
void begin_capture(void* stream);
/// What runs the captured kernels.
std::function<void()> end_capture();

/// In seconds. Each reading takes `Emulator::seconds_per_reading`.
double now();

/// Summed over the phases that warps take in the kernels with groups of lanes.
struct LaneCounts {
  std::size_t busy = 0;
  std::size_t issued = 0;
};

/// What tests may set and read.
struct Emulator {
  std::size_t device_memory = std::numeric_limits<std::size_t>::max();  ///< In bytes.
  long failing_call = -1;        ///< This runtime call, counted from 0, throws.
  bool garbles_results = false;  ///< Some bytes that are copied to pinned memory become 1.
  double seconds_per_reading = 1e-3;
  double seconds_per_thread = 0;

  long calls = 0;
  long allocations = 0;
  std::size_t device_bytes_in_use = 0;
  std::size_t pinned_bytes_allocated = 0;
  std::size_t bytes_to_device = 0;
  std::size_t most_streams_busy = 0;
  long releases_under_work = 0;
  std::set<int> devices_with_context{};
  std::vector<std::size_t> kernel_threads{};
  LaneCounts lanes{};
  double seconds = 0;
};

Emulator& emulator();

}  // namespace clearway::detail::emulated
