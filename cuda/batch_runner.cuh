#pragma once

#include "query_kernels.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// Runs batches in chunks, in buffers that it keeps from one batch to the next.
class BatchRunner {
 public:
  explicit BatchRunner(const DeviceLimits& limits) : limits_(limits) {}

  /// Two channels take turns, so that one's copies overlap the other's kernels.
  void run_in_host_memory(const ResidentSpace& space, const Batch& batch, int threads);

  /// It does not wait for the device.
  void run_in_device_memory(const ResidentSpace& space, const Batch& batch, StreamHandle stream);

 private:
  /// Device memory for what the caller has in host memory, and a pinned copy unless that is pinned.
  struct Transfer {
    DeviceArray<std::byte> device;
    PinnedMemory staged;  ///< Only during a batch.

    void reserve(std::size_t bytes, bool is_callers_pinned, StreamHandle stream);
  };

  struct Channel {
    OwnedHandle stream = new_stream();
    Transfer numbers;
    Transfer results;
    Scratch scratch;

    void send(const ResidentSpace& space, const Batch& chunk, int threads) const;
    void receive(const Batch& chunk, int threads) const;
  };

  void run_chunks(const ResidentSpace& space, const Batch& batch, int threads);
  void return_pinned_memory();

  /// The largest chunk, in queries, for which `reserve(chunk)` finds the memory.
  template <class Reserve>
  std::size_t fit_chunk(const Batch& batch, const Reserve& reserve);

  DeviceLimits limits_;
  std::array<Channel, 2> channels_;
  Scratch callers_scratch_;
  OwnedHandle callers_scratch_is_free_ = new_event();
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
