#include "numbers.hpp"

#include <cstring>

namespace clearway::python {

std::string Where::text() const {
  const std::string before = outer != nullptr ? outer->text() : "";
  if (name == nullptr) return before + "[" + std::to_string(index) + "]";
  return before.empty() ? name : before + "." + name;
}

void Where::fail_type(const std::string& wanted, nb::handle given) const {
  throw nb::type_error(
      (text() + " must be " + wanted + ", not " + Py_TYPE(given.ptr())->tp_name).c_str());
}

Numbers::Numbers(nb::handle source, const Where& where, bool keeps_floats) : where_(where) {
  if (take_few(source) || take_buffer(source, keeps_floats)) return;
  const nb::module_ numpy = nb::module_::import_("numpy");
  nb::object array;
  try {
    array = numpy.attr("asarray")(source);
  } catch (const nb::python_error& error) {
    if (!error.matches(PyExc_ValueError)) throw;
    throw nb::value_error((where.text() + " must be numbers in rows of one length").c_str());
  }
  const nb::object type = array.attr("dtype");
  if (std::strchr("fiu", nb::str(type.attr("kind")).c_str()[0]) == nullptr) {
    if (!nb::hasattr(source, "dtype")) where.fail_type("real numbers", source);
    throw nb::type_error(
        (where.text() + " must be real numbers, not " + nb::str(type).c_str()).c_str());
  }
  if (!take_buffer(numpy.attr("array")(array, nb::arg("dtype") = "float64", nb::arg("order") = "C"),
                   false))
    where.fail_type("real numbers", source);
}

Numbers::~Numbers() {
  if (view_.obj != nullptr) PyBuffer_Release(&view_);
}

bool Numbers::take_few(nb::handle source) {
  PyObject* list = source.ptr();
  if (!PyList_CheckExact(list) && !PyTuple_CheckExact(list)) return false;
  const auto count = static_cast<std::size_t>(PySequence_Fast_GET_SIZE(list));
  if (count > few_.size()) return false;
  for (std::size_t i = 0; i < count; ++i) {
    PyObject* item = PySequence_Fast_GET_ITEM(list, i);
    if (!PyFloat_Check(item) && !PyLong_CheckExact(item)) return false;
    few_[i] = PyFloat_AsDouble(item);
    if (few_[i] == -1 && PyErr_Occurred() != nullptr) throw nb::python_error();
  }
  few_count_ = count;
  return true;
}

bool Numbers::take_buffer(nb::handle source, bool keeps_floats) {
  if (PyObject_CheckBuffer(source.ptr()) == 0) return false;
  if (PyObject_GetBuffer(source.ptr(), &view_, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT) != 0) {
    PyErr_Clear();
    view_.obj = nullptr;
    return false;
  }
  const std::string_view format = view_.format != nullptr ? view_.format : "";
  if ((format == "d" || (keeps_floats && format == "f")) &&
      reinterpret_cast<std::uintptr_t>(view_.buf) % view_.itemsize == 0) {
    rank_ = view_.ndim;
    return true;
  }
  PyBuffer_Release(&view_);
  return false;
}

std::size_t Numbers::rows_of(std::size_t width) const {
  if (rank_ == 1 && size() == 0) return 0;
  if (rank_ != 2 || extent(1) != width) fail_shape("(n, " + std::to_string(width) + ")");
  return extent(0);
}

void Numbers::fail_shape(const std::string& wanted) const {
  std::string shape;
  for (int axis = 0; axis < rank_; ++axis)
    shape += (axis > 0 ? ", " : "") + std::to_string(extent(axis));
  throw nb::value_error((where_.text() + " must have the shape " + wanted + ", not (" + shape +
                         (rank_ == 1 ? ",)" : ")"))
                            .c_str());
}

}  // namespace clearway::python
