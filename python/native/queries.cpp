// Single queries. They are too short to give up the GIL for.
#include "bindings.hpp"
#include "transforms.hpp"

namespace clearway::python {
namespace {

using Trip = In<std::variant<AnyPose, Trajectory>>;
using End = In<std::optional<AnyPose>>;

/// Calls `ask` with the arguments that the C++ call takes.
template <class Ask>
auto ask_about(Trip path, End to, const Ask& ask) {
  if (!to.source.is_none()) {
    const AnyPose first = from_python<AnyPose>(path.source, {"path"});
    const AnyPose last = from_python<AnyPose>(to.source, {"to"});
    if (first.value.index() != last.value.index())
      throw nb::value_error("the two ends of a motion must have as many numbers");
    return std::visit(
        [&]<class Pose>(const Pose& from) { return ask(from, std::get<Pose>(last.value)); },
        first.value);
  }
  constexpr const char* shapes =
      "(w,) or (k, w), with w of 3, 4 or 7, and k from 1 to 16, or to 2 with 7";
  const Where where{"path"};
  const Numbers numbers(path.source, where);
  if (numbers.rank() > 2) numbers.fail_shape(shapes);
  refuse_transforms(numbers, where, true);
  return with_poses(numbers, shapes, [&]<class Pose>(std::span<const Pose> poses) {
    if (poses.size() == 1) return ask(poses[0]);
    if (poses.size() == 2) return ask(poses[0], poses[1]);
    if constexpr (!std::is_same_v<Pose, GripperPose>) {
      if (!poses.empty() && poses.size() <= max_control_points) return ask(poses);
    }
    numbers.fail_shape(shapes);
  });
}

template <class Ask>
auto ask_about(Trip path, End to, double begin, double until, const Ask& ask) {
  if (Py_TYPE(path.source.ptr()) == reinterpret_cast<PyTypeObject*>(nb::type<Trajectory>().ptr())) {
    if (!to.source.is_none())
      throw nb::type_error("a trajectory's times go in 'begin' and 'until'");
    return ask(nb::cast<const Trajectory&>(path.source), begin, until);
  }
  if (begin != 0 || until != unlimited)
    throw nb::type_error("'begin' and 'until' go with a trajectory only");
  return ask_about(path, to, ask);
}

}  // namespace

void bind_queries(nb::class_<ConfigurationSpace>& space) {
  using Space = ConfigurationSpace;
  const auto no_limit = "limit"_a.sig("numpy.inf") = unlimited;
  const auto no_end = "until"_a.sig("numpy.inf") = unlimited;
  space
      .def(
          "is_free",
          [](const Space& self, Trip path, End to, double begin, double until) {
            return ask_about(path, to, begin, until,
                             [&](const auto&... query) { return self.is_free(query...); });
          },
          "path"_a, "to"_a = nb::none(), nb::kw_only(), "begin"_a = 0.0, no_end,
          "Tests a pose, the motion between two, a Bezier curve whose control points are the rows, "
          "or a trajectory between two times in seconds.")
      .def(
          "first_contact",
          [](const Space& self, Trip path, End to, double begin, double until) {
            return ask_about(path, to, begin, until,
                             [&](const auto&... query) { return self.first_contact(query...); });
          },
          "path"_a, "to"_a = nb::none(), nb::kw_only(), "begin"_a = 0.0, no_end,
          "As `is_free`, and tells where and by what it is first blocked.")
      .def(
          "distance",
          [](const Space& self, In<AnyPose> pose, double limit) {
            return std::visit([&](const auto& own) { return self.distance(own, limit); },
                              pose.get("pose").value);
          },
          "pose"_a, no_limit,
          "In metres to the nearest obstacle, or the limit if that is less. Never too large, and "
          "too small by at most the tolerance.")
      .def(
          "nearest",
          [](const Space& self, In<AnyPose> pose, double limit) {
            return std::visit([&](const auto& own) { return self.nearest(own, limit); },
                              pose.get("pose").value);
          },
          "pose"_a, no_limit, "As `distance`, with the parts, the points on them and the gradient.")
      .def(
          "free_travel",
          [](const Space& self, In<Eigen::Vector3d> position, In<Eigen::Vector3d> direction,
             double limit) {
            return self.free_travel(position.get("position"), direction.get("direction"), limit);
          },
          "position"_a, "direction"_a, no_limit, "How many metres the gripper may move that way.")
      .def(
          "quickest_stop",
          [](const Space& self, In<TrajectoryState> state, In<std::optional<Limits>> limits) {
            return self.quickest_stop(state.get("state"), limits.get("limits").value_or(Limits()));
          },
          "state"_a, "limits"_a = nb::none(),
          "Brakes from a state within the limits, and tells whether that is free.");
  def_long(
      space, "least_clearance", "The least `distance` along a trajectory.",
      [](const Space& self, const Trajectory& trajectory) {
        return self.least_clearance(trajectory);
      },
      "trajectory"_a);
  def_long(
      space, "penetration",
      "The shortest translation to a free position, searched for up to so many seconds.",
      [](const Space& self, const Eigen::Vector3d& position, double seconds) {
        return self.penetration(position, seconds);
      },
      "position"_a, "time_limit"_a = 10.0);
}

}  // namespace clearway::python
