// Owners of device memory, pinned memory, streams and events.
#pragma once

#include <utility>

#include "runtime.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// Makes a device the calling thread's current one for a while.
class DeviceScope {
 public:
  explicit DeviceScope(int ordinal) : former_(enter_device(ordinal)) {}
  DeviceScope(const DeviceScope&) = delete;
  DeviceScope& operator=(const DeviceScope&) = delete;
  ~DeviceScope() { leave_device(former_); }

 private:
  ThreadState former_;
};

/// Ends what belongs to a device. Any thread may be the one to do that.
struct Release {
  int ordinal = 0;
  void (*end)(void*) noexcept = nullptr;

  void operator()(void* owned) const noexcept {
    const ThreadState former = enter_device_for_release(ordinal);
    end(owned);
    leave_device(former);
  }
};

using OwnedHandle = std::unique_ptr<void, Release>;

inline OwnedHandle new_stream() {
  const Release end{current_device(), destroy_stream};
  return {create_stream(), end};
}

inline OwnedHandle new_event() {
  const Release end{current_device(), destroy_event};
  return {create_event(), end};
}

/// The memory is not cleared. It is there for what follows on the stream.
OwnedHandle new_device_memory(std::size_t bytes, StreamHandle stream);

/// Its end does not wait. Whoever queues work on it either waits for that, or has a `CallersWork`.
template <class T>
class DeviceArray {
 public:
  DeviceArray() = default;
  DeviceArray(std::size_t size, StreamHandle stream) : size_(size) {
    if (size > 0) data_ = new_device_memory(size * sizeof(T), stream);
  }

  T* data() const { return static_cast<T*>(data_.get()); }
  std::size_t size() const { return data_ ? size_ : 0; }
  View<T> view() const { return {data(), size()}; }

  /// Drops the content if it has to grow, and the old memory first.
  void reserve(std::size_t wanted, StreamHandle stream) {
    if (wanted <= size()) return;
    data_.reset();
    *this = DeviceArray(wanted, stream);
  }

 private:
  OwnedHandle data_;
  std::size_t size_ = 0;
};

/// Hands pinned memory on to the next job of the process. No copy may use it any more.
struct ReturnPinned {
  std::size_t bytes = 0;

  void operator()(std::byte* memory) const noexcept;
};

using PinnedMemory = std::unique_ptr<std::byte, ReturnPinned>;

/// The memory is not cleared.
PinnedMemory borrow_pinned(std::size_t bytes);

/// Spans the queueing of work on a caller's stream, which outlasts the call. Device memory that is
/// released later goes back only after that work. The event marks its end.
class CallersWork {
 public:
  CallersWork(StreamHandle stream, EventHandle end) : stream_(stream), end_(end) {}
  CallersWork(const CallersWork&) = delete;
  CallersWork& operator=(const CallersWork&) = delete;
  ~CallersWork() { release_after(stream_, end_); }

 private:
  StreamHandle stream_;
  EventHandle end_;
};

/// Keeps the owner of device memory, as long as the graph that the stream captures may run.
void keep_for_graph(StreamHandle stream, std::shared_ptr<const void> owner);
/// Drops the owners whose graphs have ended. CUDA tells of that where no call to it is allowed.
void drop_what_graphs_kept() noexcept;

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
