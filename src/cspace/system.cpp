#include "clearway/system.hpp"

#include "cspace/device.hpp"
#include "cspace/simd_kernels.hpp"
#include "support/parallel.hpp"

namespace clearway {

const char* version() noexcept { return CLEARWAY_VERSION; }

SystemInfo system_info() {
  detail::DeviceList devices = detail::cuda_driver().list();
  return {detail::cpu_kernels().instruction_set, detail::thread_count(0), std::move(devices.names),
          std::move(devices.why_none)};
}

}  // namespace clearway
