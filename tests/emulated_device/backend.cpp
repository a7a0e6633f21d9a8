// The backend's own sources, compiled for the host.
// NOLINTBEGIN(bugprone-suspicious-include)
#include "batch_runner.cu"
#include "device.cu"
#include "device_build.cu"
#include "query_kernels.cu"
// NOLINTEND(bugprone-suspicious-include)
