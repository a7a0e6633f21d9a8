// Kernel launches and the intrinsics of lanes, on a real device.
#pragma once

#include <cuda_runtime.h>

#include <cstring>

#include "check.cuh"
#include "runtime.cuh"

namespace clearway::detail::cuda {

/// The calling thread's number within its kernel.
__device__ inline Index thread_number() { return blockIdx.x * threads_per_block + threadIdx.x; }

/// Adds one, and returns the former value. The compiler merges a warp's adds into one.
__device__ inline Index take_ticket(Index* counter) { return atomicAdd(counter, 1); }

/// Half a warp, whose lanes all run the same code on the same values. They differ only within the
/// functions that these take, which get the lane's number.
class LaneGroup {
 public:
  /// A bit for each lane that passes.
  template <class Test>
  __device__ static Index ballot(const Test& test) {
    return __ballot_sync(members(), test(lane())) >> first_lane() & all_lanes;
  }

  /// Merges the values of all lanes, in any order.
  template <class Value, class Merge>
  __device__ static auto combine(const Value& value_of, const Merge& merge) {
    auto value = value_of(lane());
#pragma unroll
    for (Index distance = block_width / 2; distance > 0; distance /= 2) {
      std::array<Index, sizeof(value) / sizeof(Index)> words;
      std::memcpy(&words, &value, sizeof(value));
#pragma unroll
      for (Index& word : words) word = __shfl_xor_sync(members(), word, distance);
      decltype(value) other;
      std::memcpy(&other, &words, sizeof(value));
      value = merge(value, other);
    }
    return value;
  }

  /// One for the whole group.
  __device__ static Index take_ticket(Index* counter) {
    return __shfl_sync(members(), lane() == 0 ? atomicAdd(counter, 1) : 0, 0, block_width);
  }

  template <class Act>
  __device__ static void once(const Act& act) {
    if (lane() == 0) act();
  }

 private:
  static constexpr Index all_lanes = (1U << block_width) - 1;

  __device__ static Index lane() { return threadIdx.x % block_width; }
  __device__ static Index first_lane() { return threadIdx.x % warp_width - lane(); }
  __device__ static Index members() { return all_lanes << first_lane(); }
};

/// A warp, as one of its threads sees it. That holds only its own group's worker.
struct Warp {
  template <class Act>
  __device__ void for_each_thread(const Act& act) const {
    act(thread_number());
  }

  /// `make` takes the warp's number, and a counter at 0 that its groups share.
  template <class Make>
  __device__ auto one_for_each_group(const Make& make) const {
    __shared__ Index counters[threads_per_block / warp_width];
    Index* counter = &counters[threadIdx.x / warp_width];
    if (threadIdx.x % warp_width == 0) *counter = 0;
    __syncwarp();
    return make(thread_number() / warp_width, counter);
  }

  template <class Worker, class Test>
  __device__ bool any(const Worker& worker, const Test& test) const {
    return __any_sync(~0U, test(worker)) != 0;
  }

  /// Acts on the workers that pass the test, while the others wait.
  template <class Worker, class Test, class Act>
  __device__ void together(Worker& worker, const Test& test, const Act& act) const {
    if (test(worker)) act(worker);
    __syncwarp();
  }
};

// A grid constant is read in place. A plain parameter would be copied to each thread's stack as
// soon as a step took a reference into it.
template <class Body>
__global__ void __launch_bounds__(threads_per_block, 1) kernel(const __grid_constant__ Body body) {
  body(Warp{});
}

template <class Body>
void launch(StreamHandle stream, Index blocks, Body body) {
  // Unlike cudaGetLastError after <<<>>>, this status cannot be an earlier one of the caller's.
  std::array<void*, 1> arguments{&body};
  check(cudaLaunchKernel(kernel<Body>, dim3(blocks), dim3(threads_per_block), arguments.data(), 0,
                         static_cast<cudaStream_t>(stream)),
        "cudaLaunchKernel");
}

}  // namespace clearway::detail::cuda
