// How the classes that hold a C++ value are pickled and copied.
#pragma once

#include "convert.hpp"

namespace clearway::python {

/// Raise it when a state changes, and go on reading the earlier ones. Version 2 has added fields.
inline constexpr int pickle_version = 2;

/// The state is the version and a dict. `each(value, visit)` names the fields, as for a record.
template <class Class, class Each>
void def_pickled_fields(nb::class_<Class>& type, Each each) {
  type.def("__reduce__", [each](const Class& self) {
    const nb::dict fields;
    each(self, [&](const char* name, const auto& field) { fields[name] = to_python(field); });
    return nb::make_tuple(nb::module_::import_("copyreg").attr("__newobj__"),
                          nb::make_tuple(nb::type<Class>()),
                          nb::make_tuple(pickle_version, fields));
  });
  type.def("__setstate__", [each](Class& self, const nb::tuple& state) {
    const int version = from_python<int>(state[0], {"version"});
    if (version > pickle_version)
      throw Error("this pickle is of version " + std::to_string(version) +
                  ", and this release reads up to " + std::to_string(pickle_version));
    Class value{};
    each(value, [&]<class Field>(const char* name, Field& field) {
      if (version == pickle_version || nb::cast<nb::dict>(state[1]).contains(name))
        field = from_python<Field>(state[1][name], {name});
    });
    new (&self) Class(std::move(value));
  });
}

/// For a class whose values hold functions. Each value is pickled as the call that made it, which
/// it has in the attribute `_call`.
template <class Class>
void def_pickled_call(nb::class_<Class>& type) {
  type.def("__reduce__", [](nb::handle self) { return nb::tuple(self.attr("_call")); });
}

/// A value that the method `name` of `owner` made of these arguments.
template <class T, class... Arguments>
Out<T> made_by(const T& value, nb::handle owner, const char* name, const Arguments&... arguments) {
  const Out<T> result(value);
  result.object.attr("_call") =
      nb::make_tuple(nb::module_::import_("operator").attr("methodcaller")(name, arguments...),
                     nb::make_tuple(owner));
  return result;
}

}  // namespace clearway::python
