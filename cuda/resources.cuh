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
  ~DeviceScope() { restore_context(former_); }

 private:
  ContextHandle former_;
};

/// Ends what belongs to a device. Any thread may be the one to do that.
struct Release {
  int ordinal = 0;
  void (*end)(void*) noexcept = nullptr;

  void operator()(void* owned) const noexcept {
    ContextHandle former = enter_device_for_release(ordinal);
    end(owned);
    restore_context(former);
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

/// Not cleared.
template <class T, Memory Kind>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : size_(size) {
    if (size == 0) return;
    const Release end{current_device(), release_when_idle};
    data_ = {allocate(Kind, size * sizeof(T)), end};
  }

  T* data() const { return static_cast<T*>(data_.get()); }
  std::size_t size() const { return data_ ? size_ : 0; }
  View<T> view() const { return {data(), size()}; }

  /// Keeps the memory.
  void shrink(std::size_t size) { size_ = size; }

  /// Drops the content if it has to grow, and the old memory first.
  void reserve(std::size_t wanted) {
    if (wanted <= size()) return;
    data_.reset();
    *this = Buffer(wanted);
  }

 private:
  /// cudaFree only may wait for the work that is queued, and a caller's stream or graph can hold
  /// some.
  static void release_when_idle(void* pointer) noexcept {
    wait_for_device();
    release(Kind, pointer);
  }

  OwnedHandle data_;
  std::size_t size_ = 0;
};

template <class T>
using DeviceArray = Buffer<T, Memory::device>;
template <class T>
using PinnedArray = Buffer<T, Memory::pinned>;

template <class T>
DeviceArray<T> upload(View<T> host, StreamHandle stream) {
  DeviceArray<T> device(host.size());
  if (!host.empty()) copy_to_device(device.data(), host.data(), host.size_bytes(), stream);
  return device;
}

template <template <template <class> class> class Arrays>
Arrays<DeviceArray> upload(const Arrays<View>& host, StreamHandle stream) {
  Arrays<DeviceArray> device;
  Arrays<View>::zip([&](auto& to, const auto& from) { to = upload(from, stream); }, device, host);
  return device;
}

template <class T>
Vector<T> download(View<T> device, StreamHandle stream) {
  Vector<T> host(device.size());
  if (!device.empty()) copy_to_host(host.data(), device.data(), device.size_bytes(), stream);
  synchronize(stream);
  return host;
}

template <template <template <class> class> class Arrays>
Arrays<Vector> download(const Arrays<View>& device, StreamHandle stream) {
  Arrays<Vector> host;
  Arrays<View>::zip([&](auto& to, const auto& from) { to = download(from, stream); }, host, device);
  return host;
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
