#include "clearway/system.hpp"

#include "cspace/simd_kernels.hpp"
#include "support/parallel.hpp"

namespace clearway {

SystemInfo system_info() {
  return {CLEARWAY_VERSION,
          detail::cpu_kernels().instruction_set,
          detail::thread_count(0),
          {},
          "this build of Clearway has no CUDA backend"};
}

}  // namespace clearway
