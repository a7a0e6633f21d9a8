// Kernel launches and atomics, on a real device.
#pragma once

#include <cuda_runtime.h>

#include "check.cuh"
#include "runtime.cuh"

namespace clearway::detail::cuda {

// A grid constant is read in place. A plain parameter would be copied to each thread's stack as
// soon as a step took a reference into it.
template <class Step>
__global__ void __launch_bounds__(threads_per_block, 1)
    for_each_kernel(Index count, const __grid_constant__ Step step) {
  run_thread(step, count, blockIdx.x, threadIdx.x);
}

template <class Step>
void launch_blocks(StreamHandle stream, Index blocks, Index count, Step step) {
  // Unlike cudaGetLastError after <<<>>>, this status cannot be an earlier one of the caller's.
  std::array<void*, 2> arguments{&count, &step};
  check(cudaLaunchKernel(for_each_kernel<Step>, dim3(blocks), dim3(threads_per_block),
                         arguments.data(), 0, static_cast<cudaStream_t>(stream)),
        "cudaLaunchKernel");
}

/// Adds one, and returns the former value. The compiler merges a warp's adds into one.
CLEARWAY_HD inline Index take_ticket(Index* counter) {
#if defined(__CUDA_ARCH__)
  return atomicAdd(counter, 1);
#else
  return __atomic_fetch_add(counter, 1, __ATOMIC_RELAXED);
#endif
}

}  // namespace clearway::detail::cuda
