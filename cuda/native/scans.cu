// Scans and compaction, by CUB. Each of its calls first tells how much scratch memory it needs.
#include <thrust/iterator/counting_iterator.h>

#include <cub/device/device_scan.cuh>
#include <cub/device/device_select.cuh>

#include "check.cuh"
#include "runtime.cuh"

namespace clearway::detail::cuda {
namespace {

template <class Call>
void call_with_scratch(const char* name, const TakeScratch& scratch, const Call& call) {
  std::size_t bytes = 0;
  check(call(nullptr, bytes), name);
  check(call(scratch(bytes), bytes), name);
}

}  // namespace

void exclusive_sum(std::span<Index> values, const TakeScratch& scratch, StreamHandle stream) {
  call_with_scratch("cub::DeviceScan", scratch, [&](void* memory, std::size_t& bytes) {
    return cub::DeviceScan::ExclusiveSum(memory, bytes, values.data(), values.data(),
                                         size_of(values), static_cast<cudaStream_t>(stream));
  });
}

void list_flagged(View<std::uint8_t> flags, Index* places, Index* count, const TakeScratch& scratch,
                  StreamHandle stream) {
  call_with_scratch("cub::DeviceSelect", scratch, [&](void* memory, std::size_t& bytes) {
    return cub::DeviceSelect::Flagged(memory, bytes, thrust::counting_iterator<Index>(0),
                                      flags.data(), places, count, size_of(flags),
                                      static_cast<cudaStream_t>(stream));
  });
}

}  // namespace clearway::detail::cuda
