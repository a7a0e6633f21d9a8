#include "device_batches.hpp"

#include "cspace/space_state.hpp"

namespace clearway::python {
namespace {

using DevicePoints = nb::ndarray<nb::ro, nb::device::cuda, nb::c_contig>;
using DeviceResults = nb::ndarray<nb::device::cuda, nb::c_contig>;

void* stream_of(std::uintptr_t handle) {
  return reinterpret_cast<void*>(handle);  // NOLINT(performance-no-int-to-ptr)
}

/// A space that has no device yet takes the calling thread's.
int device_of(const ConfigurationSpace& space) {
  int ordinal = 0;
  detail::Space::of(space).gpu->require(
      [&](detail::Device& device) { ordinal = device.ordinal(); });
  return ordinal;
}

DeviceBatch device_batch_of(const DevicePoints& points) {
  const std::size_t width =
      points.ndim() == 2 || points.ndim() == 3 ? points.shape(points.ndim() - 1) : 0;
  if (width != 3 && width != 4 && width != 7)
    throw nb::value_error((std::string("points must have the shape ") + batch_shapes).c_str());
  DeviceBatch batch{.count = points.shape(0),
                    .points_per_query = points.ndim() == 3 ? points.shape(1) : 1,
                    .turn = width == 3   ? Turn::Kind::none
                            : width == 4 ? Turn::Kind::axis
                                         : Turn::Kind::free};
  if (points.dtype() == nb::dtype<double>()) {
    batch.points = static_cast<const double*>(points.data());
  } else if (points.dtype() == nb::dtype<float>()) {
    batch.float_points = static_cast<const float*>(points.data());
  } else {
    throw nb::type_error("points on a GPU must be float32 or float64");
  }
  return batch;
}

/// The arrays' library writes, reads and reuses their memory in the order of its current stream. So
/// a batch on another stream waits for that one, which then waits for the batch.
void queue_batch(const ConfigurationSpace& space, nb::handle capsule, const DeviceResults& results,
                 std::uintptr_t stream, std::uintptr_t current,
                 const WorkspaceOnDevice* workspace) {
  DevicePoints points;
  if (!nb::try_cast(capsule, points, false))
    throw nb::type_error("points on a GPU must be contiguous");
  DeviceBatch batch = device_batch_of(points);
  batch.stream = stream_of(stream);
  batch.workspace = workspace != nullptr ? &workspace->workspace : nullptr;
  const bool wants_flags = results.dtype() == nb::dtype<bool>();
  if (results.nbytes() != batch.count * (wants_flags ? 1 : sizeof(Contact)))
    throw nb::value_error("the results do not fit the points");
  const auto order = [&](std::uintptr_t first, std::uintptr_t then) {
    if (first == then) return;
    detail::Space::of(space).gpu->require(
        [&](detail::Device& device) { device.order(stream_of(first), stream_of(then)); });
  };
  const nb::gil_scoped_release released;
  order(current, stream);
  if (wants_flags) {
    space.are_free(batch, static_cast<std::uint8_t*>(results.data()));
  } else {
    space.first_contacts(batch, static_cast<Contact*>(results.data()));
  }
  order(stream, current);
}

}  // namespace

bool is_on_cuda(nb::handle array) {
  return nb::hasattr(array, "__dlpack_device__") &&
         nb::cast<int>(nb::int_(array.attr("__dlpack_device__")()[0])) == nb::device::cuda::value;
}

void bind_device_batches(nb::module_& module, nb::class_<ConfigurationSpace>& space) {
  nb::class_<WorkspaceOnDevice>(
      module, "DeviceWorkspace",
      "The device memory for batches on one space, from `ConfigurationSpace.prepare_device`.\n\n"
      "It serves one stream at a time. A batch that has one can be captured in a CUDA graph.")
      .def_ro("device", &WorkspaceOnDevice::device, "The number of its CUDA device.");
  def_long(
      space, "prepare_device",
      "Uploads the space, and allocates all that its batches need. Larger ones then go in parts of "
      "`queries_at_once`.",
      [](const ConfigurationSpace& self, std::size_t queries_at_once) {
        return WorkspaceOnDevice{self.prepare_device(queries_at_once), device_of(self)};
      },
      "queries_at_once"_a = 1 << 18);
  space.def("_device", device_of, nb::call_guard<nb::gil_scoped_release>())
      .def("_queue", queue_batch, "points"_a, "results"_a.noconvert(), "stream"_a, "current"_a,
           "workspace"_a.none());
}

}  // namespace clearway::python
