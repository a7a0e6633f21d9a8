#include "emulator.hpp"

#include <sanitizer/asan_interface.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <map>
#include <mutex>
#include <numeric>
#include <utility>

#include "cuda/callers_runtime.hpp"

namespace clearway::detail::emulated {
namespace {

struct Work {
  std::function<void()> run;
  std::vector<const void*> memory{};  ///< That it uses.
  bool is_kernel = false;
  std::shared_ptr<const void> graph{};
};

struct Stream {
  int context = -1;  ///< The default stream serves any.
  std::deque<Work> queue{};
  std::size_t started = 0;
};

/// The place in a stream's work at which it was last recorded.
struct Event {
  int context;
  StreamHandle stream = nullptr;
  std::size_t position = 0;
};

struct Allocation {
  bool is_pinned;
  std::size_t bytes;
  int device;
  bool is_ready;  ///< Whether its stream has come to it.
  std::vector<View<std::byte>> padding{};
};

struct Graph {
  StreamHandle stream;
  std::vector<Work> kernels{};
  std::vector<std::shared_ptr<const void>> tokens{};
  bool is_broken = false;
};

constexpr std::align_val_t alignment{256};
/// After the primary contexts of the two devices comes one of the caller's own, on device 0.
constexpr int device_count = 2;
constexpr int own_context = 2;

// They are never destroyed, since a space may outlive the statics.
std::recursive_mutex mutex;
auto& streams = *new std::map<StreamHandle, Stream>();
auto& allocations = *new std::map<const std::byte*, Allocation>();
auto& graphs = *new std::vector<std::weak_ptr<Graph>>();
std::size_t handles_given = 2;  // Those up to 2 name CUDA's default streams.
std::shared_ptr<Graph> capturing;
/// A context's handle is the address of its entry. So is that of a device's stream for releases.
std::array<int, 3> contexts{0, 1, own_context};
thread_local bool is_relaxed = false;

/// As in the runtime, a call that needs a context makes one on device 0 if the thread has none.
int use_context() {
  device_of_context() = std::max(device_of_context(), 0);
  emulator().devices_with_context.insert(device_of_context() % device_count);
  return device_of_context();
}

int use_device() { return use_context() % device_count; }

/// Null for pageable memory.
Allocation* allocation_of(const void* pointer, std::size_t bytes = 1) {
  const auto* start = static_cast<const std::byte*>(pointer);
  auto found = allocations.upper_bound(start);
  if (found == allocations.begin()) return nullptr;
  --found;
  return start + bytes <= found->first + found->second.bytes ? &found->second : nullptr;
}

/// AddressSanitizer lets a copy touch device memory, a kernel all but its padding, and the host
/// none.
void show_device_memory(const Work* work) {
  for (const auto& [start, allocation] : allocations) {
    if (allocation.is_pinned) continue;
    if (work == nullptr) {
      ASAN_POISON_MEMORY_REGION(start, allocation.bytes);
      continue;
    }
    ASAN_UNPOISON_MEMORY_REGION(start, allocation.bytes);
    for ([[maybe_unused]] const View<std::byte> gap : allocation.padding)
      ASAN_POISON_MEMORY_REGION(gap.data(), work->is_kernel ? gap.size() : 0);
  }
}

void run_until(StreamHandle handle,
               std::size_t position = std::numeric_limits<std::size_t>::max()) {
  const auto found = streams.find(handle);
  if (found == streams.end()) return;
  for (Stream& stream = found->second; !stream.queue.empty() && stream.started < position;) {
    const Work work = std::move(stream.queue.front());
    stream.queue.pop_front();
    ++stream.started;
    for (const void* pointer : work.memory) {
      if (const Allocation* used = allocation_of(pointer); used != nullptr && !used->is_ready)
        emulator().misuses.emplace_back("memory is used before its stream has allocated it");
    }
    if (!work.memory.empty()) show_device_memory(&work);
    work.run();
    if (!work.memory.empty()) show_device_memory(nullptr);
  }
}

/// Begins a runtime call, which may be the one that is to fail.
std::unique_lock<std::recursive_mutex> call() {
  std::unique_lock lock(mutex);
  emulator().calling_threads.insert(gettid());
  if (emulator().calls++ == emulator().failing_call) throw Error("emulated fault");
  return lock;
}

/// For a call that allocates, releases or waits.
void break_capture_unless_relaxed() {
  if (capturing && !is_relaxed) capturing->is_broken = true;
}

Stream& stream_of(StreamHandle handle) {
  Stream& stream = streams[handle];
  if (const int context = use_context(); stream.context >= 0 && stream.context != context)
    throw Error("the stream belongs to another context");
  return stream;
}

void enqueue(StreamHandle stream, Work work) {
  const auto lock = call();
  if (is_capturing(stream)) {
    capturing->is_broken = capturing->is_broken || !work.is_kernel;
    capturing->kernels.push_back(std::move(work));
    return;
  }
  stream_of(stream).queue.push_back(std::move(work));
  const std::size_t busy = std::ranges::count_if(streams, [](const auto& entry) {
    return std::ranges::any_of(entry.second.queue, &Work::is_kernel);
  });
  emulator().most_streams_busy = std::max(emulator().most_streams_busy, busy);
}

Event end_of(StreamHandle stream) {
  return {use_context(), stream, streams[stream].started + streams[stream].queue.size()};
}

Work waiting_for(const Event& event) {
  return {[event] { run_until(event.stream, event.position); }};
}

/// Whether queued work, or a graph that can still be launched, uses the allocation.
bool is_in_use(const Allocation* allocation) {
  const auto uses_it = [&](const Work& work) {
    return std::ranges::any_of(
        work.memory, [&](const void* pointer) { return allocation_of(pointer) == allocation; });
  };
  for (const std::weak_ptr<Graph>& entry : graphs) {
    if (const auto graph = entry.lock(); graph && std::ranges::any_of(graph->kernels, uses_it))
      return true;
  }
  return std::ranges::any_of(
      streams, [&](const auto& entry) { return std::ranges::any_of(entry.second.queue, uses_it); });
}

std::byte* new_memory(std::size_t bytes, bool is_pinned) {
  break_capture_unless_relaxed();
  ++emulator().counts.allocations;
  auto* pointer = static_cast<std::byte*>(::operator new(bytes, alignment));
  std::memset(pointer, 0xA5, bytes);
  allocations[pointer] = {is_pinned, bytes, use_device(), is_pinned};
  show_device_memory(nullptr);
  return pointer;
}

/// Returns whether it is pageable.
bool require_memory(const void* pointer, std::size_t bytes, bool on_device) {
  const Allocation* found = allocation_of(pointer, bytes);
  if ((found != nullptr && !found->is_pinned) != on_device)
    throw std::logic_error("a copy names the wrong kind of memory");
  if (on_device && found->device != use_device())
    throw std::logic_error("a copy names another device's memory");
  if (!on_device) emulator().host_memory_in_copies.insert(pointer);
  return found == nullptr;
}

void enqueue_scan(StreamHandle stream, const TakeScratch& scratch, Work work) {
  if (std::exchange(has_last_error(), false)) throw Error("a stale error");
  work.memory.push_back(scratch(1000));
  work.is_kernel = true;
  enqueue(stream, std::move(work));
}

}  // namespace

Emulator& emulator() {
  static auto* state = new Emulator();
  return *state;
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

void enqueue_kernel(void* stream, std::type_index kernel, std::span<const std::byte> arguments,
                    std::size_t threads, std::function<void()> work) {
  const std::scoped_lock lock(mutex);
  emulator().counts.first_launches += emulator().launched_kernels.insert(kernel).second ? 1 : 0;
  emulator().kernel_threads.push_back(threads);
  emulator().seconds += emulator().seconds_per_thread * static_cast<double>(threads);
  std::vector<const void*> memory(arguments.size() / sizeof(void*));
  std::memcpy(memory.data(), arguments.data(), memory.size() * sizeof(void*));
  std::erase_if(memory, [](const void* word) { return allocation_of(word) == nullptr; });
  enqueue(stream, {std::move(work), std::move(memory), true});
}

void begin_capture(StreamHandle stream) {
  const std::scoped_lock lock(mutex);
  capturing = std::make_shared<Graph>(Graph{stream});
  graphs.push_back(capturing);
}

std::function<void()> end_capture(StreamHandle stream) {
  const std::scoped_lock lock(mutex);
  const std::shared_ptr<Graph> graph = std::exchange(capturing, nullptr);
  if (graph->is_broken) throw Error("a call has broken the capture");
  return [stream, graph] {
    for (const Work& kernel : graph->kernels)
      enqueue(stream, {kernel.run, kernel.memory, true, graph});
  };
}

bool is_capturing(StreamHandle stream) {
  const std::scoped_lock lock(mutex);
  return capturing && capturing->stream == stream;
}

void give_to_graph(StreamHandle /*stream*/, std::shared_ptr<const void> token) {
  const auto lock = call();
  capturing->tokens.push_back(std::move(token));
}

ContextHandle callers_context() {
  return device_of_context() < 0 ? nullptr : &contexts.at(device_of_context());
}

void in_own_context(const std::function<void()>& run) {
  const int former = std::exchange(device_of_context(), own_context);
  run();
  device_of_context() = former;
}

std::vector<std::string> take_misuses() { return std::exchange(emulator().misuses, {}); }

DeviceList list_devices() { return {{"emulated", "emulated"}, ""}; }

int current_device() {
  call();
  return std::max(device_of_context(), 0) % device_count;
}

ThreadState enter_device_for_release(int ordinal) noexcept {
  const std::scoped_lock lock(mutex);
  const ThreadState former{callers_context(), std::exchange(is_relaxed, true) ? 1 : 0};
  device_of_context() = ordinal;
  use_context();
  return former;
}

ThreadState enter_device(int ordinal) {
  call();
  return enter_device_for_release(ordinal);
}

void leave_device(ThreadState former) noexcept {
  device_of_context() = former.context != nullptr ? *static_cast<int*>(former.context) : -1;
  is_relaxed = former.capture_mode != 0;
}

bool is_pinned(const void* pointer) {
  const auto lock = call();
  const Allocation* found = allocation_of(pointer);
  return found != nullptr && found->is_pinned;
}

void* allocate(std::size_t bytes, StreamHandle stream) {
  const auto lock = call();
  if (emulator().device_bytes_in_use + bytes > emulator().device_memory)
    throw OutOfDeviceMemory("out of emulated memory");
  if (is_capturing(stream)) capturing->is_broken = true;
  Stream& own = stream_of(stream);
  emulator().device_bytes_in_use += bytes;
  std::byte* pointer = new_memory(bytes, false);
  own.queue.push_back({[pointer] {
    if (Allocation* found = allocation_of(pointer)) found->is_ready = true;
  }});
  return pointer;
}

void release(void* pointer) noexcept {
  const std::scoped_lock lock(mutex);
  break_capture_unless_relaxed();
  run_until(&contexts[use_device()]);
  const Allocation* allocation = allocation_of(pointer);
  if (!allocation->is_ready || is_in_use(allocation))
    emulator().misuses.emplace_back("memory is released under work that uses it");
  emulator().device_bytes_in_use -= allocation->bytes;
  ASAN_UNPOISON_MEMORY_REGION(pointer, allocation->bytes);
  allocations.erase(static_cast<std::byte*>(pointer));
  ::operator delete(pointer, alignment);
}

void release_after(StreamHandle stream, EventHandle event) noexcept {
  const std::scoped_lock lock(mutex);
  if (is_capturing(stream)) capturing->is_broken = true;
  if (static_cast<Event*>(event)->context != use_context())
    emulator().misuses.emplace_back("an event is recorded in another context");
  *static_cast<Event*>(event) = end_of(stream);
  streams[&contexts[use_device()]].queue.push_back(waiting_for(end_of(stream)));
}

void mark_as_padding(const void* pointer, std::size_t bytes) {
  const std::scoped_lock lock(mutex);
  if (bytes > 0)
    allocation_of(pointer, bytes)
        ->padding.emplace_back(static_cast<const std::byte*>(pointer), bytes);
}

void* allocate_pinned(std::size_t bytes) {
  const auto lock = call();
  return new_memory(bytes, true);
}

StreamHandle create_stream() {
  const auto lock = call();
  // A number that is never used again, since events may outlive their stream.
  auto* handle =
      reinterpret_cast<StreamHandle>(++handles_given);  // NOLINT(performance-no-int-to-ptr)
  streams[handle].context = use_context();
  return handle;
}

void destroy_stream(StreamHandle stream) noexcept {
  const std::scoped_lock lock(mutex);
  run_until(stream);
  streams.erase(stream);
}

void synchronize_after_failure(StreamHandle stream) noexcept {
  const std::scoped_lock lock(mutex);
  break_capture_unless_relaxed();
  if (is_capturing(stream)) capturing->is_broken = true;
  ++emulator().counts.synchronizations;
  run_until(stream);
}

void synchronize(StreamHandle stream) {
  const auto lock = call();
  synchronize_after_failure(stream);
}

EventHandle create_event() {
  const auto lock = call();
  return new Event{use_context()};
}

void destroy_event(EventHandle event) noexcept { delete static_cast<Event*>(event); }

void record(EventHandle event, StreamHandle stream) {
  const auto lock = call();
  stream_of(stream);
  if (static_cast<Event*>(event)->context != use_context())
    throw Error("the event belongs to another context");
  *static_cast<Event*>(event) = end_of(stream);
}

void wait_for(EventHandle event, StreamHandle stream) {
  enqueue(stream, waiting_for(*static_cast<Event*>(event)));
}

void copy_to_device(void* to, const void* from, std::size_t bytes, StreamHandle stream) {
  const std::scoped_lock lock(mutex);
  require_memory(to, bytes, true);
  emulator().counts.pageable_uploads += require_memory(from, bytes, false) ? 1 : 0;
  ++emulator().counts.uploads;
  emulator().bytes_to_device += bytes;
  enqueue(stream, {[=] { std::memcpy(to, from, bytes); }, {to}});
}

void copy_to_host(void* to, const void* from, std::size_t bytes, StreamHandle stream) {
  const std::scoped_lock lock(mutex);
  const bool is_pageable = require_memory(to, bytes, false);
  require_memory(from, bytes, true);
  emulator().counts.pageable_downloads += is_pageable ? 1 : 0;
  // A build's totals also come back to pinned memory, and are spared.
  const bool garbles = emulator().garbles_results && !is_pageable && bytes > sizeof(Index);
  const auto copy = [=] {
    std::memcpy(to, from, bytes);
    for (std::size_t i = 0; garbles && i < bytes; i += 100) static_cast<std::uint8_t*>(to)[i] = 1;
  };
  enqueue(stream, {copy, {from}});
}

void copy_on_device(void* to, const void* from, std::size_t bytes, StreamHandle stream) {
  const std::scoped_lock lock(mutex);
  require_memory(to, bytes, true);
  require_memory(from, bytes, true);
  enqueue(stream, {[=] { std::memcpy(to, from, bytes); }, {to, from}});
}

void exclusive_sum(std::span<Index> values, const TakeScratch& scratch, StreamHandle stream) {
  const auto sum = [=] {
    std::exclusive_scan(values.begin(), values.end(), values.begin(), Index{0});
  };
  enqueue_scan(stream, scratch, {sum, {values.data()}});
}

void list_flagged(View<std::uint8_t> flags, Index* places, Index* count, const TakeScratch& scratch,
                  StreamHandle stream) {
  const auto list = [=] {
    *count = 0;
    for (Index i = 0; i < flags.size(); ++i) {
      if (flags[i] != 0) places[(*count)++] = i;
    }
  };
  enqueue_scan(stream, scratch, {list, {flags.data(), places, count}});
}

}  // namespace clearway::detail::emulated
