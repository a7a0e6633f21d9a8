#pragma once

#include "resources.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// One space, as the host and the device address it.
struct MirroredSpace {
  SpaceView host;
  SpaceView device;
  bool may_overflow;  ///< Whether its trees are deep enough to outgrow the device's stack.
};

/// Runs batches in chunks, in buffers that it keeps from one batch to the next.
class BatchRunner {
 public:
  explicit BatchRunner(std::size_t chunk_bytes) : chunk_bytes_(chunk_bytes) {}

  /// Two lanes take turns, so that one's copies overlap the other's kernels.
  void run_in_host_memory(const MirroredSpace& space, const Batch& batch);

  /// Only queues work, unless the space may overflow: then it waits, to settle that on the CPU.
  void run_in_device_memory(const MirroredSpace& space, const Batch& batch, StreamHandle stream);

 private:
  struct Lane {
    OwnedHandle stream = new_stream();
    PinnedArray<Vec3> host_points;
    PinnedArray<std::byte> host_results;
    DeviceArray<Vec3> points;
    DeviceArray<std::byte> results;
    DeviceArray<Index> scratch;

    void reserve(const Batch& chunk);
    void release_buffers();
    void send(const MirroredSpace& space, const Batch& chunk);
    void receive(const MirroredSpace& space, const Batch& chunk);
  };

  /// The largest chunk, in queries, for which `reserve(chunk)` finds the memory.
  template <class Reserve>
  std::size_t fit_chunk(const Batch& batch, const Reserve& reserve);

  std::size_t chunk_bytes_;
  std::array<Lane, 2> lanes_;
  DeviceArray<Index> callers_scratch_;
  OwnedHandle callers_scratch_is_free_ = new_event();
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
