#pragma once

#include <thrust/system/cuda/execution_policy.h>

#include "runtime.cuh"

namespace clearway::detail::cuda {

inline auto thrust_on(StreamHandle stream) {
  return thrust::cuda::par.on(static_cast<cudaStream_t>(stream));
}

}  // namespace clearway::detail::cuda
