#pragma once

#include "long_calls.hpp"
#include "pickling.hpp"
#include "robot_records.hpp"

namespace clearway::python {

using nb::literals::operator""_a;
using Path = std::filesystem::path;

inline constexpr const char* batch_shapes = "(n, w) or (n, k, w), with w of 3, 4 or 7";

/// The classes that signatures name must be bound before those.
void bind_motions(nb::module_& module);
void bind_edits(nb::module_& module);
void bind_space(nb::module_& module);
void bind_robot_motions(nb::module_& module);
void bind_robots(nb::module_& module);
void bind_planning(nb::module_& module);
void bind_loading(nb::module_& module);
void bind_solid_tools(nb::module_& module);
void bind_planar_tools(nb::module_& module);
void bind_surface_tools(nb::module_& module);

void bind_queries(nb::class_<ConfigurationSpace>& space);
void bind_batches(nb::class_<ConfigurationSpace>& space);

/// A property that gives a copy of a field.
template <class Class, class Owner, class Field>
void def_copy(nb::class_<Class>& type, const char* name, Field Owner::*field, const char* doc) {
  type.def_prop_ro(
      name, [field](const Class& self) { return Out<Field>(self.*field); }, doc);
}

}  // namespace clearway::python
