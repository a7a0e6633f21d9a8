#pragma once

#include <string>
#include <vector>

namespace clearway {

/// Says what Clearway uses on this machine.
struct SystemInfo {
  /// The CPU path uses this one.
  std::string instruction_set;
  int threads = 1;
  std::vector<std::string> cuda_devices;
  /// This is empty if there is a device.
  std::string why_no_cuda;
};

/// Returns the library's version, such as "0.1.0".
const char* version() noexcept;

/// Describes this machine. That starts the CUDA driver, if there is one.
SystemInfo system_info();

}  // namespace clearway
