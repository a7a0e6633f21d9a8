// Batches, which read the caller's array in place.
#include <chrono>

#include "bindings.hpp"

namespace clearway::python {

/// These only name the results' types in signatures.
struct Flags {};
struct Contacts {};
template <>
struct Convert<Flags> {
  static constexpr auto out = const_name("numpy.typing.NDArray[numpy.bool_]");
};
template <>
struct Convert<Contacts> {
  static constexpr auto out = const_name("numpy.typing.NDArray[numpy.void]");
};

namespace {

constexpr const char* batch_shapes = "(n, w) or (n, k, w), with w of 3, 4 or 7";

/// Parts grow while they are short, so that Ctrl-C is soon seen and a GPU still gets large ones.
template <class Point, class Result>
void answer_in_parts(const ConfigurationSpace& space, std::span<const Point> points,
                     std::size_t size, std::span<Result> results) {
  using Clock = std::chrono::steady_clock;
  std::size_t first = 0;
  std::size_t step = 1 << 13;
  do {
    const std::span<Result> own = results.subspan(first, std::min(step, results.size() - first));
    const std::span<const Point> part = points.subspan(first * size, own.size() * size);
    const Clock::time_point begin = Clock::now();
    {
      const nb::gil_scoped_release released;
      if constexpr (std::is_same_v<Result, Contact>) {
        space.first_contacts(part, size, own);
      } else {
        space.are_free(part, size, own);
      }
    }
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    first += own.size();
    step *= Clock::now() - begin < std::chrono::milliseconds(40) ? 4 : 1;
  } while (first < results.size());
  raise_warnings();
}

/// Returns the results' bytes.
template <class Result>
nb::object answer_batch(const ConfigurationSpace& space, nb::handle points) {
  const Where where{"points"};
  std::optional<Numbers> numbers(std::in_place, points, where, true);
  if (numbers->rank() != 2 && numbers->rank() != 3) numbers->fail_shape(batch_shapes);
  if (numbers->is_float() && numbers->extent(numbers->rank() - 1) != 3)
    numbers.emplace(points, where);
  const std::size_t size = numbers->rank() == 3 ? numbers->extent(1) : 1;
  auto [array, bytes] = new_array<std::uint8_t>({numbers->extent(0) * sizeof(Result)});
  const std::span results(reinterpret_cast<Result*>(bytes), numbers->extent(0));
  if (numbers->is_float()) {
    answer_in_parts(
        space, std::span(static_cast<const Eigen::Vector3f*>(numbers->data()), numbers->size() / 3),
        size, results);
  } else {
    with_poses(*numbers, batch_shapes,
               [&](auto poses) { answer_in_parts(space, poses, size, results); });
  }
  return array;
}

bool is_on_cuda(nb::handle array) {
  return nb::hasattr(array, "__dlpack_device__") &&
         nb::cast<int>(nb::int_(array.attr("__dlpack_device__")()[0])) == nb::device::cuda::value;
}

void queue_batch(const ConfigurationSpace& space,
                 const nb::ndarray<nb::ro, nb::device::cuda, nb::c_contig>& points,
                 const nb::ndarray<bool, nb::ndim<1>, nb::device::cuda, nb::c_contig>& free,
                 std::uintptr_t stream) {
  const std::size_t width =
      points.ndim() == 2 || points.ndim() == 3 ? points.shape(points.ndim() - 1) : 0;
  if ((width != 3 && width != 4 && width != 7) || free.size() != points.shape(0))
    throw nb::value_error((std::string("points must have the shape ") + batch_shapes).c_str());
  DeviceBatch batch{.count = points.shape(0),
                    .points_per_query = points.ndim() == 3 ? points.shape(1) : 1,
                    .stream = reinterpret_cast<void*>(stream),  // NOLINT(performance-no-int-to-ptr)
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
  const nb::gil_scoped_release released;
  space.are_free(batch, reinterpret_cast<std::uint8_t*>(free.data()));
}

}  // namespace

void bind_batches(nb::class_<ConfigurationSpace>& space) {
  space
      .def(
          "are_free",
          [](nb::pointer_and_handle<ConfigurationSpace> self, In<Eigen::MatrixXd> points,
             std::uintptr_t stream) {
            if (is_on_cuda(points.source))
              return Out<Flags>(nb::module_::import_("clearway._device")
                                    .attr("are_free")(self.h, points.source, stream),
                                std::in_place);
            return Out<Flags>(
                answer_batch<std::uint8_t>(*self.p, points.source).attr("view")("bool"),
                std::in_place);
          },
          "points"_a, nb::kw_only(), "stream"_a = 0,
          "Tests (n, w) poses, or n motions of (n, k, w) control points.\n\n"
          "An array on a CUDA device gets its answers there, as an array of its own library, "
          "queued on the stream with that handle.")
      .def(
          "first_contacts",
          [](const ConfigurationSpace& self, In<Eigen::MatrixXd> points) {
            if (is_on_cuda(points.source))
              throw nb::type_error("only are_free takes an array that is on a GPU");
            return Out<Contacts>(answer_batch<Contact>(self, points.source)
                                     .attr("view")(package_attribute("contact_dtype")),
                                 std::in_place);
          },
          "points"_a,
          "As `are_free`, and gives the fields 't', 'obstacle' and 'gripper_part' of each "
          "`Contact`.")
      .def("_queue", queue_batch, "points"_a.noconvert(), "free"_a.noconvert(), "stream"_a);
}

}  // namespace clearway::python
