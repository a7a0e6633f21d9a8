// Takes the place of cuda/native/runtime.cpp, so that a whole program runs on the emulated device.
#include "cuda/callers_runtime.hpp"

namespace clearway::detail {

DeviceDriver cuda_driver() {
  return {.list = emulated::list_devices,
          .open = [] { return emulated::open_device({}); },
          .context = []() noexcept { return emulated::callers_context(); },
          .adopt_context = [](void* context) noexcept { emulated::leave_device({context}); }};
}

}  // namespace clearway::detail
