// Batches whose arrays lie on a CUDA device. clearway/_device.py knows the arrays' libraries.
#pragma once

#include "bindings.hpp"

namespace clearway::detail {
class GpuPolicy;
}

namespace clearway::python {

/// Python's DeviceWorkspace.
struct WorkspaceOnDevice {
  DeviceWorkspace workspace;
  int device;
  std::shared_ptr<detail::GpuPolicy> gpu;
};

bool is_on_cuda(nb::handle array);

using Stream = In<std::optional<std::uintptr_t>>;
using OptionalWorkspace = In<std::optional<WorkspaceOnDevice>>;

/// Calls the function of this name in clearway/_device.py if the array is on a GPU, and otherwise
/// returns a null object.
template <class... More>
nb::object answer_if_on_cuda(const char* name, nb::handle space, nb::handle array, Stream stream,
                             OptionalWorkspace workspace, const More&... more) {
  const bool has_workspace = workspace.get("workspace").has_value();
  const nb::object handle = to_python(stream.get("stream"));
  if (is_on_cuda(array)) {
    return nb::module_::import_("clearway._device")
        .attr(name)(space, array, handle, workspace.source, more...);
  }
  if (has_workspace) throw nb::type_error("a workspace serves only points that are on a GPU");
  return {};
}

void bind_device_batches(nb::module_& module, nb::class_<ConfigurationSpace>& space);
void bind_device_batches(nb::class_<RobotSpace>& space);

}  // namespace clearway::python
