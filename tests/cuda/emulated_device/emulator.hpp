// A CUDA runtime on the host that is as unforgiving as the real one may be. Queued work waits until
// something synchronizes with it, memory is released as early as allowed, new memory holds junk,
// copies must name the right kind of memory, streams and events serve their own context alone, and
// under AddressSanitizer host code cannot touch device memory.
#pragma once

#include <cstddef>
#include <functional>
#include <limits>
#include <set>
#include <span>
#include <string>
#include <typeindex>
#include <vector>

namespace clearway::detail::emulated {

/// The kernel is taken to use all memory that its arguments point into.
void enqueue_kernel(void* stream, std::type_index kernel, std::span<const std::byte> arguments,
                    std::size_t threads, std::function<void()> work);

/// The calling thread's last error, as cudaGetLastError would give it. As in CUB, a scan fails on
/// one, and clears it.
bool& has_last_error();
/// The device whose primary context the calling thread has, or -1.
int& device_of_context();

/// In seconds. Each reading takes `Emulator::seconds_per_reading`.
double now();

/// Calls that cost time on a real device, however little they do.
struct CallCounts {
  long allocations = 0;  ///< Both device memory and pinned memory count.
  long synchronizations = 0;
  long uploads = 0;
  long pageable_uploads = 0;
  long pageable_downloads = 0;
  /// Such a launch loads the kernel, and may wait for the device to give each thread more stack.
  long first_launches = 0;

  bool operator==(const CallCounts&) const = default;
};

/// What tests may set and read.
struct Emulator {
  std::size_t device_memory = std::numeric_limits<std::size_t>::max();  ///< In bytes.
  long failing_call = -1;        ///< This runtime call, counted from 0, throws.
  bool garbles_results = false;  ///< Every hundredth byte that is copied to pinned memory is 1.
  double seconds_per_reading = 1e-3;
  double seconds_per_thread = 0;

  long calls = 0;
  CallCounts counts{};
  std::size_t device_bytes_in_use = 0;
  std::size_t bytes_to_device = 0;
  std::set<const void*> host_memory_in_copies{};
  std::size_t most_streams_busy = 0;
  /// What would be undefined on a real device, and give no error there.
  std::vector<std::string> misuses{};
  std::set<int> devices_with_context{};
  std::set<long> calling_threads{};  ///< By Linux's number, which is not soon used again.
  std::set<std::type_index> launched_kernels{};
  std::vector<std::size_t> kernel_threads{};
  double seconds = 0;
};

Emulator& emulator();

}  // namespace clearway::detail::emulated
