// The classes of trajectories and stops, which are alike for a gripper and for a robot.
#pragma once

#include "pickling.hpp"

namespace clearway::python {

template <class Class>
void def_state_at(nb::class_<Class>& type) {
  using State = decltype(std::declval<Class>().at(0));
  type.def_prop_ro("duration", &Class::duration, "In seconds.")
      .def(
          "at", [](const Class& self, double t) { return Out<State>(self.at(t)); }, nb::arg("t"),
          "The state at a time in seconds, which is clamped to the duration.");
}

template <class Class>
void def_trajectory(nb::module_& module, const char* name, const char* doc) {
  using Pieces = std::remove_cvref_t<decltype(std::declval<Class>().pieces())>;
  nb::class_<Class> type(module, name, doc);
  def_state_at(type);
  type.def(
          "__init__",
          [](Class* self, In<Pieces> pieces) { new (self) Class(pieces.get("pieces")); },
          nb::arg("pieces") = nb::tuple())
      .def_prop_ro(
          "pieces", [](const Class& self) { return Out<Pieces>(self.pieces()); }, "A copy of them.")
      .def("__reduce__",
           [](const Class& self) {
             return nb::make_tuple(nb::type<Class>(), nb::make_tuple(to_python(self.pieces())));
           })
      .def("__repr__", [name](const Class& self) {
        return nb::str("<{} of {} pieces, {:.4g} s>")
            .format(name, self.pieces().size(), self.duration());
      });
}

/// `fields` is as for `def_pickled_fields`.
template <class Class, class Fields>
void def_stop(nb::module_& module, const char* name, Fields fields) {
  nb::class_<Class> type(module, name, "Braking to rest.");
  def_pickled_fields(type, fields);
  def_state_at(type);
  type.def_prop_ro("is_free", &Class::is_free)
      .def_prop_ro(
          "contact", [](const Class& self) { return self.contact(); },
          "Where it is first blocked, in seconds.")
      .def("__repr__", [name](const Class& self) {
        return nb::str("<{} in {:.4g} s, {}>")
            .format(name, self.duration(), self.is_free() ? "free" : "blocked");
      });
}

}  // namespace clearway::python
