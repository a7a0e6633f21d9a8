#pragma once

#include "resources.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// In bytes. CUDA aligns an allocation in the same way.
inline constexpr std::size_t array_alignment = 256;

/// The bytes from one array in device memory to the next. Each has a gap behind it.
constexpr std::size_t padded(std::size_t bytes) {
  return bytes == 0 ? 0 : (bytes / array_alignment + 1) * array_alignment;
}

/// The scratch memory and the copies of one job on one stream. Arrays are cut from a few large
/// allocations, and all end with the arena. Uploads to neighbouring arrays become one copy.
class Arena {
 public:
  /// The first allocation has the first array and the expected bytes. Any further one doubles the
  /// total.
  Arena(StreamHandle stream, std::size_t expected_bytes)
      : stream_(stream), next_block_bytes_(expected_bytes) {}
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  /// The memory is not cleared.
  template <class T>
  std::span<T> take(std::size_t count) {
    return {reinterpret_cast<T*>(take_bytes(count * sizeof(T))), count};
  }

  /// The host's array must last until the next `wait`, as must that of any other copy here.
  template <class T>
  View<T> upload(View<T> host) {
    return {reinterpret_cast<const T*>(upload_bytes(std::as_bytes(host))), host.size()};
  }
  template <template <template <class> class> class Arrays>
  Arrays<View> upload(Arrays<View> arrays) {
    Arrays<View>::zip([&](auto& array) { array = upload(array); }, arrays);
    return arrays;
  }
  /// The device memory lies outside the arena.
  void upload_to(std::byte* device, View<std::byte> host);

  template <class T>
  void download(T* host, std::type_identity_t<View<T>> device) {
    if (!device.empty()) copy_to_host(host, device.data(), device.size_bytes(), stream());
  }
  /// The number is at the returned place after the next `wait`.
  const Index* download_number(const Index* device);

  /// Queues the uploads so far, so that what follows on the stream sees them.
  StreamHandle stream();
  /// Waits for all that is queued, if anything is.
  void wait();

  /// Keeps an object alive until the arena ends. After a failure, the work that is queued may
  /// outlast its caller's data.
  template <class T>
  T& keep(const std::shared_ptr<T>& owner) {
    kept_.push_back(owner);
    return *owner;
  }

 private:
  /// Uploads that are staged and not yet queued.
  struct Run {
    std::byte* device = nullptr;
    std::byte* staged = nullptr;
    std::size_t bytes = 0;
  };

  std::byte* take_bytes(std::size_t bytes);
  const std::byte* upload_bytes(View<std::byte> host);
  void queue_uploads();
  /// Null if there is no room for them and `spare` bytes more.
  std::byte* take_staging(std::size_t bytes, std::size_t spare);

  StreamHandle stream_;
  bool is_busy_ = false;
  Vector<DeviceArray<std::byte>> blocks_;
  std::size_t used_of_block_ = 0;
  std::size_t next_block_bytes_;
  PinnedMemory staging_;
  std::size_t used_of_staging_ = 0;
  Run run_;
  Vector<std::shared_ptr<const void>> kept_;
};

/// A job calls this after its uploads and before its downloads, so that a benchmark can time the
/// kernels between.
using AroundKernels = std::function<void(Arena&)>;

inline void do_nothing(Arena& /*arena*/) {}

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
