// Batches whose arrays lie on a CUDA device. clearway/_device.py knows the arrays' libraries.
#pragma once

#include "bindings.hpp"

namespace clearway::python {

/// Python's DeviceWorkspace.
struct WorkspaceOnDevice {
  DeviceWorkspace workspace;
  int device;
};

bool is_on_cuda(nb::handle array);

void bind_device_batches(nb::module_& module, nb::class_<ConfigurationSpace>& space);

}  // namespace clearway::python
