// Owners of device memory, pinned memory, streams and events.
#pragma once

#include <utility>

#include "runtime.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// Not cleared.
template <class T, Memory Kind>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size)
      : data_(size > 0 ? static_cast<T*>(allocate(Kind, size * sizeof(T))) : nullptr),
        size_(size) {}

  T* data() const { return data_.get(); }
  std::size_t size() const { return data_ ? size_ : 0; }

  /// Keeps the memory.
  void shrink(std::size_t size) { size_ = size; }

  /// Drops the content if it has to grow, and the old memory first.
  void reserve(std::size_t wanted) {
    if (wanted <= size()) return;
    data_.reset();
    *this = Buffer(wanted);
  }

 private:
  struct Release {
    void operator()(T* pointer) const noexcept { release(Kind, pointer); }
  };

  std::unique_ptr<T, Release> data_;
  std::size_t size_ = 0;
};

template <class T>
using DeviceArray = Buffer<T, Memory::device>;
template <class T>
using PinnedArray = Buffer<T, Memory::pinned>;

using OwnedHandle = std::unique_ptr<void, void (*)(void*) noexcept>;
inline OwnedHandle new_stream() { return {create_stream(), destroy_stream}; }
inline OwnedHandle new_event() { return {create_event(), destroy_event}; }

/// Makes a device the calling thread's current one for a while.
class DeviceScope {
 public:
  explicit DeviceScope(int ordinal) : former_(current_device()), switched_(ordinal != former_) {
    if (switched_) set_device(ordinal);
  }
  DeviceScope(const DeviceScope&) = delete;
  DeviceScope& operator=(const DeviceScope&) = delete;
  ~DeviceScope() {
    if (switched_) restore_device(former_);
  }

 private:
  int former_;
  bool switched_;
};

template <template <template <class> class> class Arrays>
Arrays<DeviceArray> upload(const Arrays<View>& host, StreamHandle stream) {
  Arrays<DeviceArray> device;
  Arrays<View>::zip(
      [&](auto& to, const auto& from) {
        to.reserve(from.size());
        if (!from.empty()) copy_to_device(to.data(), from.data(), from.size_bytes(), stream);
      },
      device, host);
  return device;
}

template <template <template <class> class> class Arrays>
Arrays<Vector> download(const Arrays<View>& device, StreamHandle stream) {
  Arrays<Vector> host;
  Arrays<View>::zip(
      [&](auto& to, const auto& from) {
        to.resize(from.size());
        if (!from.empty()) copy_to_host(to.data(), from.data(), from.size_bytes(), stream);
        synchronize(stream);
      },
      host, device);
  return host;
}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
