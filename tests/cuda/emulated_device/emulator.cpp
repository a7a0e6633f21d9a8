#include "emulator.hpp"

#include <sanitizer/asan_interface.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <map>
#include <mutex>
#include <utility>

#include "runtime.cuh"

namespace clearway::detail::emulated {
namespace {

struct Stream {
  std::deque<std::function<void()>> queue;
  std::size_t started = 0;
};

/// The place in a stream's work at which it was last recorded.
struct Event {
  StreamHandle stream = nullptr;
  std::size_t position = 0;
};

struct Allocation {
  Memory memory;
  std::size_t bytes;
  int device;
};

constexpr std::align_val_t alignment{256};

std::recursive_mutex mutex;
std::map<StreamHandle, Stream> streams;
std::map<const std::byte*, Allocation> allocations;
std::size_t handles_given = 0;
StreamHandle capturing = nullptr;
std::vector<std::function<void()>> captured;
/// A context's handle is the address of its device's entry.
std::array<int, 2> devices{0, 1};

/// As in the runtime, a call that needs a context makes one on device 0 if the thread has none.
int use_context() {
  device_of_context() = std::max(device_of_context(), 0);
  emulator().devices_with_context.insert(device_of_context());
  return device_of_context();
}

void show_device_memory(bool visible) {
  for (const auto& [start, allocation] : allocations) {
    if (allocation.memory != Memory::device) continue;
    ASAN_UNPOISON_MEMORY_REGION(start, allocation.bytes);
    ASAN_POISON_MEMORY_REGION(start, visible ? 0 : allocation.bytes);
  }
}

void run_until(StreamHandle handle,
               std::size_t position = std::numeric_limits<std::size_t>::max()) {
  Stream& stream = streams[handle];
  while (!stream.queue.empty() && stream.started < position) {
    const std::function<void()> work = std::move(stream.queue.front());
    stream.queue.pop_front();
    ++stream.started;
    show_device_memory(true);
    work();
  }
  show_device_memory(false);
}

void run_everything() {
  for (const auto& entry : streams) run_until(entry.first);
}

/// Begins a runtime call, which may be the one that is to fail.
std::unique_lock<std::recursive_mutex> call(bool may_be_captured = false) {
  std::unique_lock lock(mutex);
  if (capturing != nullptr && !may_be_captured) throw std::logic_error("a call breaks the capture");
  show_device_memory(false);
  if (emulator().calls++ == emulator().failing_call) {
    run_everything();
    throw Error("emulated fault");
  }
  return lock;
}

/// Null for pageable memory.
const Allocation* allocation_of(const void* pointer, std::size_t bytes) {
  const std::scoped_lock lock(mutex);
  const auto* start = static_cast<const std::byte*>(pointer);
  auto found = allocations.upper_bound(start);
  if (found == allocations.begin()) return nullptr;
  --found;
  return start + bytes <= found->first + found->second.bytes ? &found->second : nullptr;
}

void require_memory(const void* pointer, std::size_t bytes, bool on_device) {
  const std::scoped_lock lock(mutex);
  const Allocation* found = allocation_of(pointer, bytes);
  if ((found != nullptr && found->memory == Memory::device) != on_device)
    throw std::logic_error("a copy names the wrong kind of memory");
  if (on_device && found->device != use_context())
    throw std::logic_error("a copy names another device's memory");
}

void enqueue(void* stream, std::function<void()> work) {
  const auto lock = call();
  streams[stream].queue.push_back(std::move(work));
  const std::size_t busy =
      std::ranges::count_if(streams, [](const auto& entry) { return !entry.second.queue.empty(); });
  emulator().most_streams_busy = std::max(emulator().most_streams_busy, busy);
}

}  // namespace

Emulator& emulator() {
  static Emulator state;
  return state;
}

bool& has_last_error() {
  thread_local bool has_one = false;
  return has_one;
}

int& device_of_context() {
  thread_local int device = -1;
  return device;
}

double now() {
  const std::scoped_lock lock(mutex);
  return emulator().seconds += emulator().seconds_per_reading;
}

void enqueue_kernel(void* stream, std::size_t threads, std::function<void()> work) {
  const std::scoped_lock lock(mutex);
  use_context();
  emulator().kernel_threads.push_back(threads);
  emulator().seconds += emulator().seconds_per_thread * static_cast<double>(threads);
  if (capturing != nullptr && stream == capturing) {
    captured.push_back(std::move(work));
  } else {
    enqueue(stream, std::move(work));
  }
}

void begin_capture(void* stream) { capturing = stream; }

std::function<void()> end_capture() {
  return [stream = std::exchange(capturing, nullptr), kernels = std::exchange(captured, {})] {
    for (const auto& kernel : kernels) enqueue(stream, kernel);
  };
}

bool is_capturing(StreamHandle stream) { return stream == capturing; }

void prepare_for_thrust(void* stream) {
  const auto lock = call();
  if (std::exchange(has_last_error(), false)) throw Error("a stale error");
  run_until(stream);
  show_device_memory(true);
}

DeviceList list_devices() { return {{"emulated", "emulated"}, ""}; }

int current_device() {
  call(true);
  return std::max(device_of_context(), 0);
}

ContextHandle enter_device_for_release(int ordinal) noexcept {
  const std::scoped_lock lock(mutex);
  const int former = std::exchange(device_of_context(), ordinal);
  use_context();
  return former < 0 ? nullptr : &devices[former];
}

ContextHandle enter_device(int ordinal) {
  call(true);
  return enter_device_for_release(ordinal);
}

void restore_context(ContextHandle former) noexcept {
  device_of_context() = former != nullptr ? *static_cast<int*>(former) : -1;
}

void wait_for_device() noexcept {
  const std::scoped_lock lock(mutex);
  use_context();
  run_everything();
}

bool is_pinned(const void* pointer) {
  const auto lock = call();
  const Allocation* found = allocation_of(pointer, 1);
  return found != nullptr && found->memory == Memory::pinned;
}

void* allocate(Memory memory, std::size_t bytes) {
  const auto lock = call();
  if (memory == Memory::device) {
    if (emulator().device_bytes_in_use + bytes > emulator().device_memory)
      throw OutOfDeviceMemory("out of emulated memory");
    emulator().device_bytes_in_use += bytes;
  }
  emulator().pinned_bytes_allocated += memory == Memory::pinned ? bytes : 0;
  ++emulator().allocations;
  auto* pointer = static_cast<std::byte*>(::operator new(bytes, alignment));
  std::memset(pointer, 0xA5, bytes);
  allocations[pointer] = {memory, bytes, use_context()};
  show_device_memory(false);
  return pointer;
}

void release(Memory memory, void* pointer) noexcept {
  const std::scoped_lock lock(mutex);
  use_context();
  if (std::ranges::any_of(streams, [](const auto& entry) { return !entry.second.queue.empty(); }))
    ++emulator().releases_under_work;
  const auto allocation = allocations.extract(static_cast<std::byte*>(pointer));
  if (memory == Memory::device) emulator().device_bytes_in_use -= allocation.mapped().bytes;
  ASAN_UNPOISON_MEMORY_REGION(pointer, allocation.mapped().bytes);
  ::operator delete(pointer, alignment);
}

StreamHandle create_stream() {
  const auto lock = call();
  // A number that is never used again, since events may outlive their stream.
  return reinterpret_cast<StreamHandle>(++handles_given);  // NOLINT(performance-no-int-to-ptr)
}

void destroy_stream(StreamHandle stream) noexcept {
  const std::scoped_lock lock(mutex);
  run_until(stream);
  streams.erase(stream);
}

void synchronize(StreamHandle stream) {
  const auto lock = call();
  run_until(stream);
}

EventHandle create_event() {
  const auto lock = call();
  return new Event();
}

void destroy_event(EventHandle event) noexcept { delete static_cast<Event*>(event); }

void record(EventHandle event, StreamHandle stream) {
  const auto lock = call();
  *static_cast<Event*>(event) = {stream, streams[stream].started + streams[stream].queue.size()};
}

void wait_for(EventHandle event, StreamHandle stream) {
  enqueue(stream,
          [awaited = *static_cast<Event*>(event)] { run_until(awaited.stream, awaited.position); });
}

void copy_to_device(void* to, const void* from, std::size_t bytes, StreamHandle stream) {
  require_memory(to, bytes, true);
  require_memory(from, bytes, false);
  const std::scoped_lock lock(mutex);
  emulator().bytes_to_device += bytes;
  enqueue(stream, [=] { std::memcpy(to, from, bytes); });
}

void copy_to_host(void* to, const void* from, std::size_t bytes, StreamHandle stream) {
  require_memory(to, bytes, false);
  require_memory(from, bytes, true);
  const bool garbles = emulator().garbles_results && allocation_of(to, bytes) != nullptr;
  enqueue(stream, [=] {
    std::memcpy(to, from, bytes);
    for (std::size_t i = 0; garbles && i < bytes; i += 100) static_cast<std::uint8_t*>(to)[i] = 1;
  });
}

void copy_on_device(void* to, const void* from, std::size_t bytes, StreamHandle stream) {
  require_memory(to, bytes, true);
  require_memory(from, bytes, true);
  enqueue(stream, [=] { std::memcpy(to, from, bytes); });
}

void clear(void* pointer, std::size_t bytes, StreamHandle stream) {
  require_memory(pointer, bytes, true);
  enqueue(stream, [=] { std::memset(pointer, 0, bytes); });
}

}  // namespace clearway::detail::emulated
