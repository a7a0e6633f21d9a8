#include "device_batches.hpp"

#include "cspace/space_state.hpp"
#include "robot/workcell.hpp"

namespace clearway::python {
namespace {

using DevicePoints = nb::ndarray<nb::ro, nb::device::cuda, nb::c_contig>;
using DeviceResults = nb::ndarray<nb::device::cuda, nb::c_contig>;
using GpuPointer = std::shared_ptr<detail::GpuPolicy>;

void* stream_of(std::uintptr_t handle) {
  return reinterpret_cast<void*>(handle);  // NOLINT(performance-no-int-to-ptr)
}

const GpuPointer& gpu_of(const ConfigurationSpace& space) { return detail::Space::of(space).gpu; }
const GpuPointer& gpu_of(const RobotSpace& space) { return detail::Workcell::of(space).gpu; }

/// A space that has no device yet takes the calling thread's.
template <class Space>
int device_of(const Space& space) {
  int ordinal = 0;
  gpu_of(space)->require([&](detail::Device& device) { ordinal = device.ordinal(); });
  return ordinal;
}

DevicePoints device_array_of(nb::handle capsule, const std::string& name) {
  DevicePoints array;
  if (!nb::try_cast(capsule, array, false))
    throw nb::type_error((name + " on a GPU must be contiguous").c_str());
  return array;
}

/// Checks the width of a point, and returns what it says of turning.
Turn::Kind turn_of(const ConfigurationSpace& /*space*/, std::size_t width) {
  if (width != 3 && width != 4 && width != 7)
    throw nb::value_error((std::string("points must have the shape ") + batch_shapes).c_str());
  return width == 3 ? Turn::Kind::none : width == 4 ? Turn::Kind::axis : Turn::Kind::free;
}

Turn::Kind turn_of(const RobotSpace& space, std::size_t width) {
  const std::size_t joints = space.robot().joint_names().size();
  if (width == joints) return Turn::Kind::none;
  throw nb::value_error(
      ("states must have the shape (n, w) or (n, k, w), with w of " + std::to_string(joints))
          .c_str());
}

template <class Space>
DeviceBatch device_batch_of(const Space& space, const DevicePoints& points, std::uintptr_t stream,
                            const WorkspaceOnDevice* workspace) {
  const Turn::Kind turn = turn_of(
      space, points.ndim() == 2 || points.ndim() == 3 ? points.shape(points.ndim() - 1) : 0);
  DeviceBatch batch{.count = points.shape(0),
                    .points_per_query = points.ndim() == 3 ? points.shape(1) : 1,
                    .stream = stream_of(stream),
                    .turn = turn,
                    .workspace = workspace != nullptr ? &workspace->workspace : nullptr};
  if (points.dtype() == nb::dtype<double>()) {
    batch.points = static_cast<const double*>(points.data());
  } else if (points.dtype() == nb::dtype<float>()) {
    batch.float_points = static_cast<const float*>(points.data());
  } else {
    throw nb::type_error("points on a GPU must be float32 or float64");
  }
  return batch;
}

template <class Result>
Result* results_of(const DeviceResults& results, std::size_t count) {
  if (results.nbytes() != count * sizeof(Result))
    throw nb::value_error("the results do not fit the points");
  return static_cast<Result*>(results.data());
}

/// The arrays' library writes, reads and reuses their memory in the order of its current stream. So
/// work on another stream waits for that one, which then waits for the work.
void queue_in_order(detail::GpuPolicy& gpu, std::uintptr_t stream, std::uintptr_t current,
                    const std::function<void()>& queue) {
  const auto order = [&](std::uintptr_t first, std::uintptr_t then) {
    if (first == then) return;
    gpu.require([&](detail::Device& device) { device.order(stream_of(first), stream_of(then)); });
  };
  const nb::gil_scoped_release released;
  order(current, stream);
  queue();
  order(stream, current);
}

template <class Space, class AnyContact>
void queue_batch(const Space& space, nb::handle capsule, const DeviceResults& results,
                 std::uintptr_t stream, std::uintptr_t current,
                 const WorkspaceOnDevice* workspace) {
  const DevicePoints points = device_array_of(capsule, "points");
  const DeviceBatch batch = device_batch_of(space, points, stream, workspace);
  queue_in_order(*gpu_of(space), stream, current, [&] {
    if (results.dtype() == nb::dtype<bool>()) {
      space.are_free(batch, results_of<std::uint8_t>(results, batch.count));
    } else {
      space.first_contacts(batch, results_of<AnyContact>(results, batch.count));
    }
  });
}

void queue_distances(const RobotSpace& space, nb::handle capsule, const DeviceResults& distances,
                     const DeviceResults& gradients, std::uintptr_t stream, std::uintptr_t current,
                     const WorkspaceOnDevice* workspace, double limit, In<Pairs> pairs) {
  const DevicePoints states = device_array_of(capsule, "states");
  const DeviceBatch batch = device_batch_of(space, states, stream, workspace);
  queue_in_order(*gpu_of(space), stream, current, [&, chosen = pairs.get("pairs")] {
    space.distances(batch, results_of<double>(distances, batch.count),
                    results_of<double>(gradients, states.size()), limit, chosen);
  });
}

void queue_frame(WorkspaceOnDevice& self, const std::string& image, nb::handle capsule,
                 nb::handle seen_capsule, std::uintptr_t stream, std::uintptr_t current,
                 double scale, In<std::vector<std::string>> ignore, double ignore_within) {
  const DevicePoints depths = device_array_of(capsule, "depths");
  if (depths.ndim() != 2) throw nb::value_error("depths must have the shape (h, w)");
  DeviceFrame frame{.width = depths.shape(1),
                    .height = depths.shape(0),
                    .scale = scale,
                    .stream = stream_of(stream),
                    .ignore = ignore.get("ignore"),
                    .ignore_within = ignore_within};
  if (depths.dtype() == nb::dtype<std::uint16_t>()) {
    frame.depths = static_cast<const std::uint16_t*>(depths.data());
  } else if (depths.dtype() == nb::dtype<float>()) {
    frame.float_depths = static_cast<const float*>(depths.data());
  } else {
    throw nb::type_error("depths on a GPU must be uint16 or float32");
  }
  DevicePoints seen_at;
  if (!seen_capsule.is_none()) {
    seen_at = device_array_of(seen_capsule, "seen_at");
    if (seen_at.dtype() != nb::dtype<double>())
      throw nb::type_error("seen_at on a GPU must be float64");
    frame.seen_at = {static_cast<const double*>(seen_at.data()), seen_at.size()};
  }
  queue_in_order(*self.gpu, stream, current, [&] { self.workspace.set_frame(image, frame); });
}

template <class AnyContact, class Space>
void bind_shared_calls(nb::class_<Space>& space, std::size_t usual_queries) {
  def_long(
      space, "prepare_device",
      "Uploads the space, and allocates all that its batches need. Larger ones then go in parts of "
      "`queries_at_once`.",
      [](const Space& self, std::size_t queries_at_once) {
        return WorkspaceOnDevice{self.prepare_device(queries_at_once), device_of(self),
                                 gpu_of(self)};
      },
      "queries_at_once"_a = usual_queries);
  space.def("_device", device_of<Space>, nb::call_guard<nb::gil_scoped_release>())
      .def("_queue", queue_batch<Space, AnyContact>, "points"_a, "results"_a.noconvert(),
           "stream"_a, "current"_a, "workspace"_a.none());
}

}  // namespace

bool is_on_cuda(nb::handle array) {
  return nb::hasattr(array, "__dlpack_device__") &&
         nb::cast<int>(nb::int_(array.attr("__dlpack_device__")()[0])) == nb::device::cuda::value;
}

void bind_device_batches(nb::module_& module, nb::class_<ConfigurationSpace>& space) {
  nb::class_<WorkspaceOnDevice>(
      module, "DeviceWorkspace",
      "The device memory for batches on one space, from its `prepare_device`.\n\n"
      "It serves one stream at a time. A batch that has one can be captured in a CUDA graph.")
      .def_ro("device", &WorkspaceOnDevice::device, "The number of its CUDA device.")
      .def(
          "set_frame",
          [](nb::pointer_and_handle<WorkspaceOnDevice> self, const std::string& image,
             In<Eigen::MatrixXd> depths, double scale, In<std::vector<std::string>> ignore,
             In<std::optional<Eigen::VectorXd>> seen_at, double ignore_within, Stream stream) {
            nb::module_::import_("clearway._device")
                .attr("set_frame")(self.h, image, depths.source, seen_at.source,
                                   to_python(stream.get("stream")),
                                   nb::make_tuple(scale, ignore.source, ignore_within));
          },
          "image"_a, "depths"_a, nb::kw_only(), "scale"_a, "ignore"_a = nb::tuple(),
          "seen_at"_a = nb::none(), "ignore_within"_a = DeviceFrame().ignore_within,
          "stream"_a = nb::none(),
          "Replaces the depths of the obstacle of this name, for the batches that use this "
          "workspace from then on.\n\n"
          "`depths` is an (h, w) array of uint16 or float32 on the GPU, and `seen_at` one of "
          "float64. Nothing passes through the host, so a CUDA graph can capture the call.")
      .def("_queue_frame", queue_frame, "image"_a, "depths"_a, "seen_at"_a.none(), "stream"_a,
           "current"_a, "scale"_a, "ignore"_a, "ignore_within"_a);
  bind_shared_calls<Contact>(space, 1 << 18);
}

void bind_device_batches(nb::class_<RobotSpace>& space) {
  bind_shared_calls<RobotContact>(space, 1 << 16);
  space.def("_queue_distances", queue_distances, "states"_a, "distances"_a.noconvert(),
            "gradients"_a.noconvert(), "stream"_a, "current"_a, "workspace"_a.none(), "limit"_a,
            "pairs"_a);
}

}  // namespace clearway::python
