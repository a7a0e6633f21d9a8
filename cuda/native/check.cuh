#pragma once

#include <cuda_runtime_api.h>

namespace clearway::detail::cuda {

/// Throws unless the call succeeded.
void check(cudaError_t status, const char* call);

}  // namespace clearway::detail::cuda
