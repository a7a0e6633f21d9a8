#pragma once

#include "resident_space.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

struct FloatQuery;

/// The device memory that the passes of a batch work in.
class Scratch {
 public:
  /// For batches of up to so many queries, which are fewer than 2^28. It is there for what follows
  /// on the stream.
  void reserve(const ResidentSpace& space, std::size_t queries, Index most_tree_threads,
               StreamHandle stream);

  /// Launches the kernels that answer a batch in device memory, in as many parts as it takes.
  void queue(const ResidentSpace& space, const Batch& batch, StreamHandle stream) const;

 private:
  void queue_part(DeviceView view, const Batch& batch, StreamHandle stream) const;

  std::size_t queries_ = 0;
  Index tree_threads_ = 0;
  DeviceArray<Index> counters_;
  DeviceArray<FloatQuery> float_queries_;
  DeviceArray<Index> listed_;
  DeviceArray<TraversalStep> stacks_;
};

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
