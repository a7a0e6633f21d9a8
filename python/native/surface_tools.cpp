// clearway/_tools.py picks among the overloads of a name.
#include "bindings.hpp"
#include "tool_records.hpp"

namespace clearway::python {
namespace {

using Surface = ParametricSurface;

template <class Make>
Surface without_gil(const Make& make) {
  const nb::gil_scoped_release released;
  return make();
}

Out<Surface> custom_surface(const nb::callable& function, In<std::array<Eigen::Vector2d, 2>> domain,
                            int cells) {
  // nanobind's wrapper takes the GIL to copy and to end it, on whichever thread that happens.
  const auto held = nb::cast<std::function<nb::object(double, double)>>(function);
  const std::array<Eigen::Vector2d, 2> ends = domain.get("domain");
  const auto point_at = [held](double u, double v) {
    const nb::gil_scoped_acquire acquired;
    return from_python<SurfacePoint>(held(u, v), {"the function's result"});
  };
  const Surface surface = without_gil([&] {
    return Surface::custom(point_at, {ends[0], ends[1]}, cells);
  });
  return made_by(surface, nb::type<Surface>(), "custom", function, to_python(ends), cells);
}

}  // namespace

void bind_surface_tools(nb::module_& module) {
  using Uv = In<Eigen::Vector2d>;
  using Self = nb::pointer_and_handle<Surface>;
  nb::class_<Surface> surface(module, "ParametricSurface",
                              "A curved surface over u and v. It never changes.",
                              nb::dynamic_attr());
  def_pickled_call(surface);
  surface
      .def(
          "__init__",
          [](Self self, In<NurbsPatch> given) {
            const NurbsPatch patch = given.get("patch");
            self.h.attr("_call") =
                nb::make_tuple(nb::type<Surface>(), nb::make_tuple(to_python(patch)));
            new (self.p) Surface(patch);
          },
          "patch"_a)
      .def_static(
          "ruled",
          [](In<NurbsCurve> first, In<NurbsCurve> second) {
            const std::array curves{first.get("first"), second.get("second")};
            return made_by(Surface::ruled(curves[0], curves[1]), nb::type<Surface>(), "ruled",
                           to_python(curves[0]), to_python(curves[1]));
          },
          "first"_a, "second"_a,
          "The lines from the first curve, at v = 0, to the second, at v = 1.")
      .def_static("custom", custom_surface, "function"_a, "domain"_a, "cells"_a = 8,
                  "`function(u, v)` gives a `SurfacePoint`. The domain is its least and its "
                  "greatest (u, v). No ripple may be narrower than one of so many cells.")
      .def(
          "offset",
          [](Self self, double distance) {
            return made_by(without_gil([&] { return self.p->offset(distance); }), self.h, "offset",
                           distance);
          },
          "distance"_a, "Along the normal.")
      .def(
          "flipped",
          [](Self self) {
            return made_by(without_gil([&] { return self.p->flipped(); }), self.h, "flipped");
          },
          "With the normal reversed.")
      .def_prop_ro(
          "domain",
          [](const Surface& self) {
            return Out<std::vector<Eigen::Vector2d>>({self.domain().min(), self.domain().max()});
          },
          "Its least and its greatest (u, v).")
      .def(
          "at", [](const Surface& self, Uv uv) { return Out<SurfacePoint>(self.at(uv.get("uv"))); },
          "uv"_a, "The point, with its derivatives.")
      .def(
          "normal",
          [](const Surface& self, Uv uv) {
            return Out<Eigen::Vector3d>(self.normal(uv.get("uv")));
          },
          "uv"_a, "A unit vector.");

  nb::class_<Fillet> type(module, "Fillet", "What a ball leaves as it rolls along two surfaces.",
                          nb::dynamic_attr());
  def_pickled_call(type);
  def_copy(type, "sections", &Fillet::sections, "The ball at places along it.");
  def_copy(type, "center", &Fillet::center, "The spline of the ball's centre.");
  def_copy(type, "contact_a", &Fillet::contact_a,
           "The spline along which it touches the first surface.");
  def_copy(type, "contact_b", &Fillet::contact_b,
           "The spline along which it touches the second surface.");
  def_copy(type, "closed", &Fillet::closed, "It ends where it begins.");
  type.def_prop_ro(
      "surface",
      [](nb::pointer_and_handle<Fillet> self) {
        return made_by(self.p->surface, self.h, "__getattribute__", "surface");
      },
      "u runs along it, and v from the first surface to the second.");
  type.def("__repr__", [](const Fillet& self) {
    return nb::str("<Fillet of {:.4g} m>").format(length(self.center));
  });

  def_long(
      module, "intersect_surfaces", "",
      [](const Surface& a, const Surface& b, double tolerance) {
        return intersect(a, b, tolerance);
      },
      "a"_a, "b"_a, "tolerance"_a);
  def_long(
      module, "fillet_evenly", "",
      [](const Surface& a, const Surface& b, double first, double last, double tolerance) {
        return first == last ? fillet(a, b, first, tolerance)
                             : fillet(a, b, first, last, tolerance);
      },
      "a"_a, "b"_a, "radius"_a, "end_radius"_a, "tolerance"_a);
  def_long(
      module, "fillet_by", "",
      [](const Surface& a, const Surface& b, const std::function<double(double)>& radius,
         double tolerance) { return fillet(a, b, radius, tolerance); },
      "a"_a, "b"_a, "radius"_a, "tolerance"_a);
  def_long(
      module, "mesh_of_patch", "",
      [](const NurbsPatch& patch, double margin) { return to_mesh(patch, margin); }, "shape"_a,
      "tolerance"_a);
  def_long(
      module, "mesh_of_fillet", "",
      [](const Fillet& own, double tolerance) { return to_mesh(own, tolerance); }, "shape"_a,
      "tolerance"_a);
  def_long(
      module, "length", "Of a spline, in metres.",
      [](const Spline& spline) { return length(spline); }, "spline"_a);
  def_long(
      module, "follow",
      "A trajectory of the gripper's origin at an offset from each point of a spline.",
      [](const Spline& path, const Eigen::Vector3d& offset, const std::optional<Limits>& limits,
         double tolerance) { return follow(path, offset, limits.value_or(Limits()), tolerance); },
      "path"_a, "tool_offset"_a, "limits"_a = nb::none(), "tolerance"_a = 1e-5);
}

}  // namespace clearway::python
