#pragma once

#include "runtime.cuh"

namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE {

/// How many elements of device memory `queue_queries` needs for its lists.
inline std::size_t scratch_size(std::size_t query_count) { return 2 * (1 + query_count); }

/// Queues the kernels that answer a batch of fewer than 2^31 queries. All memory is the device's. A
/// query that outgrows the tree stack is left unsettled.
void queue_queries(const SpaceView& space, const Batch& batch, Index* scratch, StreamHandle stream);

}  // namespace clearway::detail::CLEARWAY_DEVICE_NAMESPACE
