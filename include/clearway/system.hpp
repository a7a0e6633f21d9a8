#pragma once

#include <string>
#include <vector>

namespace clearway {

struct SystemInfo {
  std::string instruction_set;  ///< The one that the CPU path uses on this machine.
  int threads = 1;
  std::vector<std::string> cuda_devices;
  std::string why_no_cuda;  ///< Empty if there is a device.
};

const char* version() noexcept;

/// Starts the CUDA driver, if there is one.
SystemInfo system_info();

}  // namespace clearway
