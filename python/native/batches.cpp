// Batches, which read the caller's array in place.
#include "batch_parts.hpp"
#include "device_batches.hpp"
#include "transforms.hpp"

namespace clearway::python {

namespace {

/// Returns the results' bytes.
template <class Result>
nb::object answer_batch(const ConfigurationSpace& space, nb::handle points) {
  const Where where{"points"};
  std::optional<Numbers> numbers(std::in_place, points, where, true);
  if (numbers->rank() != 2 && numbers->rank() != 3) numbers->fail_shape(batch_shapes);
  if (numbers->is_float() && numbers->extent(numbers->rank() - 1) != 3)
    numbers.emplace(points, where);
  refuse_transforms(*numbers, where, numbers->rank() == 3);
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

template <class Result>
nb::object answer_anywhere(nb::pointer_and_handle<ConfigurationSpace> self, nb::handle points,
                           Stream stream, OptionalWorkspace workspace) {
  constexpr bool wants_contacts = std::is_same_v<Result, Contact>;
  if (nb::object answers = answer_if_on_cuda(wants_contacts ? "first_contacts" : "are_free", self.h,
                                             points, stream, workspace))
    return answers;
  return answer_batch<Result>(*self.p, points)
      .attr("view")(wants_contacts ? package_attribute("contact_dtype") : nb::str("bool"));
}

}  // namespace

void bind_batches(nb::class_<ConfigurationSpace>& space) {
  const auto def = [&]<class Result, class Named>(const char* name, const char* doc) {
    space.def(
        name,
        [](nb::pointer_and_handle<ConfigurationSpace> self, In<Eigen::MatrixXd> points,
           Stream stream, OptionalWorkspace workspace) {
          return Out<Named>(answer_anywhere<Result>(self, points.source, stream, workspace),
                            std::in_place);
        },
        "points"_a, nb::kw_only(), "stream"_a = nb::none(), "workspace"_a = nb::none(), doc);
  };
  def.operator()<std::uint8_t, Flags>(
      "are_free",
      "Tests (n, w) poses, or n motions of (n, k, w) control points.\n\n"
      "A PyTorch or CuPy array on a CUDA device gets its answers there, as an array of its own "
      "library. The batch is queued on that library's current stream, or on the one whose handle "
      "is `stream`. The current stream then waits for it.");
  def.operator()<Contact, Contacts>(
      "first_contacts",
      "As `are_free`, and gives the fields 't', 'obstacle' and 'gripper_part' of each `Contact`. "
      "On a CUDA device they are the arrays of a dict.");
}

}  // namespace clearway::python
