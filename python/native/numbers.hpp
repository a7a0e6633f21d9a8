// Converts between NumPy's arrays and plain numbers.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <vector>

namespace clearway::python {

namespace nb = nanobind;

/// Which argument, field or element is meant, for an error. It costs nothing until then.
struct Where {
  const char* name;
  const Where* outer = nullptr;
  std::size_t index = 0;  ///< In place of a name that is null.

  std::string text() const;
  [[noreturn]] void fail_type(const std::string& wanted, nb::handle given) const;
};

/// Real numbers in C order. A contiguous array of doubles, or of floats if those may stay, is not
/// copied.
class Numbers {
 public:
  /// Raises TypeError for anything but real numbers in rows of one length.
  Numbers(nb::handle source, const Where& where, bool keeps_floats = false);
  Numbers(const Numbers&) = delete;
  Numbers& operator=(const Numbers&) = delete;
  ~Numbers();

  int rank() const { return rank_; }
  std::size_t extent(int axis) const {
    return view_.obj != nullptr ? view_.shape[axis] : few_count_;
  }
  std::size_t size() const {
    return view_.obj != nullptr ? view_.len / view_.itemsize : few_count_;
  }
  bool is_float() const { return view_.obj != nullptr && view_.itemsize == sizeof(float); }
  const void* data() const { return view_.obj != nullptr ? view_.buf : few_.data(); }
  const double* doubles() const { return static_cast<const double*>(data()); }

  /// How many rows of this width it has. An empty list has none.
  std::size_t rows_of(std::size_t width) const;
  /// Raises ValueError, with the shape that it has.
  [[noreturn]] void fail_shape(const std::string& wanted) const;

 private:
  bool take_few(nb::handle source);
  bool take_buffer(nb::handle source, bool keeps_floats);

  const Where& where_;
  Py_buffer view_{};
  int rank_ = 1;
  std::array<double, 7> few_;  ///< A short list of floats needs no array.
  std::size_t few_count_ = 0;
};

/// A new array that Python owns, and its numbers, which are not set.
template <class T>
std::pair<nb::object, T*> new_array(std::initializer_list<std::size_t> shape) {
  std::size_t count = 1;
  for (const std::size_t extent : shape) count *= extent;
  T* data = new T[count];
  const nb::capsule owner(data, [](void* owned) noexcept { delete[] static_cast<T*>(owned); });
  return {nb::ndarray<nb::numpy, T>(data, shape, owner).cast(), data};
}

template <class T>
nb::object array_of(const T* numbers, std::initializer_list<std::size_t> shape) {
  auto [array, data] = new_array<T>(shape);
  std::size_t count = 1;
  for (const std::size_t extent : shape) count *= extent;
  std::copy_n(numbers, count, data);
  return array;
}

}  // namespace clearway::python
