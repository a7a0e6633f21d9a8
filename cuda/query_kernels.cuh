#pragma once

#include "resident_space.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

struct FloatQuery;
struct OpenQuery;

/// The device memory that the passes of a batch work in.
class Scratch {
 public:
  /// For batches of up to so many queries, which are fewer than 2^28. It is there for what follows
  /// on the stream.
  void reserve(const ResidentSpace& space, std::size_t queries, const DeviceLimits& limits,
               StreamHandle stream);

  /// Launches the kernels that answer a batch in device memory, in as many parts as it takes.
  void queue(const ResidentSpace& space, const Batch& batch, StreamHandle stream) const;

  /// Launches each kernel once, and waits for that.
  void load_kernels(const ResidentSpace& space, StreamHandle stream) const;

 private:
  void queue_part(DeviceView view, const Batch& batch, StreamHandle stream) const;

  std::size_t queries_ = 0;
  DeviceLimits limits_;
  DeviceArray<Index> counters_;
  DeviceArray<FloatQuery> float_queries_;
  DeviceArray<OpenQuery> listed_;
  DeviceArray<Index> maybe_held_;
  DeviceArray<WaitingPair> stacks_;
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
