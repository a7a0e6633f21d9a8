// The backend's own sources, compiled for the host.
#include "batch_runner.cu"
#include "curve_kernels.cu"
#include "device.cu"
#include "device_build.cu"
#include "query_kernels.cu"
#include "resident_space.cu"
